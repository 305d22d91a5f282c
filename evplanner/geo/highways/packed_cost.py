"""A way's length, time on ferries and fares, packed in one whole number.

Ways add up by adding their numbers, and the smaller number is the better way. No rounding is
involved, so every search finds the same figures, in whichever order it adds.
"""

from evplanner.jit import kernel

# What a minute and a euro weigh against driving: 100 km/h, and 50 euros an hour.
METRES_PER_MINUTE, METRES_PER_EURO = 1667, 2000

# From the highest bits down: the weight in metres, the minutes, the euros.
_MINUTE, METRE = 1 << 16, 1 << 32
NO_WAY = 1 << 61


def crossing_way(minutes: int, euros: int) -> int:
    """The number for a time on board and a fare. That for a drive is its metres times `METRE`."""
    weight_m = minutes * METRES_PER_MINUTE + euros * METRES_PER_EURO
    return weight_m * METRE + minutes * _MINUTE + euros


@kernel
def unpack(way: int) -> tuple[int, int, int]:
    """The metres driven, the minutes on board and the euros."""
    minutes, euros = way % METRE // _MINUTE, way % _MINUTE
    return way // METRE - minutes * METRES_PER_MINUTE - euros * METRES_PER_EURO, minutes, euros
