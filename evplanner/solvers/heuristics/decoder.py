"""Turns an individual's genes into legs and charges, and has the replay price them."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from evplanner.model.plan import Charge, Leg, Plan
from evplanner.model.replay import BrokenPlanError, replay
from evplanner.solvers.heuristics.genome import Genome, ScoredEdge
from evplanner.solvers.layered_graph import ROUNDING_SOC, LayeredGraph

# How the repair reads a charge gene. Below the first value, the car drives past if it can. Up to
# the second, it takes just enough; from the third, all that it can use; in between, a blend.
_STOP_FROM = 0.4
_ENOUGH_UP_TO = 0.6
_FULL_FROM = 0.8


class Evaluation(NamedTuple):
    """A decoded individual. With violations it has no plan, and only its roads' time and tolls."""

    time_h: float
    cost: float
    violations: float
    plan: Plan | None = None


# A walk that never arrives is worse than any that does.
_NO_ROUTE = Evaluation(time_h=0.0, cost=0.0, violations=100.0)


class _Decisions(NamedTuple):
    legs: list[Leg]
    charges: list[Charge]
    violations: float


class Decoder:
    """Decodes individuals, with the repair of charges or, as in the paper, without."""

    def __init__(self, graph: LayeredGraph, genome: Genome, repair: bool) -> None:
        self._graph = graph
        self._genome = genome
        self._repair = repair

    def evaluate(self, genes: Sequence[float]) -> Evaluation:
        """The plan that the genes describe, or how far they are from one."""
        route = self._genome.route(genes)
        if route is None:
            return _NO_ROUTE
        while True:
            schedule = _RouteSchedule(self._graph, self._genome, route, genes)
            legs, charges, violations = schedule.repaired() if self._repair else schedule.literal()
            if violations:
                break
            shorter = self._genome.shortcut(route, {charge.path_index for charge in charges})
            if len(shorter) == len(route):
                break
            route = shorter
        if not violations:
            try:
                plan = replay(self._graph.trip, legs, charges)
            except BrokenPlanError:
                violations = 1.0
            else:
                return Evaluation(plan.time_h, plan.cost, 0.0, plan)
        fastest = [step.edge.legs[0] for step in route]
        time_h = sum(leg.drive_h for leg in fastest)
        return Evaluation(time_h, sum(leg.toll for leg in fastest), violations)


