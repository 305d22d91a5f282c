"""Positions out of geometries: GeoJSON, WKT, and pairs of numbers in one cell."""

import re
from collections.abc import Iterable, Iterator
from statistics import fmean
from typing import Any

from evplanner.model.distance import great_circle_km
from evplanner.sources.tables import cells

# The heading under which a record is marked as too large for a station: a boundary, or a route.
AREA_OR_LINE = "Area or line"

_MOST_SITE_KM = 1.0
_GEOJSON_TYPES = re.compile(r"(?i)(multi)?(point|linestring|polygon)|geometrycollection")
_WKT = re.compile(r"(?i)(?:srid=\d+;)?\s*(?:multi)?(?:point|linestring|polygon)\s*[zm]{0,2}\s*\(")
_WKT_POINT = re.compile(r"[(,]\s*(-?[\d.]+)\s+(-?[\d.]+)")
_BRACKETED_PAIR = re.compile(r"\((-?\d+\.\d+), ?(-?\d+\.\d+)\)$")

LatLon = tuple[float, float]


def is_geojson(value: dict[str, Any]) -> bool:
    """Whether the object is a GeoJSON geometry."""
    kind = value.get("type")
    has_points = "coordinates" in value or "geometries" in value
    return has_points and isinstance(kind, str) and bool(_GEOJSON_TYPES.fullmatch(kind))


def geojson_points(geometry: Any) -> Iterator[LatLon]:
    """Every point of a GeoJSON geometry that lies on the globe."""
    if isinstance(geometry, dict):
        yield from geojson_points(geometry.get("coordinates") or geometry.get("geometries"))
    elif isinstance(geometry, list) and geometry:
        if isinstance(geometry[0], list | dict):
            yield from (point for part in geometry for point in geojson_points(part))
        elif len(geometry) > 1 and (point := cells.position(geometry[1], geometry[0])):
            yield point


def is_wkt(cell: Any) -> bool:
    """Whether the cell is a geometry in well-known text, such as "POINT (5.12 52.09)"."""
    return isinstance(cell, str) and bool(_WKT.match(cell))


def wkt_points(text: str) -> list[LatLon]:
    """Every point of a WKT geometry that lies on the globe."""
    points = (cells.position(lat, lon) for lon, lat in _WKT_POINT.findall(text))
    return [point for point in points if point]


def position_fields(points: Iterable[LatLon]) -> dict[str, Any]:
    """The latitude and longitude of a geometry's middle, or else the mark `AREA_OR_LINE`."""
    distinct = sorted(set(points))
    if not distinct:
        return {}
    lats, lons = zip(*distinct, strict=True)
    if great_circle_km(min(lats), min(lons), max(lats), max(lons)) > _MOST_SITE_KM:
        return {AREA_OR_LINE: True}
    return {"latitude": round(fmean(lats), 7), "longitude": round(fmean(lons), 7)}


def pair(cell: Any) -> tuple[Any, Any]:
    """The two numbers of "[7.48, 48.34]", "48,34; 7,48" or "Bath (51.38, -2.36)", as they stand."""
    if isinstance(cell, list):  # Socrata's holds an address and a flag beside them.
        parts = [item for item in cell if cells.degrees(item) is not None]
        return (parts[0], parts[1]) if len(parts) in (2, 3) else (None, None)
    text = cells.text(cell)
    if found := _BRACKETED_PAIR.search(text):
        return found[1], found[2]
    words = re.sub(r"(?i)^point|[\[\]()]", "", text).strip()
    for separator in (";", ", ", " ", ","):
        if len(parts := words.split(separator)) == 2:
            return parts[0], parts[1]
    return None, None
