"""Reads a vehicle of schema 1, from a release of github.com/open-ev-data/open-ev-data-dataset."""

from typing import Annotated, Any

from pydantic import Field

from evplanner.files.json_file import validate
from evplanner.model.base import MAX_CURVE_BANDS, Plug
from evplanner.model.errors import InputError
from evplanner.sources.vehicles.curves import QUOTED_RANGE
from evplanner.sources.vehicles.specification import (
    CatalogueRecord,
    Figure,
    Percentage,
    PowerKw,
    Specification,
    keyword,
)

CREDIT = "OpenEV Data, github.com/open-ev-data/open-ev-data-dataset (CDLA-Permissive-2.0)"

# Motorway consumption over that which a rated range implies, the most telling cycle first.
# Model-written in December 2026, from the rated ranges of the presets.
_MOTORWAY_FACTORS = {"wltp": 1.4, "epa": 1.2, "nedc": 1.7, "cltc": 1.7, "jc08": 1.8, "other": 1.7}
_USABLE_SHARE = 0.93  # of a gross capacity
_DRIVER_KG = 80.0
# A row names the port of one market, so those that the model has in the others are added.
_CCS_PLUGS: tuple[Plug, ...] = ("ccs2", "type2", "ccs1", "type1")
_PLUGS: dict[str, tuple[Plug, ...]] = {
    "ccs1": _CCS_PLUGS,
    "ccs2": _CCS_PLUGS,
    "nacs": ("nacs", *_CCS_PLUGS),
    "tesla_type_2": ("nacs", *_CCS_PLUGS),
    "chademo": ("chademo",),
    "type_1": ("type1",),
    "type_2": ("type2",),
    "gb_t_ac": ("gbt",),
    "gb_t_dc": ("gbt",),
}


class _Named(CatalogueRecord):
    name: str


class _BatteryPack(CatalogueRecord):
    pack_capacity_kwh_net: Figure | None = None
    pack_capacity_kwh_gross: Figure | None = None


class _Inlet(CatalogueRecord):
    connector: str


class _PowerLimit(CatalogueRecord):
    max_power_kw: PowerKw
    architecture_voltage_class: str | None = None


class _DcPoint(CatalogueRecord):
    soc_percent: Percentage
    power_kw: PowerKw | None = None


class _DcCurve(CatalogueRecord):
    points: Annotated[list[_DcPoint], Field(max_length=MAX_CURVE_BANDS)]


class _DcTime(CatalogueRecord):
    from_soc_percent: Percentage
    to_soc_percent: Percentage
    time_min: Figure


class _ChargingTimes(CatalogueRecord):
    dc: list[_DcTime] | None = None


class _ChargingRecord(CatalogueRecord):
    ac: _PowerLimit | None = None
    dc: _PowerLimit | None = None
    dc_charge_curve: _DcCurve | None = None
    charging_time: _ChargingTimes | None = None


class _RatedRange(CatalogueRecord):
    cycle: str
    range_km: Figure


class _Ranges(CatalogueRecord):
    rated: Annotated[list[_RatedRange], Field(min_length=1)]


class _VehicleWeights(CatalogueRecord):
    curb_weight_kg: Figure | None = None


class _VehicleRecord(CatalogueRecord):
    make: _Named
    model: _Named
    trim: _Named | None = None
    variant: _Named | None = None
    year: int | None = None
    vehicle_type: str | None = None
    battery: _BatteryPack
    charge_ports: list[_Inlet]
    charging: _ChargingRecord
    range: _Ranges
    weights: _VehicleWeights | None = None


def read_row(fields: Any, place: str) -> Specification:
    """The figures of one vehicle, or an `InputError` that begins with `place`."""
    row = validate(_VehicleRecord, fields, place)
    gross_kwh = row.battery.pack_capacity_kwh_gross or 0.0
    battery_kwh = row.battery.pack_capacity_kwh_net or round(gross_kwh * _USABLE_SHARE, 2)
    if not battery_kwh:
        raise InputError(f"{place}: battery: has no capacity")
    rated = min(row.range.rated, key=lambda each: list(_MOTORWAY_FACTORS).index(_cycle(each)))
    ac = row.charging.ac
    dc = row.charging.dc
    points = row.charging.dc_charge_curve.points if row.charging.dc_charge_curve else []
    curb_weight_kg = row.weights.curb_weight_kg if row.weights else None
    return Specification(
        make=row.make.name,
        model=_model_name(row),
        year=row.year,
        is_car=keyword(row.vehicle_type) not in ("motorcycle", "scooter"),
        battery_kwh=battery_kwh,
        listed_kwh_per_100km=100 * battery_kwh / rated.range_km,
        motorway_factor=_MOTORWAY_FACTORS[_cycle(rated)],
        plugs=tuple(
            plug for port in row.charge_ports for plug in _PLUGS.get(keyword(port.connector), ())
        ),
        ac_kw=ac.max_power_kw if ac and ac.max_power_kw >= 1 else None,
        dc_kw=dc.max_power_kw if dc and dc.max_power_kw >= 1 else None,
        curve_points=[
            (point.soc_percent / 100, point.power_kw)
            for point in points
            if point.power_kw is not None
        ],
        quoted_h=_quoted_h(row.charging),
        has_800_volts=dc is not None and keyword(dc.architecture_voltage_class) == "800v",
        mass_kg=curb_weight_kg + _DRIVER_KG if curb_weight_kg else None,
    )


def _cycle(rated: _RatedRange) -> str:
    return keyword(rated.cycle) if keyword(rated.cycle) in _MOTORWAY_FACTORS else "other"


def _model_name(row: _VehicleRecord) -> str:
    name = row.model.name
    for part in row.trim, row.variant:
        if part and keyword(part.name) != "base" and f" {part.name} " not in f" {name} ":
            name += f" {part.name}"
    return name


def _quoted_h(charging: _ChargingRecord) -> float | None:
    """The shortest stated time that ends at 80 %, scaled to a start at 10 %."""
    first, last = (round(100 * soc) for soc in QUOTED_RANGE)
    times = (charging.charging_time.dc if charging.charging_time else None) or []
    hours = [
        time.time_min / 60 * (last - first) / (last - time.from_soc_percent)
        for time in times
        if time.to_soc_percent == last and time.from_soc_percent <= 30
    ]
    return min(hours, default=None)
