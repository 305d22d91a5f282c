"""Common cars, built from the headline figures in `resources/vehicles.csv`."""

import csv
import functools

from evplanner.locations import RESOURCES
from evplanner.model.vehicle import Vehicle
from evplanner.sources.vehicles.car import Car
from evplanner.sources.vehicles.curves import usual_bands
from evplanner.sources.vehicles.estimates import REFERENCE_SPEED_KMH

TABLE = RESOURCES / "vehicles.csv"


@functools.cache
def presets() -> tuple[Car, ...]:
    """The typical car first, then the others by name. All are marked approximate."""
    with TABLE.open(encoding="utf-8", newline="") as file:
        return tuple(
            Car(_vehicle(row), "preset", generic_curve=True) for row in csv.DictReader(file)
        )


def default_vehicle() -> Vehicle:
    """A mid-sized car that can charge in Europe and in North America."""
    return presets()[0].vehicle


def _vehicle(row: dict[str, str]) -> Vehicle:
    battery_kwh = float(row["battery_kwh"])
    quoted_h = float(row["minutes_10_to_80"]) / 60
    return Vehicle.build(
        name=row["name"],
        make=row["make"],
        battery_kwh=battery_kwh,
        consumption_kwh_per_100km=float(row["consumption_kwh_per_100km"]),
        speed_kmh=REFERENCE_SPEED_KMH,
        reference_speed_kmh=REFERENCE_SPEED_KMH,
        drag_share=float(row["drag_share"]),
        mass_kg=float(row["mass_kg"]),
        charging_curve=usual_bands(battery_kwh, float(row["peak_kw"]), quoted_h),
        plugs=row["plugs"].split(),
        ac_limit_kw=float(row["ac_limit_kw"]),
        approximate=True,
    )
