"""Local time along a trip, across time zones and changes to and from summer time.

The departure is on the origin's clock. If the origin has no time zone, that clock holds all the
way. A node without a time zone has the origin's.
"""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from evplanner.model.network import Node
from evplanner.model.trip import Trip


def local_time(trip: Trip, node: Node, elapsed_h: float) -> datetime | None:
    """What a clock at the node shows so long after the departure, to the minute.

    None if the journey has no departure, or the time lies after the year 9999.
    """
    departure = trip.journey.departure
    if departure is None:
        return None
    try:
        minutes = round((elapsed_h + clock_shift_h(trip, node, elapsed_h)) * 60)
        return departure.replace(second=0, microsecond=0) + timedelta(minutes=minutes)
    except OverflowError:
        return None


def hour_of_day(trip: Trip, node: Node, elapsed_h: float) -> float | None:
    """Like `local_time`, as an unrounded hour from 0 up to 24."""
    departure = trip.journey.departure
    if departure is None:
        return None
    shift_h = clock_shift_h(trip, node, elapsed_h)
    return (departure.hour + departure.minute / 60 + elapsed_h + shift_h) % 24


def clock_shift_h(trip: Trip, node: Node, elapsed_h: float) -> float:
    """How far the node's clock is then ahead of one that was set at the departure."""
    journey = trip.journey
    if journey.departure is None or journey.origin is None:
        return 0.0
    origin_zone = trip.network.node(journey.origin).time_zone
    if not origin_zone:
        return 0.0
    departure = journey.departure.replace(tzinfo=ZoneInfo(origin_zone))
    try:
        moment = departure.astimezone(UTC) + timedelta(hours=elapsed_h)
        there = moment.astimezone(ZoneInfo(node.time_zone or origin_zone))
    except OverflowError:
        return 0.0
    no_offset = timedelta()
    shift = (there.utcoffset() or no_offset) - (departure.utcoffset() or no_offset)
    return shift / timedelta(hours=1)
