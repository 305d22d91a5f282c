"""Turns the best roads of two metrics into the rows of a `RoadTable`, and keeps tables."""

import threading
from collections.abc import Hashable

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
# The latest tables are kept for the next solve, up to these limits. A row takes 65 bytes.
MAX_TABLES = 32
MAX_ROWS = 1_000_000


class TableCache:
    """The tables used most recently, by the question that each answers. Threads may share it."""

    def __init__(self) -> None:
        self._tables: dict[Hashable, RoadTable] = {}  # the one used last comes last
        self._lock = threading.Lock()

    def get(self, question: Hashable) -> RoadTable | None:
        """The table for a question, if it is kept."""
        return self._tables.get(question)

    def keep(self, question: Hashable, table: RoadTable) -> None:
        """Keep a table as the latest, unless it is too large, and drop old ones to make room."""
        if len(table.tail) > MAX_ROWS:
            return
        with self._lock:
            self._tables.pop(question, None)
            self._tables[question] = table
            rows = sum(len(each.tail) for each in self._tables.values())
            while len(self._tables) > MAX_TABLES or rows > MAX_ROWS:
                oldest = self._tables.pop(next(iter(self._tables)))
                rows -= len(oldest.tail)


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
