"""Turns a route and its charge genes into stops, and estimates their time and cost quickly."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from evplanner.model.charging import charge_hours
from evplanner.model.plan import Charge
from evplanner.model.trip import Trip
from evplanner.solvers.heuristics.genome import Road, Site
from evplanner.solvers.layered_graph import ROUNDING_SOC

# How the repairing decoder reads a charge gene: below the first mark the car drives past if it can;
# up to the second it takes just enough; from the third, all that it can use; in between, a blend.
_STOP_MARK, _ENOUGH_MARK, _FULL_MARK = 0.4, 0.6, 0.8

# A site on the route: its position on the path, and the supply that it takes to get there.
_Chance = tuple[int, Site, float]


class Trial(NamedTuple):
    """A decoded individual. It is a plan only if it has no violations."""

    time_h: float
    cost: float
    violations: float
    route: Sequence[Road]
    charges: Sequence[Charge]


class Scheduler:
    """Decodes the charging. The figures steer the search; only the replay's are ever reported."""

    def __init__(self, trip: Trip) -> None:
        self._vehicle, self._journey = trip.vehicle, trip.journey
        self._soc_per_km = trip.vehicle.soc_per_km
        self._stays_h = sum(via.stay_h for via in trip.journey.via)

    def literal(self, route: list[Road], genes: Sequence[float]) -> Trial:
        """As in the paper: each station adds the share of the battery that its gene says."""
        journey, soc, violations, stops = self._journey, self._journey.start_soc, 0, []
        for index, road in enumerate(route):
            if (site := road.site) and (added_soc := genes[site.charge_gene]) > 0:
                soc -= site.node.detour_km * self._soc_per_km
                violations += soc < journey.reserve_soc
                violations += soc + added_soc > journey.max_soc
                stops.append((index, site, soc, soc + added_soc))
                soc += added_soc
            soc -= road.leg.km * self._soc_per_km
            floor_soc = journey.final_soc if index == len(route) - 1 else journey.reserve_soc
            violations += soc < floor_soc - ROUNDING_SOC
        return self._priced(route, genes, stops, violations)

    def repaired(self, route: list[Road], genes: Sequence[float]) -> Trial:
        """Stops are added where the car needs them, and each charges enough to reach the next."""
        journey, soc_per_km = self._journey, self._soc_per_km
        used = [0.0, *accumulate(road.leg.km * soc_per_km for road in route)]
        # Counted from the origin: the charge at a place is a `supply` less what `used` says there.
        needed = used[-1] + journey.final_soc
        places = [
            (index, site, used[index] + site.node.detour_km * soc_per_km + journey.reserve_soc)
            for index, road in enumerate(route)
            if (site := road.site)
        ]
        chosen, most = self._choose_stops(places, genes, used, needed)
        if most < needed - ROUNDING_SOC:
            return self._priced(route, genes, [], 1 + (needed - most) / needed)
        stops, supply = [], journey.start_soc
        for number, (index, site, _) in enumerate(chosen, start=1):
            enough = chosen[number][2] if number < len(chosen) else needed
            full = min(used[index] + journey.max_soc, needed)
            share = (genes[site.charge_gene] - _ENOUGH_MARK) / (_FULL_MARK - _ENOUGH_MARK)
            wanted = enough + min(max(share, 0.0), 1.0) * max(full - enough, 0.0)
            if wanted > supply + ROUNDING_SOC:
                arrival = supply - site.node.detour_km * soc_per_km
                stops.append((index, site, arrival - used[index], wanted - used[index]))
                supply = wanted
        return self._priced(route, genes, stops, 0)

    def _choose_stops(
        self,
        places: list[_Chance],
        genes: Sequence[float],
        used: list[float],
        needed: float,
    ) -> tuple[list[_Chance], float]:
        """The stops, and the greatest supply that the car can leave the last of them with."""
        chosen: list[_Chance] = []
        most = self._journey.start_soc
        while True:
            best, best_gene = None, -1.0
            for position, (index, site, supply_to_reach) in enumerate(places):
                gains = used[index] + self._journey.max_soc > most
                if gains and supply_to_reach <= most + ROUNDING_SOC:
                    if (gene := genes[site.charge_gene]) > best_gene:
                        best, best_gene = position, gene
                    if gene >= _STOP_MARK:
                        break
            if best is None or (best_gene < _STOP_MARK and most >= needed - ROUNDING_SOC):
                return chosen, most
            chosen.append(places[best])
            most, places = used[places[best][0]] + self._journey.max_soc, places[best + 1 :]

    def _priced(
        self,
        route: list[Road],
        genes: Sequence[float],
        stops: list[tuple[int, Site, float, float]],
        violations: float,
    ) -> Trial:
        vehicle, time_h, cost, charges = self._vehicle, self._stays_h, 0.0, []
        for road in route:
            time_h += road.leg.drive_h
            cost += road.leg.toll
        for index, (node, numbers, _, charger_gene), arrival_soc, departure_soc in stops:
            choice = 0 if charger_gene is None else int(genes[charger_gene] * len(numbers))
            number = numbers[min(choice, len(numbers) - 1)]
            charger = node.chargers[number]
            plugged_h = charge_hours(vehicle, charger, arrival_soc, departure_soc)
            time_h += node.detour_km / vehicle.speed_kmh + node.wait_h + plugged_h
            time_h += self._journey.extra_stop_h
            cost += charger.cost((departure_soc - arrival_soc) * vehicle.capacity_kwh, plugged_h)
            charges.append(Charge(index, number, departure_soc))
        return Trial(time_h, cost, violations, route, charges)
