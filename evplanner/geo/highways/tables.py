"""Turns the best roads of two metrics into the rows of a `RoadTable`."""

import numpy as np
from numpy.typing import NDArray

from evplanner.geo.arcs import Flags, Indices, RoadTable
from evplanner.geo.highways.figures import (
    LIMITS,
    LIMITS_KMH,
    SECONDS_ABOARD,
    TOLL_CENTS,
    VERTICAL_M,
    Figures,
)
from evplanner.geo.highways.pairs import NO_ROAD, BestRoads
from evplanner.jit import kernel

_SHARED_FIELDS = ("limits_kmh", "estimated", "fixed_speed")


def empty_table(rows: int) -> RoadTable:
    """A table with so many rows, whose values are yet to be written."""
    return RoadTable(
        tail=np.empty(rows, np.int32),
        head=np.empty(rows, np.int32),
        km_by_limit=np.empty((rows, LIMITS), np.float32),
        limits_kmh=LIMITS_KMH,
        extra_h=np.empty(rows),
        toll=np.empty(rows),
        climb_m=np.empty(rows, np.float32),
        descent_m=np.empty(rows, np.float32),
        toll_free=np.empty(rows, np.bool_),
    )


def table_of(
    tails: Indices,
    heads: Indices,
    rise_m: Indices,
    fastest: BestRoads,
    tolled: NDArray[np.intp],
    toll_free: Figures,
    max_km: float,
    avoid_tolls: bool,
) -> RoadTable:
    """The roads of some pairs, in their order, with tolls in euros.

    Args:
        tails: Each pair's tail, as the table is to name it.
        heads: Likewise.
        rise_m: How much higher each pair's head lies than its tail.
        fastest: Each pair's fastest road.
        tolled: The pairs, in rising order, whose fastest road has a toll.
        toll_free: For each of those, the road that avoids tolls. It gets a row if it costs less.
        max_km: Longer roads are left out.
        avoid_tolls: Whether a toll-free road replaces the fastest, and does not follow it.
    """
    is_cheaper = toll_free[:, TOLL_CENTS] < fastest.figures[tolled, TOLL_CENTS]
    keeps_fastest = (fastest.kind != NO_ROAD) & _are_within(fastest.figures, max_km)
    if avoid_tolls:
        keeps_fastest[tolled[is_cheaper]] = False
    kept = np.flatnonzero(is_cheaper & _are_within(toll_free, max_km))
    toll_free_row = np.full(len(tails), -1, np.int32)
    toll_free_row[tolled[kept]] = kept

    table = empty_table(int(np.count_nonzero(keeps_fastest)) + len(kept))
    _write_rows(
        table, tails, heads, rise_m, fastest.figures, keeps_fastest, toll_free, toll_free_row
    )
    return table


def joined(tables: list[RoadTable]) -> RoadTable:
    """Several tables as one. The list is emptied as it goes, so no row is held twice for long."""
    if len(tables) == 1:
        return tables.pop()
    whole = empty_table(sum(len(table.tail) for table in tables))
    start = 0
    while tables:
        table = tables.pop(0)
        rows = slice(start, start + len(table.tail))
        for field in set(RoadTable._fields).difference(_SHARED_FIELDS):
            getattr(whole, field)[rows] = getattr(table, field)
        start = rows.stop
    return whole


@kernel
def _are_within(figures: Figures, max_km: float) -> Flags:
    within = np.empty(len(figures), np.bool_)
    for row in range(len(figures)):
        metres = 0
        for limit in range(LIMITS):
            metres += figures[row, limit]
        within[row] = metres <= 1000 * max_km
    return within


@kernel
def _write_rows(
    table: RoadTable,
    tails: Indices,
    heads: Indices,
    rise_m: Indices,
    fastest: Figures,
    keeps_fastest: Flags,
    toll_free: Figures,
    toll_free_row: Indices,
) -> None:
    """Write each pair's fastest road if that is kept, then its toll-free one if it has any."""

    def write(row: int, pair: int, figures: Figures, source: int) -> None:
        table.tail[row] = tails[pair]
        table.head[row] = heads[pair]
        for limit in range(LIMITS):
            table.km_by_limit[row, limit] = figures[source, limit] * 0.001
        table.extra_h[row] = figures[source, SECONDS_ABOARD] / 3600
        table.toll[row] = figures[source, TOLL_CENTS] / 100
        table.climb_m[row] = (figures[source, VERTICAL_M] + rise_m[pair]) / 2
        table.descent_m[row] = (figures[source, VERTICAL_M] - rise_m[pair]) / 2

    row = 0
    for pair in range(len(tails)):
        if keeps_fastest[pair]:
            write(row, pair, fastest, pair)
            table.toll_free[row] = False
            row += 1
        if toll_free_row[pair] >= 0:
            write(row, pair, toll_free, toll_free_row[pair])
            table.toll_free[row] = True
            row += 1
