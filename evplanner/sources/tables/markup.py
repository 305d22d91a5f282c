"""XML: the placemarks of KML and KMZ, the waypoints of GPX, and any other records."""

import html
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any
from xml.parsers.expat import ExpatError

from evplanner.model.errors import InputError
from evplanner.sources.tables import cells, geometry
from evplanner.sources.tables.records import Record, data_table, records_table
from evplanner.sources.tables.table import Table

MAX_XML_MB = 128  # The whole document is held in memory, at several times its size.

_MOST_DEPTH = 64
_PIECE = 2**18
_LONGEST_DESCRIPTION = 20_000
_LINE_BREAK = re.compile(r"(?i)<(?:br|/tr|/p|/li|/div)\b[^<>]*>")
_CELL_BREAK = re.compile(r"(?i):?\s{0,9}</t[dh]>\s{0,99}<td\b[^<>]*>")
_LABELLED = re.compile(r"([^\W\d][^:]{0,40}):(?!//)\s*(.*)")


def kml_in_archive(data: bytes, name: str) -> bytes | None:
    """The KML document of a KMZ file; None if the archive is no such file, or is damaged."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        parts = [part for part in archive.infolist() if part.filename.lower().endswith(".kml")]
        if not parts:
            return None
        _check_size(parts[0].file_size, name)
        return archive.read(parts[0])
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        return None


def xml_table(text: str, name: str, notes: tuple[str, ...]) -> Table:
    """The table in an XML text."""
    if re.search(r"(?i)<(?:!doctype )?html\b", text[:1000].partition("<kml")[0]):
        raise InputError(f"{name}: is a web page, not a list of stations: download the file itself")
    data = _parse(text, name)
    if "kml" in data:
        records = [_placemark(each) for each in _named(data, "Placemark")]
        remedy = "a link to an online map holds none, so export the map's own data"
    elif "gpx" in data:
        records = [_waypoint(each) for each in _named(data, "wpt")]
        remedy = "tracks and routes are no stations"
    else:
        return data_table(data, name, notes)
    if not records:
        raise InputError(f"{name}: holds no placemarks or waypoints: {remedy}")
    return records_table(name, records, notes=notes, decimal_mark=".")


def _check_size(size: int, name: str) -> None:
    if size > MAX_XML_MB * 2**20:
        raise InputError(f"{name}: is larger than the limit of {MAX_XML_MB} MB for XML")


def _parse(text: str, name: str) -> Record:
    """Elements and attributes as fields, without their namespaces."""
    import xmltodict

    def local(path: list[Any], key: str, value: Any) -> tuple[str, Any] | None:
        if len(path) > _MOST_DEPTH:
            raise InputError(f"{name}: is nested more than {_MOST_DEPTH} levels deep")
        return None if key.startswith(("xmlns", "xsi:")) else (key.rpartition(":")[2], value)

    _check_size(len(text), name)
    if "<!ENTITY" in text:
        raise InputError(f"{name}: declares XML entities, which a list of stations has no use for")
    # The text is decoded already, whatever encoding it declares.
    body = re.sub(r"^\s*<\?xml.*?\?>", "", text)
    # Piece by piece, because one long call would hold up the window's thread.
    pieces = (body[n : n + _PIECE].encode(errors="replace") for n in range(0, len(body), _PIECE))
    try:
        data: Record = xmltodict.parse(
            pieces, attr_prefix="", cdata_key="value", postprocessor=local
        )
    except ExpatError as error:
        raise InputError(f"{name}: line {error.lineno}: not valid XML") from None
    return data


def _named(data: Any, tag: str) -> Iterator[Any]:
    """The outermost elements with this tag."""
    if isinstance(data, list):
        for item in data:
            yield from _named(item, tag)
    elif isinstance(data, dict):
        for key, value in data.items():
            if key != tag:
                yield from _named(value, tag)
            elif value:
                yield from value if isinstance(value, list) else [value]


def _placemark(element: Any) -> Record:
    fields = element if isinstance(element, dict) else {}
    record = {key: fields[key] for key in ("name", "address") if key in fields}
    record |= _description_fields(fields.get("description"))
    for item in [*_named(fields, "Data"), *_named(fields, "SimpleData")]:
        if isinstance(item, dict):
            record[cells.text(item.get("name"))] = item.get("value")
    shapes = {key: value for key, value in fields.items() if key != "ExtendedData"}
    outlines = list(_named(shapes, "coordinates"))
    triples = (triple for each in outlines for triple in re.sub(r",\s+", ",", str(each)).split())
    points = geometry.geojson_points([triple.split(",") for triple in triples])
    return record | geometry.position_fields(points)


def _waypoint(element: Any) -> Record:
    fields = element if isinstance(element, dict) else {}
    record = {key: fields[key] for key in ("name", "lat", "lon", "extensions") if key in fields}
    texts = dict.fromkeys(fields.get(key) for key in ("desc", "cmt") if _is_text(fields.get(key)))
    return _description_fields("\n".join(map(str, texts))) | record


def _is_text(value: Any) -> bool:
    return isinstance(value, str)


def _description_fields(description: Any) -> Record:
    """The description as plain text, and a field for each of its lines such as "Power: 22 kW"."""
    if not isinstance(description, str) or not description:
        return {}
    marked = _LINE_BREAK.sub("\n", _CELL_BREAK.sub(": ", description[:_LONGEST_DESCRIPTION]))
    plain = html.unescape(re.sub(r"<[^<>]*>", " ", marked))
    lines = [line.strip() for line in plain.splitlines() if line.strip()]
    labelled = (_LABELLED.fullmatch(line) for line in lines)
    fields = {found[1].strip(): found[2] for found in labelled if found}
    return fields | {"description": "; ".join(lines)}
