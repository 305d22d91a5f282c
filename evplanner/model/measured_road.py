"""A road as a router measured it, kept in the trip so that it needs no connection afterwards."""

import datetime
import re
from functools import cached_property
from typing import Annotated, NamedTuple

from pydantic import AfterValidator, Field

from evplanner.model.base import Amount, Entries, Flag, FrozenModel, Number, Positive

MAX_MEASURED_ROADS = 10_000
MAX_SPEEDS = 30
MAX_CORRECTION = 2.0

Factor = Annotated[Number, Field(ge=1, le=MAX_CORRECTION)]
Position = tuple[Annotated[Number, Field(ge=-90, le=90)], Annotated[Number, Field(ge=-180, le=180)]]
# Two or more pairs of numbers. Each number ends in a character from `?` to `^`.
_POLYLINE = re.compile(r"(?:[_-~]{0,5}[?-^][_-~]{0,5}[?-^]){2,}")


def _check_shape(text: str) -> str:
    if not _POLYLINE.fullmatch(text):
        raise ValueError("is not an encoded polyline of two or more points")
    return text


class RoadQuery(NamedTuple):
    """What a router is asked. A trip keeps one answer to each."""

    start: Position
    end: Position
    toll_free: bool
    avoids_ferries: bool


class EstimateCorrection(FrozenModel):
    """Factors on the implied roads that are not measured, learnt from those that are."""

    length: Factor = 1.0
    time: Factor = 1.0
    energy: Factor = 1.0
    toll: Factor = 1.0


class MeasuredRoad(FrozenModel):
    """A router's road between two positions. It replaces the estimate for the nodes there."""

    start: Position = Field(validation_alias="from", serialization_alias="from")
    """Latitude and longitude"""
    end: Position = Field(validation_alias="to", serialization_alias="to")
    """Latitude and longitude"""
    toll_free: Flag = False
    """The router was asked to avoid tolls"""
    avoids_ferries: Flag = False
    """The router was asked to avoid ferries"""
    km_by_speed: Annotated[
        Entries[tuple[Positive, Amount]], Field(min_length=1, max_length=MAX_SPEEDS)
    ]
    """Pairs of [km/h, km]. Each part is driven at the lesser of its speed and the cruising speed"""
    extra_h: Amount = 0.0
    """Time on ferries and shuttles"""
    toll_eur: Amount = 0.0
    """Typical tolls and fares for the roads taken, in euros"""
    unknown_fare: Flag = False
    """It takes a ferry whose fare is not known, and not counted"""
    climb_m: Amount = 0.0
    descent_m: Amount = 0.0
    heights_m: Entries[Number] = ()
    """At equal steps from end to end. Empty if the router has none"""
    shape: Annotated[str, AfterValidator(_check_shape)]
    """An encoded polyline, with five decimals"""
    date: datetime.date
    """The day on which it was measured"""

    @cached_property
    def km(self) -> float:
        """The length driven."""
        return sum(km for _, km in self.km_by_speed)

    @property
    def query(self) -> RoadQuery:
        """The question that it answers."""
        return RoadQuery(self.start, self.end, self.toll_free, self.avoids_ferries)
