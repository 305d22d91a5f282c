"""What a stop refers to: its charger, the rate that it pays, and its backup station."""

from typing import NamedTuple

from evplanner.geo.route_annotations import RouteAnnotations
from evplanner.model import pricing
from evplanner.model.network import Charger, Node
from evplanner.model.plan import Stop
from evplanner.model.replay import SOC_SLACK
from evplanner.model.trip import Trip


class BackupStation(NamedTuple):
    """Where else to charge, and what getting there on the stop's arrival charge would leave."""

    node: Node
    km: float
    arrival_soc: float  # below 0 if it is out of reach

    @property
    def reachable(self) -> bool:
        """Whether the car gets there, if need be on its reserve."""
        return self.arrival_soc >= -SOC_SLACK


def charger_used(trip: Trip, stop: Stop) -> Charger:
    """The charger that a stop uses."""
    return trip.network.node(stop.node).chargers[stop.charger]


def rate_paid(trip: Trip, stop: Stop) -> pricing.Rate:
    """The rate that a stop pays, with the price of a kWh at its hour of plugging in."""
    offered = pricing.rates(trip, trip.network.node(stop.node), charger_used(trip, stop))
    at_that_hour = [
        rate._replace(price_per_kwh=stop.price_per_kwh, periods=())
        for rate in offered
        if rate.name == stop.tariff
    ]
    # Several rates may share a name.
    return min(
        at_that_hour, key=lambda rate: abs(rate.cost(stop.energy_kwh, stop.charge_h) - stop.cost)
    )


def backup_station(
    trip: Trip, annotations: RouteAnnotations | None, stop: Stop
) -> BackupStation | None:
    """A stop's backup, if the annotations name one."""
    backup = annotations.backups[stop.node] if annotations else None
    if backup is None:
        return None
    needed_soc = backup.energy_kwh / trip.vehicle.capacity_kwh
    return BackupStation(trip.network.node(backup.node), backup.km, stop.arrival_soc - needed_soc)
