"""The figures of a stretch of road, as a row of whole numbers that add up along a route.

No rounding is involved in adding, so a road has the same figures in both directions, and in
whichever order its parts are added.
"""

import numpy as np
from numpy.typing import NDArray

from evplanner.geo.arcs import Floats

Figures = NDArray[np.int32]

# The first columns hold the metres driven at each of these speeds. The last stands for no limit.
LIMITS_KMH = np.array([35.0, 60.0, 80.0, 100.0, 110.0, 120.0, 130.0, 250.0])
LIMITS = len(LIMITS_KMH)
STREET, COUNTRY_LANE = 0, 1  # the columns of the roads between a place and the highways
SECONDS_ABOARD = LIMITS  # on a ferry or shuttle, and at its terminal
TOLL_CENTS = LIMITS + 1  # tolls and fares, in euro cents
VERTICAL_M = LIMITS + 2  # climb plus descent, which is the same both ways
COLUMNS = LIMITS + 3

# In place of an edge's speed: a motorway without a general limit, as in Germany. Road works,
# traffic and local limits still hold for these shares of its length.
NO_LIMIT = 255
_NO_LIMIT_SHARES = {100.0: 0.25, 120.0: 0.15, 250.0: 0.6}

# Routes are compared by their time, in hundredths of a second, for a car with this top speed.
COST_PER_SECOND = 100
ROUTING_TOP_KMH = 130.0
COST_PER_METRE = 3.6 * COST_PER_SECOND / np.minimum(LIMITS_KMH, ROUTING_TOP_KMH)
NO_ROUTE = 1 << 30  # more than any route costs


def shares_by_speed() -> Floats:
    """For each speed in km/h up to `NO_LIMIT`, the share of a road's length at each limit.

    A speed between two limits is a mix of both that takes the same time.
    """
    pace = 1 / np.maximum(np.arange(NO_LIMIT + 1), 1)
    rising_pace = 1 / LIMITS_KMH[::-1]
    shares = np.column_stack([np.interp(pace, rising_pace, row[::-1]) for row in np.eye(LIMITS)])
    shares[NO_LIMIT] = [_NO_LIMIT_SHARES.get(limit, 0.0) for limit in LIMITS_KMH]
    return shares
