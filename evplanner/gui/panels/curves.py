"""Edits of a charging curve. Each keeps the bands in order, and the last one ending at full."""

from evplanner.model.base import MAX_CURVE_BANDS, CurveBands
from evplanner.model.errors import InputError

SOC_STEP = 0.01  # to which dragging and the arrow keys round


def typical(peak_kw: float) -> CurveBands:
    """A curve to start from: full power to half charge, then tapering."""
    shape = ((0.5, 1.0), (0.8, 0.6), (1.0, 0.25))
    return tuple((soc, max(float(round(peak_kw * share)), 1.0)) for soc, share in shape)


def start_of(curve: CurveBands, band: int) -> float:
    """The charge at which a band begins."""
    return curve[band - 1][0] if band else 0.0


def band_at(curve: CurveBands, soc: float) -> int:
    """The band that holds a charge, or the nearest one."""
    return next((band for band, (end, _) in enumerate(curve) if soc <= end), len(curve) - 1)


def with_power(curve: CurveBands, band: int, power_kw: float) -> CurveBands:
    """The curve with another power in one band."""
    return (*curve[:band], (curve[band][0], power_kw), *curve[band + 1 :])


def with_end(curve: CurveBands, band: int, soc: float) -> CurveBands:
    """The curve with one band ending elsewhere, between its neighbours' ends."""
    if band == len(curve) - 1:
        raise InputError("the last band ends at 100 %")
    low, high = start_of(curve, band), curve[band + 1][0]
    if not low < soc < high:
        raise InputError(f"must lie between {low * 100:g} % and {high * 100:g} %")
    return (*curve[:band], (soc, curve[band][1]), *curve[band + 1 :])


def with_end_near(curve: CurveBands, band: int, soc: float) -> CurveBands:
    """As `with_end`, at the nearest whole percent that is allowed, if any is."""
    if band == len(curve) - 1:
        return curve
    low, high = start_of(curve, band), curve[band + 1][0]
    soc = round(min(max(soc, low + SOC_STEP), high - SOC_STEP), 2)
    return with_end(curve, band, soc) if low < soc < high else curve


def split(curve: CurveBands, band: int, soc: float | None = None) -> CurveBands:
    """The curve with one band cut in two at a charge, or else in its middle."""
    low = start_of(curve, band)
    (high, power_kw) = curve[band]
    soc = round((low + high) / 2 if soc is None else soc, 2)
    if len(curve) >= MAX_CURVE_BANDS or not low < soc < high:
        raise InputError("there is no room for another band here")
    return (*curve[:band], (soc, power_kw), *curve[band:])


def without(curve: CurveBands, band: int) -> CurveBands:
    """The curve with a band given to its neighbour. Without its only band, there is no curve."""
    rest = (*curve[:band], *curve[band + 1 :])
    return (*rest[:-1], (1.0, rest[-1][1])) if rest else ()
