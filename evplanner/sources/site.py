"""A charging site as its source describes it, before any choice of tariff, currency or default."""

from typing import NamedTuple

from evplanner.model.base import Amount, Plug, Positive

CLOSED = "closed"
PLANNED = "planned or being built"
PRIVATE = "private"
OTHER_FUEL = "for another fuel"
NOT_FOR_CARS = "not for cars"
NO_POSITION = "without a usable position"


class Skip(Exception):
    """A row is left out. The reason reads well after a count: "12 closed"."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


class Price(NamedTuple):
    """What charging costs, and for whom and when."""

    currency: str  # a code, a sign that several currencies share, or empty for the local one
    per_kwh: Amount = 0.0
    per_minute: Amount = 0.0
    per_session: Amount = 0.0
    tariff: str = ""  # as in `Options.tariff`; empty for everybody
    from_h: float = 0.0
    to_h: float = 24.0
    partial: bool = False  # the source says more than this price can hold

    @property
    def amounts(self) -> tuple[float, float, float]:
        """For a kWh, a minute and a session."""
        return self.per_kwh, self.per_minute, self.per_session

    def holds_at(self, hour: float) -> bool:
        """Whether the hour lies in its span, which may run past midnight."""
        return (hour - self.from_h) % 24 < ((self.to_h - self.from_h) % 24 or 24)


class Outlet(NamedTuple):
    """One way to charge. None, and an empty tuple, mean that the source does not say."""

    plug: Plug | None = None
    power_kw: Positive | None = None
    ac: bool = False
    prices: tuple[Price, ...] = ()
    tesla_only: bool | None = None
    household: bool = False  # fed from an ordinary socket, so its power is low even if unstated


class Site(NamedTuple):
    """One record of one source. Without outlets, it is a plain place."""

    source: str
    key: str  # the same whenever the source lists this record
    name: str = ""
    operator: str = ""
    lat: float | None = None
    lon: float | None = None
    outlets: tuple[Outlet, ...] = ()
    dated: str = ""  # in ISO form; of two records with one key, the later counts
    # Only the user's own tables have the rest.
    node_id: str = ""
    x: float | None = None
    y: float | None = None
    wait_h: float | None = None
    detour_km: float = 0.0
