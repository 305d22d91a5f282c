"""From sources' sites to a trip's stations: merged, filtered and priced."""

import dataclasses
import hashlib
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from evplanner.geo.localities import Locality, localities_at
from evplanner.geo.places import LatLon
from evplanner.model import formatting
from evplanner.model.base import LARGEST
from evplanner.model.errors import InputError
from evplanner.model.network import Link, Node
from evplanner.sources import import_summary
from evplanner.sources.area import Area
from evplanner.sources.batch import Batch
from evplanner.sources.chargers import ChargerMaker, SiteChargers
from evplanner.sources.currency import currencies, rates_date
from evplanner.sources.formats import FORMATS
from evplanner.sources.formats.open_charge_map import OPERATOR_NUMBER
from evplanner.sources.merging import merge_sites
from evplanner.sources.options import Options
from evplanner.sources.progress import NO_REPORTER, Reporter
from evplanner.sources.site import Site, Skip
from evplanner.sources.tables.cells import fold

_NO_CHARGERS = SiteChargers((), frozenset())


@dataclass(frozen=True)
class ImportedStations:
    """Nodes and links that are ready for a trip, with an account of how they came about."""

    nodes: tuple[Node, ...]
    summary: str
    currency: str  # of all prices
    links: tuple[Link, ...] = ()  # their ends are ids or names, perhaps of the trip's own nodes
    provenance: Mapping[str, Any] = field(default_factory=dict)  # for the trip's `meta`
    why_empty: str = ""  # the cause and the remedy, if there is no station


class _Station(NamedTuple):
    site: Site
    time_zone: str
    offer: SiteChargers


def from_batches(
    batches: Sequence[Batch],
    options: Options,
    area: Area | None = None,
    reporter: Reporter = NO_REPORTER,
) -> ImportedStations:
    """The stations and links of some files. Of two records with one key, the later counts."""
    records = {(batch.source, key): site for batch in batches for key, site in batch.sites.items()}
    operators = {number: name for batch in batches for number, name in batch.operators.items()}
    links = tuple(link for batch in batches for link in batch.links)
    # Links name their nodes, so every one of those must stay as it is.
    drawn = bool(links) or any(batch.of_graph for batch in batches)
    if area and not drawn:
        for batch in batches:
            _check_has_positions(batch)
    if links:
        options = options.replace(local_currency=False)  # Their tolls are converted already.
    found = from_sites(records.values(), operators, options, area, reporter, drawn=drawn)
    paragraphs = [batch.summary() for batch in batches]
    if records:
        paragraphs.append(found.summary)
    else:
        causes = " ".join(filter(None, (batch.why_empty() for batch in batches)))
        found = dataclasses.replace(found, why_empty=causes or import_summary.NO_RECORDS)
    return dataclasses.replace(found, summary="\n\n".join(paragraphs), links=links)


def from_sites(
    records: Iterable[Site],
    operators: Mapping[str, str],
    options: Options,
    area: Area | None,
    reporter: Reporter,
    *,
    drawn: bool = False,
) -> ImportedStations:
    """The stations in an area, or all of them.

    Args:
        records: Sites as their sources describe them.
        operators: Names for the numbers that stand for operators in some records.
        options: Filters, and stand-ins for unknown values.
        area: Stations outside it are left out. Plain places are always kept.
        reporter: Gets progress, and may cancel.
        drawn: The sites are the nodes of a network, so none is merged or left out.
    """
    sites = [_with_operator_name(site, operators) for site in records]
    sources = {site.source for site in sites}
    far = 0
    if area and not drawn:
        near = _near(sites, area)
        far = len(sites) - len(near)
        sites = near
    if not drawn:
        sites = list(merge_sites(sites, reporter))

    localities = _localities(sites, options.currency)
    if options.local_currency:
        options = options.in_currency(_commonest_currency(localities) or options.currency)
    maker = ChargerMaker(options)
    left_out = Counter[str]()
    stations = []
    for site, locality in zip(
        reporter.each(sites, "Pricing the stations"), localities, strict=True
    ):
        try:
            offer = _offer(site, locality, maker, options)
        except Skip as skip:
            left_out[skip.reason] += 1
            if not drawn:
                continue
            offer = _NO_CHARGERS
        stations.append(_Station(site, locality.time_zone, offer))
    if not drawn:
        stations = _within_limit(stations, options.most_stations, area, left_out)

    provenance: dict[str, Any] = {
        "credits": [known.credit for source, known in FORMATS.items() if source in sources]
    }
    if maker.tariff_reader.converted:
        provenance["exchange_rates"] = rates_date().isoformat()
    offers = [(station.site, station.offer) for station in stations]
    counts = import_summary.Counts(far, len(sites), left_out)
    return ImportedStations(
        nodes=_nodes(stations, options, reporter),
        summary=import_summary.summary(counts, offers, options, maker.tariff_reader),
        currency=options.currency,
        provenance=provenance,
        why_empty="" if stations else import_summary.why_empty(counts),
    )


