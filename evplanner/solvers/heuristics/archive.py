"""The undominated individuals that a search has come across."""

import bisect
from collections.abc import Sequence
from typing import NamedTuple

from evplanner.model.front import ROUNDING
from evplanner.model.plan import Plan

MAX_MEMBERS = 200


class Individual(NamedTuple):
    """Genes, and the plan that they decode to."""

    plan: Plan
    genes: Sequence[float]


class EliteArchive:
    """Members from fastest to cheapest. When it is full, the one that adds least is dropped."""

    def __init__(self) -> None:
        self.members: list[Individual] = []

    def add(self, plan: Plan, genes: Sequence[float]) -> None:
        """Take an individual in unless it is dominated, and drop those that it dominates."""
        members = self.members
        end = bisect.bisect_right(members, plan.time_h + ROUNDING, key=_time_h)
        if end and members[end - 1].plan.cost <= plan.cost + ROUNDING:
            return
        start = bisect.bisect_left(members, plan.time_h - ROUNDING, key=_time_h)
        while end < len(members) and members[end].plan.cost >= plan.cost - ROUNDING:
            end += 1
        members[start:end] = [Individual(plan, genes)]
        if len(members) > MAX_MEMBERS:
            del members[min(range(1, len(members) - 1), key=self._hypervolume_contribution)]

    def _hypervolume_contribution(self, index: int) -> float:
        faster, own, cheaper = (member.plan for member in self.members[index - 1 : index + 2])
        return (cheaper.time_h - own.time_h) * (faster.cost - own.cost)


def _time_h(member: Individual) -> float:
    return member.plan.time_h
