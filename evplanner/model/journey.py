"""Where the driver wants to go, and on what terms."""

from datetime import datetime
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, NaiveDatetime

from evplanner.model.base import Amount, Entries, Flag, FrozenModel, NodeId, Number, Positive, Share
from evplanner.model.validation import FieldError, quoted

MAX_VIA_POINTS = 200
MAX_SPEEDS = 12


def _read_moment(value: Any) -> Any:
    # Pydantic alone would read a number as seconds since 1970.
    try:
        return value if isinstance(value, datetime) else datetime.fromisoformat(value.strip())
    except (AttributeError, ValueError):
        example = '"2027-07-01T08:30"'
        raise ValueError(
            f"must be a date and time such as {example}, not {quoted(value)}"
        ) from None


class Via(FrozenModel):
    """A node that the route must pass."""

    node: NodeId
    stay_h: Amount = 0.0
    charge_during_stay: Flag = False
    """Waiting and charging here overlap the stay, so that only the longer of the two counts"""
    leave_soc: Share = 0.0
    """The least charge with which the car leaves"""


class Journey(FrozenModel):
    """The ends of the trip, and the limits that every plan keeps."""

    origin: NodeId | None = None
    """May be missing while the network is being drawn"""
    destination: NodeId | None = None
    """May be missing while the network is being drawn"""
    via: Annotated[Entries[Via], Field(max_length=MAX_VIA_POINTS)] = ()
    start_soc: Share = 1.0
    reserve_soc: Share = 0.0
    """The charge never falls below this"""
    arrival_soc: Share = 0.0
    """The least charge at the end"""
    max_soc: Share = 1.0
    """No stop charges beyond this"""
    max_extra_h: Amount | None = None
    """Drops plans that are more than this much slower than the fastest"""
    departure: Annotated[NaiveDatetime, BeforeValidator(_read_moment)] | None = None
    """Local date and time at the origin"""
    extra_stop_h: Amount = 0.0
    """Added to every stop, so that plans with fewer stops come out ahead"""
    avoid: Entries[NodeId] = ()
    """Stations at which the car must not stop"""
    min_power_kw: Amount = 0.0
    """Weaker chargers are not used"""
    operators: Entries[str] = ()
    """Only these operators' stations are used; with none listed, all are"""
    customer_chargers: Flag = False
    """Also use chargers that are meant for customers, guests or a dealer's clients"""
    min_charge_soc: Share = 0.0
    """Every stop adds at least this share of the battery"""
    speeds_kmh: Annotated[Entries[Positive], Field(max_length=MAX_SPEEDS)] = ()
    """The cruising speeds to choose from, one for each drive; with none listed, the vehicle's"""
    temperature_c: Annotated[Number, Field(ge=-50, le=60)] | None = None
    """Outside. Without it, the weather is mild"""
    headwind_kmh: Annotated[Number, Field(ge=-150, le=150)] = 0.0
    """A tailwind is negative"""
    extra_load_kg: Annotated[Number, Field(ge=0, le=50_000)] = 0.0
    """Passengers, luggage and any trailer"""
    extra_drag: Annotated[Number, Field(ge=0, le=10)] = 0.0
    """The air drag of a roof box or trailer, as a share of the car's own"""
    avoid_tolls: Flag = False
    avoid_ferries: Flag = False

    @property
    def final_soc(self) -> float:
        """The least charge that the car may end with."""
        return max(self.arrival_soc, self.reserve_soc)

    def model_post_init(self, _: Any) -> None:
        if self.reserve_soc > self.max_soc:
            raise FieldError(
                ("reserve_soc",),
                f"the reserve ({self.reserve_soc * 100:g} %) is above "
                f"the maximum charge ({self.max_soc * 100:g} %)",
            )
