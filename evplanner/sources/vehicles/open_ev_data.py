"""Reads `ev-data.json` of Open EV Data, and flags the rows that cannot be right."""

import unicodedata
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from evplanner.files.json_file import validate
from evplanner.model import formatting
from evplanner.model.base import MAX_CURVE_BANDS, CurveBands, Plug
from evplanner.model.errors import InputError
from evplanner.model.vehicle import Vehicle
from evplanner.sources.progress import NO_REPORTER, Reporter
from evplanner.sources.vehicles.car import USUAL_SPEED_KMH, Car
from evplanner.sources.vehicles.curves import bands_from_points

CREDIT = "Open EV Data, github.com/KilowattApp/open-ev-data (MIT licence with attribution)"
MAX_ROWS = 20_000

# The catalogue describes European cars. Those with CCS are sold with CCS1 in North America.
_PLUGS: dict[str, tuple[Plug, ...]] = {
    "ccs": ("ccs2", "ccs1"),
    "chademo": ("chademo",),
    "tesla_ccs": ("ccs2", "nacs"),
    "tesla_suc": ("nacs",),
    "type1": ("type1",),
    "type2": ("type2",),
}
_SKIPS_LISTED = 5

Figure = Annotated[float, Field(ge=0.1, le=100_000)]


class _Record(BaseModel):
    model_config = ConfigDict(coerce_numbers_to_str=True, defer_build=True)


class _CurvePoint(_Record):
    percentage: Annotated[float, Field(ge=0, le=100)]
    power: Annotated[float, Field(ge=0, le=100_000)]


class _OnboardCharger(_Record):
    ports: list[str] | None = None
    max_power: Figure
    charging_curve: Annotated[list[_CurvePoint], Field(max_length=MAX_CURVE_BANDS)] | None = None
    is_default_charging_curve: bool | None = None


class _Consumption(_Record):
    average_consumption: Figure


class _CarRecord(_Record):
    brand: str
    model: str
    variant: str | None = None
    release_year: int | None = None
    type: str | None = None
    vehicle_type: str | None = None
    usable_battery_size: Figure
    energy_consumption: _Consumption
    ac_charger: _OnboardCharger
    dc_charger: _OnboardCharger | None = None


@dataclass(frozen=True)
class Catalogue:
    """The cars that were read, by name, and why each other row was left out."""

    cars: tuple[Car, ...] = ()
    skipped: tuple[str, ...] = ()

    @property
    def summary(self) -> str:
        """What was read, flagged and skipped."""
        lines = [f"Read {formatting.count(len(self.cars), 'car')}."]
        if doubtful := sum(bool(car.doubts) for car in self.cars):
            lines.append(f"Flagged {doubtful:,} as doubtful: some figure is probably wrong.")
        if self.skipped:
            lines.append(f"Left out {formatting.count(len(self.skipped), 'row')}:")
            lines += self.skipped[:_SKIPS_LISTED]
            if len(self.skipped) > _SKIPS_LISTED:
                lines.append("…")
        return "\n".join(lines)


def read_catalogue(data: Any, source: str, reporter: Reporter = NO_REPORTER) -> Catalogue:
    """The catalogue in JSON data. `source` names it in errors."""
    rows = data.get("data") if isinstance(data, dict) else data
    if not isinstance(rows, list) or not rows:
        raise InputError(f'{source}: is not Open EV Data: it has no list of cars under "data"')
    if len(rows) > MAX_ROWS:
        raise InputError(f"{source}: has more than the limit of {MAX_ROWS:,} cars")
    cars = []
    skipped = []
    for index, fields in enumerate(rows):
        if index % 100 == 0:
            reporter.report("Reading the cars", index / len(rows))
        try:
            cars.append(_car(fields, f"data[{index}]"))
        except InputError as error:
            skipped.append(str(error))
    if not cars:
        raise InputError(f"{source}: holds no usable car: {skipped[0]}")
    return Catalogue(tuple(sorted(cars, key=lambda car: car.name.casefold())), tuple(skipped))


def _car(fields: Any, place: str) -> Car:
    row = validate(_CarRecord, fields, place)
    name = _name(row)
    if _keyword(row.type) == "phev":
        raise InputError(f"{place}: {name} is a plug-in hybrid")
    ac = row.ac_charger
    dc = row.dc_charger
    vehicle = Vehicle.build(
        name=name,
        battery_kwh=row.usable_battery_size,
        consumption_kwh_per_100km=row.energy_consumption.average_consumption,
        speed_kmh=USUAL_SPEED_KMH,
        charging_curve=_curve(dc or ac),
        plugs=_plugs(row),
        ac_limit_kw=ac.max_power,
        approximate=True,
    )
    generic = dc is not None and (dc.is_default_charging_curve or not dc.charging_curve)
    return Car(vehicle, "catalogue", _doubts(row), generic)


def _name(row: _CarRecord) -> str:
    year = f"({row.release_year})" if row.release_year else ""
    text = unicodedata.normalize("NFC", f"{row.brand} {row.model} {row.variant or ''} {year}")
    return " ".join(text.replace("\0", " ").split())


def _keyword(text: str | None) -> str:
    return (text or "").strip().casefold()


def _curve(charger: _OnboardCharger) -> CurveBands:
    # A curve that reaches 0 kW would never get there.
    points = [(p.percentage / 100, max(p.power, 1.0)) for p in charger.charging_curve or ()]
    return bands_from_points(sorted(points, key=lambda p: p[0]) or [(0, charger.max_power)])


def _plugs(row: _CarRecord) -> tuple[Plug, ...]:
    ports = [*(row.ac_charger.ports or ["type2"])]
    if row.dc_charger:
        ports += row.dc_charger.ports or ["ccs"]
        # Many of its own rows leave out the maker's own plug.
        ports += ["tesla_ccs"] if _keyword(row.brand) == "tesla" else []
    return tuple(dict.fromkeys(plug for port in ports for plug in _PLUGS.get(_keyword(port), ())))


def _doubts(row: _CarRecord) -> tuple[str, ...]:
    battery_kwh = row.usable_battery_size
    use = row.energy_consumption.average_consumption
    ac_kw = row.ac_charger.max_power
    dc = row.dc_charger
    dc_kw = dc.max_power if dc else 0.0
    peak_kw = max((p.power for p in (dc and dc.charging_curve) or ()), default=dc_kw)
    least_use = 9 if _keyword(row.vehicle_type) in ("car", "") else 3
    charging = f"Its charging power, {dc_kw:g} kW,"
    consumption = f"{use:g} kWh/100 km"
    checks = (
        (dc_kw == battery_kwh, f"{charging} is the same number as its battery size."),
        (
            dc_kw > battery_kwh * (3 if battery_kwh < 45 else 6),
            f"{charging} is more than a battery of {battery_kwh:g} kWh can take.",
        ),
        (
            not 0.8 * dc_kw <= peak_kw <= 1.2 * dc_kw,
            f"{charging} does not match its curve, which peaks at {peak_kw:g} kW.",
        ),
        (ac_kw > 43, f"Its AC power, {ac_kw:g} kW, is more than any AC charger gives."),
        (use == battery_kwh, f"Its consumption, {consumption}, is the same as its battery size."),
        (not least_use <= use <= 45, f"Its consumption, {consumption}, is far from any real one."),
        (100 * battery_kwh / use > 900, "Its range is longer than that of any car on sale."),
    )
    return tuple(doubt for failed, doubt in checks if failed)
