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

# The user's own tables are believed first.
_RANKS = {source: rank for rank, source in enumerate(FORMATS, start=1)}
_MOST_IN_A_CELL = 50


class Neighbours(Generic[Item]):
    """Finds what lies within `SAME_SITE_KM` of a point."""

    def __init__(self) -> None:
        self._cells: defaultdict[tuple[int, int], list[tuple[float, float, Item]]] = defaultdict(
            list
        )

    def add(self, lat: float, lon: float, item: Item) -> None:
        """Put an item at a point."""
        self._cells[math.floor(lat * 300), math.floor(lon * 100)].append((lat, lon, item))

    def near(self, lat: float, lon: float) -> list[Item]:
        """Nearest first."""
        # A cell is over twice that distance wide, so the four around the nearest corner will do.
        row, column = round(lat * 300), round(lon * 100)
        found = [
            (km, item)
            for cell in product((row - 1, row), (column - 1, column))
            for other_lat, other_lon, item in self._cells.get(cell, ())[-_MOST_IN_A_CELL:]
            if (km := great_circle_km(lat, lon, other_lat, other_lon)) <= SAME_SITE_KM
        ]
        return [item for _, item in sorted(found, key=lambda each: each[0])]


def merged(sites: Iterable[Site], reporter: Reporter) -> Iterator[Site]:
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
    return map(_as_one, reporter.each(groups, "Merging the rows of each site"))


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
    alike = {outlet.ac for outlet in a.outlets} & {outlet.ac for outlet in b.outlets}
    return a.source != b.source and not (a.operator and b.operator) and bool(alike)


def _as_one(group: list[Site]) -> Site:
    if len(group) == 1:
        return group[0]
    by_source = (
        list(dict.fromkeys(outlet for site in sites for outlet in site.outlets))
        for _, sites in groupby(group, key=lambda site: site.source)
    )
    return group[0]._replace(
        name=next((site.name for site in group if site.name), ""),
        operator=next((site.operator for site in group if site.operator), ""),
        outlets=tuple(functools.reduce(_completed, by_source)),
    )


def _completed(believed: list[Outlet], others: list[Outlet]) -> list[Outlet]:
    """The believed outlets with their gaps filled, and the others that offer something new."""
    others = sorted(others, key=lambda outlet: -(outlet.power_kw or 0))
    result = [functools.reduce(_filled_from, others, outlet) for outlet in believed]
    return result + [other for other in others if not any(_alike(other, each) for each in result)]


def _filled_from(outlet: Outlet, other: Outlet) -> Outlet:
    if not _alike(outlet, other):
        return outlet
    return outlet._replace(
        plug=outlet.plug or other.plug,
        power_kw=outlet.power_kw or other.power_kw,
        prices=outlet.prices or other.prices,
        tesla_only=other.tesla_only if outlet.tesla_only is None else outlet.tesla_only,
    )


def _alike(a: Outlet, b: Outlet) -> bool:
    return (a.ac, a.household) == (b.ac, b.household) and (
        a.plug == b.plug or None in (a.plug, b.plug)
    )
