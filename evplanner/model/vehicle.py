"""The car."""

from typing import Annotated

from pydantic import Field

from evplanner.model.base import Curve, Entries, Flag, FrozenModel, Number, Plug, Positive


class Vehicle(FrozenModel):
    """One electric car."""

    name: str = ""
    battery_kwh: Positive
    """Usable capacity when new"""
    consumption_kwh_per_100km: Positive
    speed_kmh: Positive
    """Speed on every road that states none of its own"""
    charging_curve: Curve = ()
    plugs: Entries[Plug] = ()
    """The plugs that fit; with none listed, all do"""
    ac_limit_kw: Positive | None = None
    """The most that the car takes from an AC charger"""
    battery_health: Annotated[Number, Field(ge=0.1, le=1)] = 1.0
    """The share of the capacity that is left"""
    consumption_factor: Annotated[Number, Field(ge=0.1, le=10)] = 1.0
    """Multiplies the consumption, for cold, speed or a trailer"""
    approximate: Flag = False
    """The figures are typical ones for the model, not this car's own"""

    @property
    def capacity_kwh(self) -> float:
        """What a full battery holds today."""
        return self.battery_kwh * self.battery_health

    @property
    def soc_per_km(self) -> float:
        """The share of the battery that one kilometre uses."""
        return self.consumption_kwh_per_100km * self.consumption_factor / 100 / self.capacity_kwh
