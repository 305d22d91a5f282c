"""Reads a row of `ev-data.json`, from github.com/KilowattApp/open-ev-data."""

from typing import Annotated, Any

from pydantic import Field

from evplanner.files.json_file import validate
from evplanner.model.base import MAX_CURVE_BANDS, Plug
from evplanner.model.errors import InputError
from evplanner.sources.vehicles.estimates import MOTORWAY_FACTOR
from evplanner.sources.vehicles.specification import (
    CatalogueRecord,
    Figure,
    Percentage,
    PowerKw,
    Specification,
    keyword,
)

CREDIT = "Open EV Data, github.com/KilowattApp/open-ev-data (MIT licence with attribution)"

# The catalogue describes European cars. Those with CCS are sold with CCS1 in North America.
_PLUGS: dict[str, tuple[Plug, ...]] = {
    "ccs": ("ccs2", "ccs1"),
    "chademo": ("chademo",),
    "tesla_ccs": ("ccs2", "nacs"),
    "tesla_suc": ("nacs",),
    "type1": ("type1",),
    "type2": ("type2",),
}


class _CurvePoint(CatalogueRecord):
    percentage: Percentage
    power: PowerKw


class _ChargingPort(CatalogueRecord):
    ports: list[str] | None = None
    max_power: Figure
    charging_curve: Annotated[list[_CurvePoint], Field(max_length=MAX_CURVE_BANDS)] | None = None
    is_default_charging_curve: bool | None = None


class _Consumption(CatalogueRecord):
    average_consumption: Figure


class _CarRecord(CatalogueRecord):
    brand: str
    model: str
    variant: str | None = None
    release_year: int | None = None
    type: str | None = None
    vehicle_type: str | None = None
    usable_battery_size: Figure
    charging_voltage: str | None = None
    energy_consumption: _Consumption
    ac_charger: _ChargingPort
    dc_charger: _ChargingPort | None = None


def read_row(fields: Any, place: str) -> Specification:
    """The figures of one row, or an `InputError` that begins with `place`."""
    row = validate(_CarRecord, fields, place)
    dc = row.dc_charger
    points = (dc or row.ac_charger).charging_curve or ()
    specification = Specification(
        make=row.brand,
        model=f"{row.model} {row.variant or ''}",
        year=row.release_year,
        is_car=keyword(row.vehicle_type) in ("car", ""),
        battery_kwh=row.usable_battery_size,
        listed_kwh_per_100km=row.energy_consumption.average_consumption,
        motorway_factor=MOTORWAY_FACTOR,
        plugs=_plugs(row),
        ac_kw=row.ac_charger.max_power,
        dc_kw=dc.max_power if dc else None,
        curve_points=[(point.percentage / 100, point.power) for point in points],
        generic_curve=bool(dc and dc.is_default_charging_curve),
        has_800_volts=keyword(row.charging_voltage).startswith("800"),
    )
    if keyword(row.type) == "phev":
        raise InputError(f"{place}: {specification.name} is a plug-in hybrid")
    return specification


def _plugs(row: _CarRecord) -> tuple[Plug, ...]:
    ports = [*(row.ac_charger.ports or ["type2"])]
    if row.dc_charger:
        ports += row.dc_charger.ports or ["ccs"]
        # Many of its own rows leave out the maker's own plug.
        ports += ["tesla_ccs"] if keyword(row.brand) == "tesla" else []
    return tuple(plug for port in ports for plug in _PLUGS.get(keyword(port), ()))
