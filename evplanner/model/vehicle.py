"""The car."""

from typing import Annotated

from pydantic import Field

from evplanner.model.base import Curve, Entries, Flag, FrozenModel, Number, Plug, Positive, Share


class Vehicle(FrozenModel):
    """One electric car."""

    name: str = ""
    make: str = ""
    """The manufacturer. Some chargers and tariffs are for one make only"""
    battery_kwh: Positive
    """Usable capacity when new"""
    consumption_kwh_per_100km: Positive
    """At the reference speed, on level ground, at 20 °C"""
    speed_kmh: Positive
    """The cruising speed, unless the journey lists others, and the speed of every detour"""
    reference_speed_kmh: Positive | None = None
    """The speed at which the consumption holds. Without it, speed does not affect consumption"""
    drag_share: Share = 0.6
    """The share of the consumption that is air drag, at the reference speed"""
    mass_kg: Positive | None = None
    """With the driver. Without it, hills do not affect consumption"""
    charging_curve: Curve = ()
    plugs: Entries[Plug] = ()
    """The plugs that fit; with none listed, all do"""
    ac_limit_kw: Positive | None = None
    """The most that the car takes from an AC charger"""
    battery_health: Annotated[Number, Field(ge=0.1, le=1)] = 1.0
    """The share of the capacity that is left"""
    consumption_factor: Annotated[Number, Field(ge=0.1, le=10)] = 1.0
    """Multiplies the consumption"""
    approximate: Flag = False
    """The figures are typical ones for the model, not this car's own"""

    @property
    def capacity_kwh(self) -> float:
        """What a full battery holds today."""
        return self.battery_kwh * self.battery_health

    @property
    def is_tesla(self) -> bool:
        """Whether the make, or failing that the name, says so."""
        return "tesla" in (self.make or self.name).casefold()

    @property
    def soc_per_km(self) -> float:
        """The share of the battery that one kilometre uses at the stated consumption.

        `model.driving` has the figure for a trip's speeds, weather and load.
        """
        return self.consumption_kwh_per_100km * self.consumption_factor / 100 / self.capacity_kwh
