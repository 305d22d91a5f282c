"""One way to make a trip: a route and its charging schedule."""

from dataclasses import dataclass
from typing import Any, NamedTuple


class Leg(NamedTuple):
    """One step of a route, from a node to the next."""

    start: str
    end: str
    km: float
    drive_h: float
    toll: float
    estimated: bool  # the length is a guess, neither given by the user nor measured
    energy_kwh: float
    cruise_kmh: float  # the car goes slower where the road is slower
    climb_m: float = 0.0
    descent_m: float = 0.0
    toll_free: bool = False  # it goes round the tolls of the fastest road between its ends

    def to_dict(self) -> dict[str, Any]:
        """The leg as it stands in a front or route file."""
        fields = self._asdict()
        return {"from": fields.pop("start"), "to": fields.pop("end"), **fields}


class Charge(NamedTuple):
    """A decision: at this place on the path, use this charger up to this charge."""

    path_index: int
    charger: int
    departure_soc: float


class Stop(NamedTuple):
    """A charging stop with all that it takes. `arrival_soc` is after the detour."""

    node: str
    path_index: int
    charger: int
    arrival_soc: float
    departure_soc: float
    energy_kwh: float
    detour_km: float
    detour_h: float
    wait_h: float
    extra_h: float  # the journey's allowance for each stop
    charge_h: float
    cost: float
    price_assumed: bool
    power_assumed: bool
    illustrative: bool
    detour_kwh: float = 0.0
    price_per_kwh: float = 0.0  # as paid, at the hour of plugging in
    tariff: str = ""  # the name of the tariff or card; empty for the charger's own prices
    overlap_h: float = 0.0  # of the wait and the charging with a stay at the same place


class Stay(NamedTuple):
    """Time spent at a via point."""

    node: str
    path_index: int
    stay_h: float


@dataclass(frozen=True, slots=True)
class Plan:
    """A priced route. Made by `replay` alone; `distance_km` includes the detours."""

    time_h: float
    cost: float
    distance_km: float
    arrival_soc: float
    path: tuple[str, ...]
    legs: tuple[Leg, ...]
    stops: tuple[Stop, ...]
    stays: tuple[Stay, ...]

    @property
    def charges(self) -> tuple[Charge, ...]:
        """The decisions that, with the legs, give this plan."""
        return tuple(Charge(s.path_index, s.charger, s.departure_soc) for s in self.stops)

    def to_dict(self) -> dict[str, Any]:
        """The plan as it stands in a front or route file, unrounded."""
        return {
            "time_h": self.time_h,
            "cost": self.cost,
            "distance_km": self.distance_km,
            "arrival_soc": self.arrival_soc,
            "path": list(self.path),
            "legs": [leg.to_dict() for leg in self.legs],
            "stops": [stop._asdict() for stop in self.stops],
            "stays": [stay._asdict() for stay in self.stays],
        }
