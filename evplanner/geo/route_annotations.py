"""What lies along a plan: its crossings, vignettes and heights, and its backup stations."""

from collections import Counter
from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Floats
from evplanner.geo.backups import Backup, BackupFinder
from evplanner.geo.countries import Country
from evplanner.geo.measured import measured_road
from evplanner.geo.roads import Roads
from evplanner.model.plan import Leg, Plan
from evplanner.model.trip import Trip

# A road's country is that of the nearest town, so a shorter stretch may lie outside it.
LEAST_KM_IN_COUNTRY = 5.0


class HeightProfile(NamedTuple):
    """The heights along a leg. `km` rises from 0 to the leg's length."""

    km: Floats
    height_m: Floats


class RouteAnnotations(NamedTuple):
    """The findings for one plan."""

    backups: Mapping[str, Backup | None]  # by the id of each stop's station
    crossings: Mapping[int, tuple[str, ...]]  # names of ferries and tunnels, by the leg's index
    vignettes: tuple[str, ...] = ()  # the countries that ask for one, in the order of travel
    typical_speed_countries: tuple[str, ...] = ()  # where the map has one speed for all roads
    profiles: Mapping[int, HeightProfile] = MappingProxyType({})  # by the leg's index


class RouteAnnotator:
    """Annotates plans of one trip. It may load the highway map: keep it off the window's thread."""

    def __init__(self, trip: Trip) -> None:
        self.trip = trip
        self._roads = Roads(trip)
        self._backups = BackupFinder(trip, self._roads)

    def annotate(self, plan: Plan) -> RouteAnnotations:
        """The findings for a plan.

        A measured leg has the router's heights and speeds, but the vignettes of the map's road.
        """
        crossings = {}
        profiles = {}
        vignette_km: Counter[Country] = Counter()
        estimated_km: Counter[Country] = Counter()
        for index, leg in enumerate(plan.legs):
            passed = self._roads.crossings(leg.start, leg.end, leg.toll_free)
            crossings[index] = tuple(crossing.name for crossing in passed)
            profile = self._even_slope(leg)
            details = self._roads.details(leg.start, leg.end, leg.toll_free)
            if details:
                vignette_km.update(details.vignette_km)
                profile = HeightProfile(
                    details.km * (leg.km / (details.km[-1] or 1)), details.height_m
                )
            measured = measured_road(self.trip, leg.start, leg.end, leg.toll_free)
            if measured and len(measured.heights_m) > 1:
                km = np.linspace(0, leg.km, len(measured.heights_m))
                profile = HeightProfile(km, np.array(measured.heights_m))
            if details and not measured:
                estimated_km.update(details.km_by_country)
            if profile:
                profiles[index] = profile
        return RouteAnnotations(
            backups={stop.node: self.backup(stop.node) for stop in plan.stops},
            crossings=crossings,
            vignettes=tuple(country.name for country in _driven_in(vignette_km)),
            typical_speed_countries=tuple(
                country.name for country in _driven_in(estimated_km) if not country.has_corridors
            ),
            profiles=profiles,
        )

    def backup(self, node_id: str) -> Backup | None:
        """The other usable station that is nearest by road, if a road leads to any."""
        return self._backups.nearest(node_id)

    def _even_slope(self, leg: Leg) -> HeightProfile | None:
        """The profile between a leg's two nodes, if both have a height."""
        heights_m = [self.trip.network.node(end).elevation_m for end in (leg.start, leg.end)]
        if None in heights_m:
            return None
        return HeightProfile(np.array([0.0, leg.km]), np.array(heights_m, float))


def _driven_in(km_by_country: Counter[Country]) -> list[Country]:
    return [country for country, km in km_by_country.items() if km >= LEAST_KM_IN_COUNTRY]
