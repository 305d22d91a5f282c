"""A charging site as its source describes it, before any choice of tariff, currency or default.

The station library stores a `Price` and an `Outlet` as a list of its fields. So a new field goes
at the end, with a default.
"""

from typing import NamedTuple

from evplanner.model.base import Amount, Plug, Positive

CLOSED = "closed"
PLANNED = "planned or being built"
PRIVATE = "private"
OTHER_FUEL = "for another fuel"
NOT_FOR_CARS = "not for cars"
NO_POSITION = "without a usable position"
NO_USABLE_PLUG = "with only plugs that cars do not have"
TOO_LARGE = "drawn as a large area or a line"


class Skip(Exception):
    """A row is left out. The reason reads well after a count: "12 closed"."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


class Price(NamedTuple):
    """What charging costs, and for whom and when.

    An outlet's prices with the same `tariff` and `name` make one tariff. Of those, the first
    that holds at an hour counts.
    """

    currency: str  # a code, a sign that several currencies share, or empty for the local one
    per_kwh: Amount = 0.0
    per_minute: Amount = 0.0
    per_session: Amount = 0.0
    tariff: str = ""  # "tesla" for Teslas, "other" for all other cars, or empty for everybody
    from_h: float = 0.0  # on the local clock
    to_h: float = 24.0
    partial: bool = False  # the source says more than this price can hold
    name: str = ""  # of the tariff, where an outlet has several for the same cars

    @property
    def amounts(self) -> tuple[float, float, float]:
        """For a kWh, a minute and a session."""
        return self.per_kwh, self.per_minute, self.per_session

    def holds_at(self, hour: float) -> bool:
        """Whether the hour lies in its span, which may run past midnight."""
        span_h = (self.to_h - self.from_h) % 24 or 24
        return (hour - self.from_h) % 24 < span_h


class Outlet(NamedTuple):
    """One way to charge. None, and an empty tuple, mean that the source does not say."""

    plug: Plug | None = None
    power_kw: Positive | None = None
    ac: bool | None = None  # False is direct current, for which the source gave evidence
    prices: tuple[Price, ...] = ()
    tesla_only: bool | None = None
    household: bool = False  # fed from an ordinary socket, so its power is low even if unstated
    customers_only: bool = False  # for a business's customers, a hotel's guests, a dealer's clients


class Site(NamedTuple):
    """One record of one source. Without outlets, it is a plain place.

    None and an empty text mean that the source does not say.
    """

    source: str
    key: str  # the same whenever the source lists this record
    name: str = ""
    operator: str = ""  # the charging network, where the source tells it from the owner
    lat: float | None = None
    lon: float | None = None
    outlets: tuple[Outlet, ...] = ()
    dated: str = ""  # in ISO form; of two records with one key, the later counts
    # Only the user's own tables have these five.
    node_id: str = ""
    x: float | None = None
    y: float | None = None
    wait_h: float | None = None
    detour_km: float = 0.0

    address: str = ""  # on one line
    stalls: int | None = None  # how many cars can charge at once
    opening_hours: str = ""  # in the source's words
    country: str = ""  # ISO 3166 alpha-2, such as "DE"
    prices_dated: str = ""  # the day on which the source last knew its prices, as "2026-07-24"
