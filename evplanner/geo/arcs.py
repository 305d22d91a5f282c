"""Roads as arrays: first as they are for any car, then with one trip's times and energies.

Nodes are given by their index in `network.nodes`.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from evplanner.model import driving
from evplanner.model.plan import Leg
from evplanner.model.trip import Trip

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]
Flags = NDArray[np.bool_]


class RoadTable(NamedTuple):
    """Directed roads, one a row, whatever the car. Two nodes may be joined by several."""

    tail: Indices
    head: Indices
    km_by_limit: NDArray[np.floating]  # a column for each of the limits
    limits_kmh: Floats  # one row for all roads, or a row for each
    extra_h: NDArray[np.floating]  # beyond the driving, as on a ferry
    toll: NDArray[np.floating]  # in the trip's currency
    climb_m: NDArray[np.floating]
    descent_m: NDArray[np.floating]
    toll_free: Flags  # it goes round the tolls of the fastest road between its ends
    estimated: Flags | bool = True
    fixed_speed: Flags | None = None  # it is driven at its limits, whatever the cruising speed


class Arcs(NamedTuple):
    """Directed roads as one trip's car drives them, one a column, sorted by tail."""

    tail: Indices
    head: Indices
    km: Floats
    drive_h: Floats  # a row for each of the trip's cruising speeds, fastest first
    energy_kwh: Floats  # likewise
    toll: Floats
    climb_m: NDArray[np.floating]
    descent_m: NDArray[np.floating]
    toll_free: Flags
    estimated: Flags

    def select(self, columns: NDArray[np.intp] | Flags) -> "Arcs":
        """The arcs with these indices, or those where a mask is true."""
        indices = np.flatnonzero(columns) if columns.dtype == np.bool_ else columns
        return Arcs._make(field.take(indices, axis=-1) for field in self)

    def leg(self, trip: Trip, arc: int, speed: int = 0) -> Leg:
        """An arc as a leg of a plan. `speed` is an index into the trip's cruising speeds."""
        nodes = trip.network.nodes
        return Leg(
            start=nodes[self.tail.item(arc)].id,
            end=nodes[self.head.item(arc)].id,
            km=self.km.item(arc),
            drive_h=self.drive_h.item(speed, arc),
            toll=self.toll.item(arc),
            estimated=self.estimated.item(arc),
            energy_kwh=self.energy_kwh.item(speed, arc),
            cruise_kmh=driving.cruising_speeds(trip)[speed],
            climb_m=self.climb_m.item(arc),
            descent_m=self.descent_m.item(arc),
            toll_free=self.toll_free.item(arc),
        )


class ImpliedRoads(Protocol):
    """Roads between any two nodes, beside the listed links.

    Each is the best of its kind: solvers do not look for a better one by a third node.
    """

    def between(
        self, tails: Indices, heads: Indices, max_km: float, should_stop: Callable[[], bool]
    ) -> RoadTable | None:
        """The roads up to a length from some nodes to others, by tail in the order given.

        No road leads from a node to itself. None if `should_stop` cut the work short.
        """


def arcs_of(trip: Trip, table: RoadTable) -> Arcs:
    """The time and energy of each road at each of the trip's cruising speeds."""
    cruise_kmh = np.array(driving.cruising_speeds(trip))
    km_by_limit = np.asarray(table.km_by_limit, np.float64)
    # The speed driven, by cruising speed, road and limit.
    speed_kmh = np.minimum(cruise_kmh[:, None, None], table.limits_kmh)
    if table.fixed_speed is not None:
        speed_kmh = np.where(table.fixed_speed[:, None], table.limits_kmh, speed_kmh)
    drive_h = _sum_over_limits(km_by_limit, 1 / speed_kmh)
    drive_h += table.extra_h
    level_kwh = _sum_over_limits(km_by_limit, driving.kwh_per_km(trip, speed_kmh))
    return Arcs(
        tail=table.tail,
        head=table.head,
        km=np.einsum("rl->r", km_by_limit),
        drive_h=drive_h,
        energy_kwh=driving.road_kwh(trip, level_kwh, table.climb_m, table.descent_m),
        toll=np.asarray(table.toll, np.float64),
        climb_m=table.climb_m,
        descent_m=table.descent_m,
        toll_free=table.toll_free,
        estimated=np.full(len(table.tail), table.estimated),
    )


def no_arcs(trip: Trip) -> Arcs:
    """An empty set of arcs."""
    nodes = np.empty(0, np.int32)
    figures = np.empty(0)
    by_speed = np.empty((len(driving.cruising_speeds(trip)), 0))
    flags = np.empty(0, np.bool_)
    return Arcs(nodes, nodes, figures, by_speed, by_speed, figures, figures, figures, flags, flags)


def merged(parts: Sequence[Arcs]) -> Arcs:
    """Several sets of arcs as one. There must be at least one set."""
    filled = [part for part in parts if len(part.tail)] or parts[:1]
    if len(filled) == 1:
        return filled[0]
    whole = Arcs._make(np.concatenate(fields, axis=-1) for fields in zip(*filled, strict=True))
    return whole.select(np.argsort(whole.tail, kind="stable"))


def climbs_and_descents(elevation_m: Floats, tail: Indices, head: Indices) -> tuple[Floats, Floats]:
    """For roads that rise or fall evenly between their nodes. An unknown height (NaN) is level."""
    if np.isnan(elevation_m).all():
        level = np.zeros(len(tail))
        return level, level
    rise_m = elevation_m[head] - elevation_m[tail]
    return np.fmax(rise_m, 0.0), np.fmax(-rise_m, 0.0)


def _sum_over_limits(km_by_limit: Floats, per_km: Floats) -> Floats:
    """For each cruising speed and road, the sum of its kilometres times some figure per km."""
    if per_km.shape[1] == 1 and km_by_limit.shape[1] > 1:
        return per_km[:, 0] @ km_by_limit.T  # The same, several times sooner.
    return np.einsum("srl,rl->sr", per_km, km_by_limit, order="C")
