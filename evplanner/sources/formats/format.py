"""What each source's module provides."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from evplanner.sources.prices import read_prices
from evplanner.sources.site import NO_POSITION, NO_USABLE_PLUG, Outlet, Site, Skip
from evplanner.sources.tables.table import Row, Table


@dataclass(frozen=True)
class Format:
    """One known source."""

    source: str  # begins the ids of its stations, and is kept in libraries: never change it
    title: str
    credit: str
    detects: Callable[[Table], bool]
    # Raises `Skip` for a row that is left out. Without it, rows are read by their columns.
    site: Callable[[Row], Site] | None = None
    key: Callable[[Row], str] = lambda row: ""  # the source's own id for a row, if it has one
    rows: Callable[[Table], Iterable[Row]] = lambda table: table.rows()
    stalls_add_up: bool = False  # each of a site's rows counts only its own stalls


def site_at(
    position: tuple[float, float] | None,
    name: str,
    operator: str,
    outlets: Iterable[Outlet],
    **details: Any,
) -> Site:
    """A site on the globe, which gets its source and key later. `details` are its other fields."""
    if position is None:
        raise Skip(NO_POSITION)
    distinct = tuple(dict.fromkeys(outlets))
    if not distinct:
        raise Skip(NO_USABLE_PLUG)
    if not any(outlet.prices for outlet in distinct):
        details.pop("prices_dated", None)
    return Site("", "", name, operator, *position, distinct, **details)


def with_prices(outlets: Iterable[Outlet], text: str, currency: str = "") -> Iterable[Outlet]:
    """The outlets, each with the prices that a text gives for its current."""
    if not text:
        return outlets
    return [o._replace(prices=read_prices(text, currency, o.ac is not False)) for o in outlets]
