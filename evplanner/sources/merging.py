"""Makes one site of the records that describe it, from one source or from several."""

import functools
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby, product
from typing import Generic, TypeVar

from evplanner.model.distance import great_circle_km
from evplanner.sources.formats import FORMATS
from evplanner.sources.progress import Reporter
from evplanner.sources.site import Outlet, Site
from evplanner.sources.tables.cells import fold

SAME_SITE_KM = 0.15

Item = TypeVar("Item")

# The user's own tables are trusted first.
_RANKS = {source: rank for rank, source in enumerate(FORMATS, start=1)}
_MAX_COMPARED_PER_CELL = 50
_ROWS_PER_DEGREE = 300
_COLUMNS_PER_DEGREE = 100


class Neighbours(Generic[Item]):
    """Finds what lies within `SAME_SITE_KM` of a point."""

    def __init__(self) -> None:
        self._cells: defaultdict[tuple[int, int], list[tuple[float, float, Item]]] = defaultdict(
            list
        )

    def add(self, lat: float, lon: float, item: Item) -> None:
        """Put an item at a point."""
        self._cells[
            math.floor(lat * _ROWS_PER_DEGREE), math.floor(lon * _COLUMNS_PER_DEGREE)
        ].append((lat, lon, item))

    def near(self, lat: float, lon: float) -> list[Item]:
        """Nearest first."""
        # A cell is over twice that distance wide, so the four around the nearest corner will do.
        row = round(lat * _ROWS_PER_DEGREE)
        column = round(lon * _COLUMNS_PER_DEGREE)
        found = [
            (km, item)
            for cell in product((row - 1, row), (column - 1, column))
            for other_lat, other_lon, item in self._cells.get(cell, ())[-_MAX_COMPARED_PER_CELL:]
            if (km := great_circle_km(lat, lon, other_lat, other_lon)) <= SAME_SITE_KM
        ]
        return [item for _, item in sorted(found, key=lambda each: each[0])]


def merge_sites(sites: Iterable[Site], reporter: Reporter) -> Iterator[Site]:
    """One site for each group of records. The order in which they come makes no difference."""
    # One text sorts several times faster than a tuple, and sorting holds up other threads.
    ordered = sorted(sites, key=lambda site: f"{_RANKS.get(site.source, 0):02}{site.key}")
    groups: list[list[Site]] = []
    leaders: Neighbours[list[Site]] = Neighbours()
    for site in reporter.each(ordered, "Merging the rows of each site"):
        if site.lat is None or site.lon is None:
            groups.append([site])
            continue
        near = leaders.near(site.lat, site.lon)
        if group := next((each for each in near if _same_site(each[0], site)), None):
            group.append(site)
        else:
            groups.append([site])
            leaders.add(site.lat, site.lon, groups[-1])
    return map(_merge_group, reporter.each(groups, "Merging the rows of each site"))


@functools.lru_cache(maxsize=8192)
def same_operator(a: str, b: str) -> bool:
    """Whether two names mean one firm, as "EnBW" and "EnBW mobility+ AG" do."""
    first_a, first_b = (fold(re.split(r"[\s(,]", name)[0]) for name in (a, b))
    short, long = sorted((fold(a), fold(b)), key=len)
    return (
        short == long
        or (len(short) > 2 and long.startswith(short))
        or (len(first_a) > 3 and first_a == first_b)
    )


def _same_site(a: Site, b: Site) -> bool:
    if same_operator(a.operator, b.operator):
        return True
    # One source may lack the operator that another knows.
    if a.source == b.source or (a.operator and b.operator):
        return False
    return any(_same_current(one, other) for one, other in product(a.outlets, b.outlets))


def _merge_group(group: list[Site]) -> Site:
    if len(group) == 1:
        return group[0]
    by_source = [list(sites) for _, sites in groupby(group, key=lambda site: site.source)]
    outlets = (
        list(dict.fromkeys(outlet for site in sites for outlet in site.outlets))
        for sites in by_source
    )
    # One source's records are different posts of the site; two sources' are the same posts.
    stalls = (sum(site.stalls or 0 for site in sites) for sites in by_source)
    priced = (site for site in group if any(outlet.prices for outlet in site.outlets))

    def first_stated(field: str) -> str:
        return next(filter(None, (getattr(site, field) for site in group)), "")

    return group[0]._replace(
        name=first_stated("name"),
        operator=first_stated("operator"),
        address=first_stated("address"),
        opening_hours=first_stated("opening_hours"),
        country=first_stated("country"),
        stalls=next(filter(None, stalls), None),
        prices_dated=next((site.prices_dated for site in priced), ""),
        outlets=tuple(functools.reduce(_combine_outlets, outlets)),
    )


def _combine_outlets(trusted: list[Outlet], others: list[Outlet]) -> list[Outlet]:
    """The trusted outlets with their gaps filled, and the others that offer something new."""
    others = sorted(others, key=lambda outlet: -(outlet.power_kw or 0))
    result = [functools.reduce(_fill_gaps, others, outlet) for outlet in trusted]
    return result + [other for other in others if not any(_alike(other, each) for each in result)]


def _fill_gaps(outlet: Outlet, other: Outlet) -> Outlet:
    if not _alike(outlet, other):
        return outlet
    return outlet._replace(
        plug=outlet.plug or other.plug,
        power_kw=outlet.power_kw or other.power_kw,
        ac=other.ac if outlet.ac is None else outlet.ac,
        customers_only=outlet.customers_only or other.customers_only,
        prices=outlet.prices or other.prices,
        tesla_only=other.tesla_only if outlet.tesla_only is None else outlet.tesla_only,
    )


def _alike(a: Outlet, b: Outlet) -> bool:
    """Whether two sources may mean the same outlet."""
    same_plug = a.plug == b.plug or None in (a.plug, b.plug)
    return same_plug and _same_current(a, b) and a.household == b.household


def _same_current(a: Outlet, b: Outlet) -> bool:
    return a.ac == b.ac or None in (a.ac, b.ac)
