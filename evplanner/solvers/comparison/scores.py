"""How close a front comes to the exact one."""

import moocore
import numpy as np

from evplanner.model.choosing import point_at, within_budget
from evplanner.model.front import NEGLIGIBLE, Front

REFERENCE_POINT = 1.1
# The ranges of a front that is one point.
_LEAST_RANGE_H = 1 / 60
_LEAST_RANGE_COST = 0.01


def hypervolume_share(front: Front, exact: Front) -> float:
    """The share of the exact front's hypervolume, with both scaled to the exact front's range."""
    return _hypervolume(front, exact) / _hypervolume(exact, exact)


def gap_h(front: Front, exact: Front) -> float | None:
    """The most that one of the front's plans is slower than the exact front at the same cost."""
    gaps = [
        max(plan.time_h - point_at(exact, position).time_h, 0.0)
        for plan in front.plans
        if (position := within_budget(exact, plan.cost)) is not None
    ]
    return max(gaps, default=None)


def _hypervolume(front: Front, exact: Front) -> float:
    fastest = exact.plans[0]
    cheapest = exact.plans[-1]
    ideal = fastest.time_h, cheapest.cost
    ranges = (
        max(cheapest.time_h - fastest.time_h, _LEAST_RANGE_H),
        max(fastest.cost - cheapest.cost, _LEAST_RANGE_COST),
    )
    # A method that misses the fastest plan keeps plans that `max_extra_h` drops from the exact one.
    plans = [plan for plan in front.plans if plan.cost >= cheapest.cost - NEGLIGIBLE]
    if not plans:
        return 0.0
    points = (np.array([(plan.time_h, plan.cost) for plan in plans]) - ideal) / ranges
    # Moocore takes points. A segment adds the triangle between it and the step of its two ends.
    triangles = sum(abs(np.prod(points[i] - points[j])) / 2 for i, j in front.segments)
    return float(moocore.hypervolume(points, ref=[REFERENCE_POINT] * 2) + triangles)