def _check_has_positions(batch: Batch) -> None:
    if any(site.lat is None for site in batch.sites.values()):
        cause = "cannot find the columns Latitude and Longitude, which a trip on the map needs"
        raise InputError(f"{batch.name}: {cause}")


def _with_operator_name(site: Site, operators: Mapping[str, str]) -> Site:
    if site.operator.startswith(OPERATOR_NUMBER):
        return site._replace(operator=operators.get(site.operator, ""))
    return site


def _position(site: Site) -> LatLon:
    """Its latitude and longitude, or zeros if it is not on the globe."""
    return site.lat or 0.0, site.lon or 0.0


def _near(sites: list[Site], area: Area) -> list[Site]:
    inside = area.contains_each([_position(site) for site in sites]).tolist()
    return [
        site
        for site, is_inside in zip(sites, inside, strict=True)
        if is_inside or site.lat is None or not site.outlets
    ]


def _localities(sites: list[Site], currency: str) -> list[Locality]:
    """Each site's locality. One that is not on the globe has only the given currency."""
    placed = [site for site in sites if site.lat is not None]
    found = iter(localities_at(*zip(*map(_position, placed), strict=True)) if placed else ())
    nowhere = Locality("", "", currency)
    return [nowhere if site.lat is None else next(found) for site in sites]


def _commonest_currency(localities: list[Locality]) -> str:
    """Among those with an exchange rate. Empty if there is none."""
    known = set(currencies())
    counts = Counter(each.currency for each in localities if each.currency in known)
    return max(counts, key=counts.__getitem__, default="")


def _offer(site: Site, locality: Locality, maker: ChargerMaker, options: Options) -> SiteChargers:
    """A site's chargers. Raises `Skip` if the options leave none of them."""
    if not site.outlets:
        return _NO_CHARGERS
    if options.operators:
        operator = fold(site.operator)
        if not any(fold(name) in operator for name in options.operators):
            raise Skip("of other operators")
    if options.tariff == "other" and all(outlet.tesla_only for outlet in site.outlets):
        raise Skip("for Teslas only")
    offer = maker.chargers(site, site.country or locality.country_code, locality.currency)
    if not offer.chargers:
        raise Skip(f"below {formatting.power(options.min_power_kw)}")
    return offer


def _within_limit(
    stations: list[_Station], limit: int, area: Area | None, left_out: Counter[str]
) -> list[_Station]:
    """Beyond the limit: those nearest to the way or, with no journey, the most powerful."""
    if len(stations) <= limit:
        return stations
    if any(station.site.lat is None or not station.offer.chargers for station in stations):
        return stations  # They are the nodes of a network that links will join.
    if area:
        rank = area.km_from_way([_position(station.site) for station in stations]).tolist()
        which = "farthest from the way"
    else:
        rank = [-station.offer.chargers[0].power_kw for station in stations]
        which = "weakest"
    left_out[f"beyond the limit of {limit:,}, the {which}"] = len(stations) - limit
    best = sorted(range(len(stations)), key=rank.__getitem__)[:limit]
    return [stations[index] for index in sorted(best)]


def _nodes(stations: list[_Station], options: Options, reporter: Reporter) -> tuple[Node, ...]:
    uses_of_id = Counter(station.site.node_id for station in stations)
    nodes = {}
    for site, time_zone, offer in reporter.each(stations, "Making the stations"):
        usual_wait_h = round(options.wait_h, 6) if offer.chargers else 0.0
        node = Node(
            id=_node_id(site, uses_of_id[site.node_id] == 1),
            name=site.name or ("" if site.node_id else site.operator or "Charging station"),
            lat=site.lat,
            lon=site.lon,
            x=site.x,
            y=site.y,
            wait_h=usual_wait_h if site.wait_h is None else site.wait_h,
            detour_km=site.detour_km,
            chargers=offer.chargers,
            operator=site.operator,
            time_zone=time_zone,
            address=site.address,
            stalls=site.stalls if site.stalls and 0 < site.stalls <= LARGEST else None,
            opening_hours=site.opening_hours,
        )
        nodes[node.id] = node
    return tuple(nodes.values())


def _node_id(site: Site, own_id_is_unique: bool) -> str:
    """An id that is the same whenever this record is imported."""
    if site.source in FORMATS:
        return f"{site.source}-{site.key}"
    if site.node_id and own_id_is_unique:
        return site.node_id
    digest = hashlib.blake2s(site.key.encode(), digest_size=5).hexdigest()
    return f"{site.node_id or 'site'}-{digest}"
