"""A car in a list to choose from."""

from dataclasses import dataclass
from typing import Literal

from evplanner.model.vehicle import Vehicle
from evplanner.sources.vehicles.curves import quoted_hours

Source = Literal["own", "preset", "catalogue"]


@dataclass(frozen=True)
class Car:
    """A vehicle, where it comes from, and how far its figures can be trusted."""

    vehicle: Vehicle
    source: Source
    doubts: tuple[str, ...] = ()  # why a figure is probably wrong
    generic_curve: bool = False  # the curve has a usual shape, not a measured one

    @property
    def name(self) -> str:
        """Make, model and variant."""
        return self.vehicle.name

    @property
    def range_km(self) -> float:
        """From full to empty, at the stated consumption."""
        return 1 / self.vehicle.soc_per_km

    @property
    def quoted_h(self) -> float:
        """The time from 10 to 80 % on a charger that is no limit; 0 for a car with no curve."""
        return quoted_hours(self.vehicle.charging_curve, self.vehicle.capacity_kwh)

    def for_trip(self) -> Vehicle:
        """The vehicle. Doubts go into its name, so that every schedule and export shows them."""
        if self.doubts:
            return self.vehicle.replace(name=f"{self.name} (doubtful figures)")
        return self.vehicle
