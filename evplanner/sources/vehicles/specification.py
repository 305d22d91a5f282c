"""Makes a car from the figures in a catalogue, and flags those that cannot be right."""

import unicodedata
from dataclasses import dataclass
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from evplanner.model import formatting
from evplanner.model.base import CurveBands, Plug
from evplanner.model.vehicle import Vehicle
from evplanner.sources.vehicles import curves, estimates
from evplanner.sources.vehicles.car import Car

# Without a curve or a time, the mean power from 10 to 80 % is taken as this share of the peak.
_MEAN_SHARE_OF_PEAK = 0.65
# More than this needs a battery of 800 V, whatever the catalogue says of the voltage.
_MAX_KW_AT_400_V = 250
# The shortest believable times from 10 to 80 %.
_MIN_MINUTES_AT_400_V = 21
_MIN_MINUTES_UNMEASURED = 17
_MIN_MINUTES = 10

Figure = Annotated[float, Field(ge=0.1, le=100_000)]
Percentage = Annotated[float, Field(ge=0, le=100)]
PowerKw = Annotated[float, Field(ge=0, le=100_000)]


class CatalogueRecord(BaseModel):
    """A part of a catalogue's row. Keys that it does not name are ignored."""

    model_config = ConfigDict(coerce_numbers_to_str=True, defer_build=True)


@dataclass(frozen=True, kw_only=True)
class Specification:
    """What a catalogue says of one car, whichever the edition."""

    make: str
    model: str  # with the variant
    year: int | None
    is_car: bool  # not a motorbike or a microcar
    battery_kwh: float  # usable
    listed_kwh_per_100km: float
    motorway_factor: float  # turns the listed consumption into that at the reference speed
    plugs: tuple[Plug, ...]
    ac_kw: float | None
    dc_kw: float | None  # None for a car without fast charging
    curve_points: curves.Points = ()
    generic_curve: bool = False  # the points have a usual shape, not a measured one
    quoted_h: float | None = None  # from 10 to 80 %, for a car without points
    has_800_volts: bool = False
    mass_kg: float | None = None  # with the driver

    @property
    def name(self) -> str:
        """Make, model, variant and year."""
        return _single_line(f"{self.make} {self.model} {f'({self.year})' if self.year else ''}")


def car_from(specification: Specification) -> Car:
    """The car, with estimates of its motorway consumption, mass and drag share."""
    battery_kwh = specification.battery_kwh
    consumption = float(f"{specification.listed_kwh_per_100km * specification.motorway_factor:.3g}")
    mass_kg = specification.mass_kg or estimates.estimate_mass_kg(battery_kwh, consumption)
    vehicle = Vehicle.build(
        name=specification.name,
        make=_single_line(specification.make),
        battery_kwh=battery_kwh,
        consumption_kwh_per_100km=consumption,
        speed_kmh=estimates.REFERENCE_SPEED_KMH,
        reference_speed_kmh=estimates.REFERENCE_SPEED_KMH,
        drag_share=estimates.estimate_drag_share(mass_kg, consumption),
        mass_kg=mass_kg,
        charging_curve=_curve(specification),
        plugs=tuple(dict.fromkeys(specification.plugs)),
        ac_limit_kw=specification.ac_kw,
        approximate=True,
    )
    generic = specification.dc_kw is not None and (
        specification.generic_curve or not specification.curve_points
    )
    quoted_h = curves.quoted_hours(vehicle.charging_curve, battery_kwh)
    doubts = _figure_doubts(specification) or _time_doubts(specification, quoted_h, generic)
    return Car(vehicle, "catalogue", doubts, generic)


def keyword(text: str | None) -> str:
    """A catalogue's word for a kind of thing, without case or spaces around it."""
    return (text or "").strip().casefold()


def _single_line(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).replace("\0", " ").split())


def _curve(specification: Specification) -> CurveBands:
    if specification.curve_points:
        # A curve that reaches 0 kW would never get there.
        points = [(soc, max(power_kw, 1.0)) for soc, power_kw in specification.curve_points]
        return curves.bands_from_points(sorted(points, key=lambda point: point[0]))
    peak_kw = specification.dc_kw
    if peak_kw is None:
        return ((1.0, specification.ac_kw),) if specification.ac_kw else ()
    at_peak_h = curves.quoted_hours(((1.0, peak_kw),), specification.battery_kwh)
    usual_h = max(at_peak_h / _MEAN_SHARE_OF_PEAK, _usual_min_minutes(specification) / 60)
    return curves.usual_bands(specification.battery_kwh, peak_kw, specification.quoted_h or usual_h)


def _usual_min_minutes(specification: Specification) -> float:
    """The time from 10 to 80 % that few cars of this voltage beat."""
    return 18 if _is_high_voltage(specification) else 26


def _is_high_voltage(specification: Specification) -> bool:
    return specification.has_800_volts or (specification.dc_kw or 0) > _MAX_KW_AT_400_V


def _figure_doubts(specification: Specification) -> tuple[str, ...]:
    battery_kwh = specification.battery_kwh
    use = specification.listed_kwh_per_100km
    ac_kw = specification.ac_kw or 0.0
    dc_kw = specification.dc_kw or 0.0
    peak_kw = max((power_kw for _, power_kw in specification.curve_points), default=dc_kw)
    least_use = 9 if specification.is_car else 3
    charging = f"Its charging power, {dc_kw:g} kW,"
    consumption = f"Its consumption, {use:.3g} kWh/100 km,"
    range_km = 100 * battery_kwh / (use * specification.motorway_factor)
    checks = (
        (dc_kw == battery_kwh, f"{charging} is the same number as its battery size."),
        (
            dc_kw > battery_kwh * (3 if battery_kwh < 45 else 6),
            f"{charging} is more than a battery of {battery_kwh:g} kWh can take.",
        ),
        (
            dc_kw > 0 and not 0.8 * dc_kw <= peak_kw <= 1.2 * dc_kw,
            f"{charging} does not match its curve, which peaks at {peak_kw:g} kW.",
        ),
        (ac_kw > 43, f"Its AC power, {ac_kw:g} kW, is more than any AC charger gives."),
        (use == battery_kwh, f"{consumption} is the same as its battery size."),
        (not least_use <= use <= 45, f"{consumption} is far from any real one."),
        (range_km > 850, "Its range is longer than that of any car on sale."),
    )
    return tuple(doubt for failed, doubt in checks if failed)


def _time_doubts(specification: Specification, quoted_h: float, generic: bool) -> tuple[str, ...]:
    if specification.dc_kw is None:
        return ()
    if not _is_high_voltage(specification):
        min_minutes = _MIN_MINUTES_AT_400_V
    elif generic and specification.quoted_h is None:
        min_minutes = _MIN_MINUTES_UNMEASURED
    else:
        min_minutes = _MIN_MINUTES
    if round(quoted_h * 60) >= min_minutes:
        return ()
    time = formatting.duration(quoted_h)
    return (f"It would charge from 10 to 80 % in {time}, which is faster than such cars do.",)
