"""Turns the archive's envelope into plans and segments that the model has priced."""

import math
from itertools import chain, pairwise
from typing import NamedTuple

from evplanner.model.front import ROUNDING, undominated
from evplanner.model.plan import Plan
from evplanner.model.replay import blends_evenly
from evplanner.solvers.exact.archive import Archive, Solution
from evplanner.solvers.exact.problem import ChargingProblem
from evplanner.solvers.exact.records import NONE, TIE_SLACK_H

# A segment's end may not belong to the front although all before it does: a stop falls idle
# there, or another plan is as good. Such an end is pulled in by this much charge.
TRIM_SOC = 1e-6
WIDE_TRIMS = 50
# More than a segment gains in cost during a tie-break.
TIE_COST = 1e-5


class _Portion(NamedTuple):
    """The shares of a solution between which it is on the front."""

    solution: Solution
    fast_share: float
    slow_share: float

    @property
    def trim(self) -> float:
        """The share by which an end is pulled in."""
        solution = self.solution
        width_soc = max(abs(slow.soc - fast.soc) for fast, slow in zip(*solution.ends, strict=True))
        width_h = solution.slow_hours - solution.fast_hours
        share = max(TRIM_SOC / width_soc, TIE_SLACK_H / width_h)
        return min(share, (self.slow_share - self.fast_share) / 3)

    def pulled_in(self, at_fast_end: bool, at_slow_end: bool) -> "_Portion":
        """With one end or both moved inwards by many trims."""
        share = min(WIDE_TRIMS * self.trim, (self.slow_share - self.fast_share) / 3)
        fast_share = self.fast_share + share if at_fast_end else self.fast_share
        slow_share = self.slow_share - share if at_slow_end else self.slow_share
        return _Portion(self.solution, fast_share, slow_share)

    def leads_into(self, following: "_Portion") -> bool:
        """Whether its slow end is the very plan that the next portion starts with."""
        end = self.solution.departures_at(self.slow_share)
        start = following.solution.departures_at(following.fast_share)
        if [each.subpath for each in end] != [each.subpath for each in start]:
            return False
        # The origin's charge is left out: the car has what it starts with, whatever the graph says.
        return all(
            one.charger == other.charger and abs(one.soc - other.soc) < TRIM_SOC / 100
            for one, other in zip(end[1:], start[1:], strict=True)
        )


class Assembler:
    """Remembers the plans that it has priced, so that a growing front is cheap to show."""

    def __init__(self, problem: ChargingProblem, archive: Archive) -> None:
        self._problem = problem
        self._archive = archive
        self._priced: dict[tuple[Solution, float], Plan] = {}

    def assemble(self, limit_h: float) -> tuple[tuple[Plan, ...], tuple[tuple[int, int], ...]]:
        """The plans up to a time in the graph, fastest first, and the segments that join them."""
        portions = self._portions(limit_h)
        plans, joined = self._price(portions)
        # A priced plan can differ a little from what the search took it for, as where a stop is
        # idle. It may then dominate the very end of a segment, which must give way further.
        kept = {id(plan) for plan in plans}
        if not kept.issuperset(chain.from_iterable(joined)):
            for (fast, slow), index in joined.items():
                portions[index] = portions[index].pulled_in(fast not in kept, slow not in kept)
            plans, joined = self._price(portions)
        segments = tuple(
            (index, index + 1)
            for index, (fast, slow) in enumerate(pairwise(plans))
            if (id(fast), id(slow)) in joined and blends_evenly(self._problem.trip, fast, slow)
        )
        return plans, segments

    def _price(
        self, portions: list[_Portion]
    ) -> tuple[tuple[Plan, ...], dict[tuple[int, int], int]]:
        """The undominated plans, and each segment's portion by the identities of its two ends."""
        plans: list[Plan] = []
        joined = {}
        starts_at_last_plan = False
        for index, portion in enumerate(portions):
            if not starts_at_last_plan:
                plans.append(self._fast_end(portion, plans[-1].cost if plans else math.inf))
            starts_at_last_plan = False
            if portion.fast_share < portion.slow_share:
                fast = plans[-1]
                following = portions[index + 1] if index + 1 < len(portions) else None
                slow, starts_at_last_plan = self._slow_end(portion, following)
                if self._has_no_idle_stop(portion, fast) and self._has_no_idle_stop(portion, slow):
                    joined[id(fast), id(slow)] = index
                plans.append(slow)
        return undominated(plans), joined

    def _portions(self, limit_h: float) -> list[_Portion]:
        portions = []
        pieces = self._archive.envelope[1:].tolist()
        for piece, following in pairwise([*pieces, (NONE, math.inf, 0.0, 0.0)]):
            number, from_h, cost, slope = piece
            _number, until_h, next_cost, _slope = following
            # A narrow piece is ahead of the next only by the tie-break.
            is_narrow = until_h - from_h < 4 * TIE_SLACK_H
            if from_h > limit_h or (is_narrow and next_cost < cost - TIE_COST):
                continue
            solution = self._archive.solutions[number]
            share = solution.share_at(from_h)
            if slope and not is_narrow:
                until_h = max(from_h, min(until_h, limit_h - 2 * TIE_SLACK_H))
                portions.append(_Portion(solution, share, solution.share_at(until_h)))
            elif not (slope and share):  # Of a narrow segment, only its own first plan counts.
                portions.append(_Portion(solution, share, share))
        return portions

    def _fast_end(self, portion: _Portion, previous_cost: float) -> Plan:
        plan = self._plan(portion.solution, portion.fast_share)
        if portion.fast_share == portion.slow_share:
            return plan
        if plan.cost < previous_cost - ROUNDING and self._has_no_idle_stop(portion, plan):
            return plan
        return self._plan(portion.solution, portion.fast_share + portion.trim)

    def _slow_end(self, portion: _Portion, following: _Portion | None) -> tuple[Plan, bool]:
        """The plan at a segment's slow end, and whether it also starts the next portion."""
        if following is None or portion.leads_into(following):
            after = following or portion._replace(fast_share=portion.slow_share)
            plan = self._plan(after.solution, after.fast_share)
            if self._has_no_idle_stop(portion, plan):
                return plan, following is not None
        return self._plan(portion.solution, portion.slow_share - portion.trim), False

    def _plan(self, solution: Solution, share: float) -> Plan:
        key = solution, share
        if key not in self._priced:
            self._priced[key] = self._problem.plan(solution.departures_at(share))
        return self._priced[key]

    def _has_no_idle_stop(self, portion: _Portion, plan: Plan) -> bool:
        departures = self._problem.compound.expanded(portion.solution.departures_at(0.0))
        added_soc = [stop.departure_soc - stop.arrival_soc for stop in plan.stops]
        return len(added_soc) == len(departures) - 1 and min(added_soc, default=1) > TRIM_SOC / 10