class _RouteSchedule:
    """Chooses speeds and charges along one route.

    Places are given by their path index, and speeds by their index among the cruising speeds.
    """

    def __init__(
        self, graph: LayeredGraph, genome: Genome, route: list[ScoredEdge], genes: Sequence[float]
    ) -> None:
        self._journey = graph.trip.journey
        self._genome = genome
        self._route = route
        self._genes = genes
        self._end = len(route)
        capacity_kwh = graph.trip.vehicle.capacity_kwh
        # By speed, the charge used from the origin to each place.
        self._used_soc = [
            [0.0, *accumulate(leg.energy_kwh / capacity_kwh for leg in legs)]
            for legs in zip(*(step.edge.legs for step in route), strict=True)
        ]
        via_points = (graph.start_via, *(step.edge.via for step in route))
        self._leave_soc = {index: via.leave_soc for index, via in enumerate(via_points) if via}

    def literal(self) -> _Decisions:
        """As in the paper: each station adds the share of the battery that its gene says."""
        journey = self._journey
        soc = journey.start_soc
        speed = self._genome.speed(self._genes, None)
        legs = []
        charges = []
        rules_broken = []
        for index, step in enumerate(self._route):
            station = step.station
            if station and self._genes[station.charge_gene] > 0:
                added_soc = self._genes[station.charge_gene]
                soc -= station.detour_soc
                rules_broken.append(soc < self._arrival_floor_soc(index))
                rules_broken.append(added_soc < journey.min_charge_soc)
                soc += added_soc
                rules_broken.append(soc > journey.max_soc)
                charges.append(Charge(index, station.charger(self._genes), soc))
                speed = self._genome.speed(self._genes, station)
            rules_broken.append(soc < self._leave_soc.get(index, 0.0) - ROUNDING_SOC)
            legs.append(step.edge.legs[speed])
            soc -= self._used_between(index, index + 1, speed)
            rules_broken.append(soc < self._arrival_floor_soc(index + 1) - ROUNDING_SOC)
        return _Decisions(legs, charges, rules_broken.count(True))

    def repaired(self) -> _Decisions:
        """Stops are added where the car needs them, and each charges enough to reach the next.

        A drive that reaches no stop at its own speed is slowed down.
        """
        journey = self._journey
        legs: list[Leg] = []
        charges: list[Charge] = []
        index = 0
        soc = journey.start_soc
        wanted_speed = self._genome.speed(self._genes, None)
        drive = self._drive(index, range(self._end), soc, soc, wanted_speed)
        while drive:
            end, speed = drive
            legs += [step.edge.legs[speed] for step in self._route[index:end]]
            soc -= self._used_between(index, end, speed)
            index = end
            station = self._route[index].station if index < self._end else None
            if station is None:
                return _Decisions(legs, charges, 0.0)
            drive, departure_soc = self._leave(index, soc, speed)
            if departure_soc > soc + ROUNDING_SOC:
                least_soc = soc - station.detour_soc + journey.min_charge_soc
                if least_soc > journey.max_soc:
                    break
                soc = max(departure_soc, least_soc)
                charges.append(Charge(index, station.charger(self._genes), soc))
        used_soc = self._used_soc[0]
        share_left = 1 - used_soc[index] / used_soc[-1] if used_soc[-1] else 0.0
        return _Decisions(legs, charges, 1 + share_left)

    def _leave(self, index: int, soc: float, speed: int) -> tuple[tuple[int, int] | None, float]:
        """The drive from a station that is reached with `soc`, and the charge to leave it with.

        A car that needs no charge drives past, so it must keep the `speed` that it came with.
        """
        station = self._route[index].station
        assert station
        max_soc = self._journey.max_soc
        ahead = range(index + 1, self._end)
        share = (self._genes[station.charge_gene] - _ENOUGH_UP_TO) / (_FULL_FROM - _ENOUGH_UP_TO)
        share = min(max(share, 0.0), 1.0)
        for wanted_speed in (self._genome.speed(self._genes, station), speed):
            drive = self._drive(index, ahead, soc, max(soc, max_soc), wanted_speed)
            if drive is None:
                return None, soc
            end, chosen_speed = drive
            enough_soc = self._needed_soc(index, end, chosen_speed)
            useful_soc = enough_soc if end == self._end else self._needed_soc(index, self._end, 0)
            departure_soc = enough_soc + share * max(min(useful_soc, max_soc) - enough_soc, 0.0)
            if departure_soc > soc + ROUNDING_SOC or chosen_speed == speed:
                break
        return drive, departure_soc

    def _drive(
        self, start: int, ahead: range, least_soc: float, most_soc: float, wanted_speed: int
    ) -> tuple[int, int] | None:
        """The end and the speed of a drive that sets out with a charge between two limits.

        It ends at the first station `ahead` whose gene asks for a stop; else at the destination;
        else at the station in range with the highest gene. None if nothing is in range.
        """
        journey = self._journey
        most_soc += ROUNDING_SOC
        for speed in range(wanted_speed, len(self._used_soc)):
            best = None
            best_gene = -1.0
            for index in ahead:
                station = self._route[index].station
                if station is None or self._needed_soc(start, index, speed) > most_soc:
                    continue
                arrival_soc = least_soc - self._used_between(start, index, speed)
                if arrival_soc + journey.min_charge_soc >= journey.max_soc:
                    continue
                gene = self._genes[station.charge_gene]
                if gene >= _STOP_FROM:
                    return index, speed
                if gene > best_gene:
                    best = index
                    best_gene = gene
            if self._needed_soc(start, self._end, speed) <= most_soc:
                return self._end, speed
            if best is not None:
                return best, speed
        return None

    def _needed_soc(self, start: int, end: int, speed: int) -> float:
        """The least charge to leave one place with, to stop at another or to end the trip."""
        station = self._route[end].station if end < self._end else None
        needed_soc = self._used_between(start, end, speed) + self._arrival_floor_soc(end)
        if station:
            needed_soc += station.detour_soc
        for index, leave_soc in self._leave_soc.items():
            if start <= index < end:
                needed_soc = max(needed_soc, self._used_between(start, index, speed) + leave_soc)
        return needed_soc

    def _used_between(self, start: int, end: int, speed: int) -> float:
        return self._used_soc[speed][end] - self._used_soc[speed][start]

    def _arrival_floor_soc(self, index: int) -> float:
        if index == self._end:
            return max(self._journey.final_soc, self._leave_soc.get(index, 0.0))
        # Before it has set out, the car may be below the reserve.
        return self._journey.reserve_soc if index > 0 else 0.0
