"""From sources' sites to a trip's stations: merged, filtered and priced, with an account of it."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from evplanner.model import formatting
from evplanner.model.errors import InputError
from evplanner.model.network import Charger, Link, Node
from evplanner.sources.area import Area
from evplanner.sources.batch import Batch
from evplanner.sources.chargers import Pricer, assumptions
from evplanner.sources.currency import rates_date
from evplanner.sources.formats import FORMATS
from evplanner.sources.formats.open_charge_map import OPERATOR_NUMBER
from evplanner.sources.merging import merged
from evplanner.sources.options import Options
from evplanner.sources.progress import NO_REPORTER, Reporter
from evplanner.sources.site import Site, Skip
from evplanner.sources.tables.cells import fold
from evplanner.sources.thinning import Station, thinned


@dataclass(frozen=True)
class ImportedStations:
    """Ready for a trip."""

    nodes: tuple[Node, ...]
    summary: str
    links: tuple[Link, ...] = ()  # their ends are ids or names, perhaps of the trip's own nodes
    provenance: Mapping[str, Any] = field(default_factory=dict)  # for the trip's `meta`


def from_batches(
    batches: Sequence[Batch],
    options: Options,
    area: Area | None = None,
    reporter: Reporter = NO_REPORTER,
) -> ImportedStations:
    """The stations and links of some files. Of two records with one key, the later counts."""
    records = {(b.source, key): site for b in batches for key, site in b.sites.items()}
    operators = {number: name for b in batches for number, name in b.operators.items()}
    links = tuple(link for batch in batches for link in batch.links)
    # Links name their nodes, so every one of those must stay as it is.
    drawn = bool(links) or any(batch.of_graph for batch in batches)
    for batch in batches if area and not drawn else ():
        if any(site.lat is None for site in batch.sites.values()):
            cause = "cannot find the columns Latitude and Longitude, which a trip on the map needs"
            raise InputError(f"{batch.name}: {cause}")
    found = from_sites(records.values(), operators, options, area, reporter, drawn=drawn)
    parts = [batch.summary() for batch in batches] + [found.summary] * bool(records)
    return ImportedStations(found.nodes, "\n\n".join(parts), links, found.provenance)


def from_sites(
    records: Iterable[Site],
    operators: Mapping[str, str],
    options: Options,
    area: Area | None,
    reporter: Reporter,
    *,
    drawn: bool = False,
) -> ImportedStations:
    """The stations in an area. Those of a `drawn` network are neither merged nor thinned."""
    named = [
        site._replace(operator=operators.get(site.operator, ""))
        if site.operator.startswith(OPERATOR_NUMBER)
        else site
        for site in records
    ]
    pricer, left_out = Pricer(options), Counter[str]()
    kept: list[Station] = []
    for site in named if drawn else merged(named, reporter):
        try:
            kept.append((site, _usable(site, pricer, None if drawn else area)))
        except Skip as skip:
            left_out[skip.reason] += 1
            kept += [(site, ())] * drawn
    sites = len(kept) + left_out.total() * (not drawn)
    on_globe = all(site.lat is not None and chargers for site, chargers in kept)
    if len(kept) > options.most_stations and on_globe and not drawn:
        reason = f"beyond the limit of {options.most_stations:,}, with better ones nearby"
        left_out[reason] = len(kept) - options.most_stations
        kept = thinned(kept, options.most_stations, options.plugs, reporter)
    sources = {site.source for site in named}
    provenance = {"credits": [each.credit for s, each in FORMATS.items() if s in sources]} | (
        {"exchange_rates": rates_date().isoformat()} if pricer.converted else {}
    )
    summary = _summary(sites, left_out, kept, pricer)
    return ImportedStations(_nodes(kept, options, reporter), summary, provenance=provenance)


def _usable(site: Site, pricer: Pricer, area: Area | None) -> tuple[Charger, ...]:
    options = pricer.options
    if not site.outlets:
        return ()
    lat, lon = site.lat, site.lon
    if area and lat is not None and lon is not None and not area.contains(lat, lon):
        raise Skip("far from the journey")
    operator = fold(site.operator)
    if options.operators and not any(fold(name) in operator for name in options.operators):
        raise Skip("of other operators")
    if not (chargers := pricer.chargers(site)):
        raise Skip("for Teslas only")
    if chargers[0].power_kw < options.min_power_kw:
        raise Skip(f"below {formatting.power(options.min_power_kw)}")
    return tuple(each for each in chargers if each.power_kw >= options.min_power_kw)


def _nodes(stations: list[Station], options: Options, reporter: Reporter) -> tuple[Node, ...]:
    wanted = Counter(site.node_id for site, _ in stations)
    nodes = []
    for site, chargers in reporter.each(stations, "Making the stations"):
        if site.source in FORMATS:
            node_id = f"{site.source}-{site.key}"
        elif site.node_id and wanted[site.node_id] == 1:
            node_id = site.node_id
        else:
            mark = hashlib.blake2s(site.key.encode(), digest_size=5).hexdigest()
            node_id = f"{site.node_id or 'site'}-{mark}"
        usual_wait_h = options.wait_h if chargers else 0.0
        nodes.append(
            Node(
                id=node_id,
                name=site.name or ("" if site.node_id else site.operator or "Charging station"),
                lat=site.lat, lon=site.lon, x=site.x, y=site.y,
                wait_h=round(usual_wait_h, 6) if site.wait_h is None else site.wait_h,
                detour_km=site.detour_km, chargers=chargers, operator=site.operator,
            )
        )  # fmt: skip
    return tuple({node.id: node for node in nodes}.values())


def _summary(sites: int, left_out: Counter[str], kept: list[Station], pricer: Pricer) -> str:
    stations = [chargers for _, chargers in kept if chargers]
    places = len(kept) - len(stations)
    lines = [f"{formatting.count(sites, 'site')}, counting the rows of one site once."]
    lines += [f"  Left out: {times:,} {reason}." for reason, times in left_out.most_common()]
    also = f" and {formatting.count(places, 'plain place')}" if places else ""
    lines.append(f"{formatting.count(len(stations), 'station')}{also} for the trip.")
    notes = [*pricer.notes(), *assumptions(stations, pricer.options)]
    if any(chargers and site.wait_h is None for site, chargers in kept):
        notes.append(
            f"Assumed: {formatting.duration(pricer.options.wait_h)} a stop to park and plug in."
        )
    return "\n  ".join(["\n".join(lines), *notes])
