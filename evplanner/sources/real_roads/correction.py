"""Corrects the remaining estimates by what the measured roads have shown.

If the estimates are a few per cent too good, every drive looks worse once it is measured. Among
hundreds of stations the search then keeps moving to drives not yet measured, and never settles.
"""

import statistics
from collections.abc import Sequence

from evplanner.geo.roads import Roads
from evplanner.model import edits
from evplanner.model.measured_road import MAX_CORRECTION, EstimateCorrection
from evplanner.model.plan import Leg
from evplanner.model.trip import Trip

# Fewer say too little, and a small trip is soon measured whole.
MIN_LEGS = 12
# Added for each leg measured, so that a long check favours the roads that it knows.
MARGIN_PER_LEG = 0.0005


def correction_from(trip: Trip, legs: Sequence[Leg]) -> EstimateCorrection | None:
    """The median ratios of some legs' measured figures to their estimates, with a margin.

    With too few legs, the trip's correction stays as it is.
    """
    legs = [leg for leg in legs if (leg.start, leg.end) not in trip.network.link_between]
    if len(legs) < MIN_LEGS:
        return trip.network.correction
    measured = Roads(trip)
    estimated = Roads(edits.change_network(trip, measured_roads=(), correction=None))
    pairs = []
    for leg in legs:
        road = leg.start, leg.end, leg.cruise_kmh, leg.toll_free
        real = measured.leg(*road)
        estimate = estimated.leg(*road)
        if real and estimate and not real.estimated:
            pairs.append((real, estimate))

    def factor(figure: str, margin: float) -> float:
        ratios = [
            getattr(real, figure) / getattr(estimate, figure)
            for real, estimate in pairs
            if getattr(estimate, figure)
        ]
        ratio = statistics.median(ratios or [1.0]) + margin
        return round(min(max(ratio, 1.0), MAX_CORRECTION), 3)

    margin = MARGIN_PER_LEG * len(pairs)
    return EstimateCorrection(
        length=factor("km", 0.0),
        time=factor("drive_h", margin),
        energy=factor("energy_kwh", margin),
        toll=factor("toll", margin),
    )
