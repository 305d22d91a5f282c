"""The Pareto front: every plan that no other dominates in time and cost."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from evplanner.model.plan import Plan
from evplanner.model.replay import blend
from evplanner.model.trip import Trip

# exact      the whole front
# tolerance  no plan is better than the front by more than its tolerances
# sampled    every plan is proven optimal, but they are only some of the front
# heuristic  the best plans found by a solve that ended by itself
# cut_short  the best plans found before the solve was cancelled or ran out of time
Quality = Literal["exact", "tolerance", "sampled", "heuristic", "cut_short"]

# Differences in hours or in money below these are rounding, or too small to matter to anyone.
ROUNDING = 1e-9
NEGLIGIBLE = 2e-4


@dataclass(frozen=True)
class Front:
    """Plans from fastest to cheapest, and the segments between them.

    A segment `(i, i + 1)` joins two plans with the same path and stops; every blend of the two
    is a real plan. So a *position* on the front is a number: 3 is `plans[3]`, and 3.25 lies a
    quarter of the way along the segment `(3, 4)`.
    """

    trip: Trip = field(repr=False)
    method: str
    quality: Quality
    plans: tuple[Plan, ...]
    segments: tuple[tuple[int, int], ...] = ()
    # With "tolerance": for any plan, the front has one that is at most `tolerance_h` slower
    # and at most `tolerance_cost` dearer.
    tolerance_h: float = 0.0
    notes: tuple[str, ...] = ()  # what the method assumed, in sentences for the user
    tolerance_cost: float = 0.0

    def at(self, position: float) -> Plan:
        """The plan at a position."""
        index = int(position)
        share = position % 1
        if position < 0 or index >= len(self.plans) or (share and not self.joins_next(index)):
            raise IndexError(f"the front has no plan at position {position}")
        if not share:
            return self.plans[index]
        return blend(self.trip, self.plans[index], self.plans[index + 1], share)

    def joins_next(self, index: int) -> bool:
        """Whether a segment leads from this plan to the next."""
        return index in self._segment_starts

    @cached_property
    def landmarks(self) -> tuple[int, ...]:
        """The indices of the plans worth offering to a driver.

        Left out is a plan that a neighbour all but dominates, such as the end of a segment that is
        cut off by a better plan. It shapes the front, but nobody should land on it.
        """
        kept: list[int] = []
        # Prices run to thousands in some currencies.
        negligible_cost = NEGLIGIBLE * max(1.0, self.plans[0].cost / 100) if self.plans else 0.0
        for index, plan in enumerate(self.plans):
            while kept and _preferred(plan, self.plans[kept[-1]], negligible_cost):
                kept.pop()
            if not kept or plan.cost < self.plans[kept[-1]].cost - negligible_cost:
                kept.append(index)
        return tuple(kept)

    def to_dict(self) -> dict[str, Any]:
        """The front as JSON data."""
        proven = self.quality in ("exact", "tolerance")
        return {
            "format": "evplanner-front",
            "version": 1,
            "method": self.method,
            "currency": self.trip.currency,
            "quality": self.quality,
            "tolerance_h": self.tolerance_h if proven else None,
            "tolerance_cost": self.tolerance_cost if proven else None,
            "notes": list(self.notes),
            "plans": [plan.to_dict() for plan in self.plans],
            "segments": [list(segment) for segment in self.segments],
        }

    @cached_property
    def _segment_starts(self) -> frozenset[int]:
        return frozenset(first for first, _ in self.segments)


def undominated(plans: Iterable[Plan], max_extra_h: float | None = None) -> tuple[Plan, ...]:
    """The plans that no other dominates, fastest first, for methods that find points alone."""
    kept: list[Plan] = []
    for plan in sorted(plans, key=lambda plan: (plan.time_h, plan.cost, len(plan.stops))):
        if (
            kept
            and max_extra_h is not None
            and plan.time_h > kept[0].time_h + max_extra_h + ROUNDING
        ):
            break
        if kept and plan.cost >= kept[-1].cost - ROUNDING:
            continue
        if kept and plan.time_h <= kept[-1].time_h + ROUNDING:
            kept.pop()
        kept.append(plan)
    return tuple(kept)


def _preferred(cheaper: Plan, faster: Plan, negligible_cost: float) -> bool:
    if cheaper.time_h > faster.time_h + NEGLIGIBLE:
        return False
    return cheaper.cost < faster.cost - negligible_cost or len(cheaper.stops) < len(faster.stops)
