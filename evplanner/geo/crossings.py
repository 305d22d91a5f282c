"""The tunnels, ferries and toll bridges of the built-in map."""

from typing import NamedTuple

from evplanner.geo import map_files
from evplanner.geo.arcs import Flags, Floats, Indices
from evplanner.model.errors import InputError
from evplanner.model.validation import quoted


class Crossing(NamedTuple):
    """A ferry, shuttle, bridge or tunnel. Its time and fare are typical for a car, not a quote."""

    name: str
    hours: float  # on board and at the terminal; 0 where the car drives
    fare: float
    currency: str = "EUR"


class Crossings:
    """The crossings that take time or cost money. Each array has a row for each."""

    def __init__(self, table: map_files.Table) -> None:
        self.edges: Indices = table["edge"]  # in the highway graph
        self.ends: Floats = table["ends"] / map_files.UNITS_PER_DEGREE  # two points each
        self.carries: Flags = table["minutes"] > 0  # whether the car is carried, not driven
        self.is_ferry: Flags = table["ferry"]
        self.carried_ends: Floats = self.ends[self.carries]
        columns = (table[key].tolist() for key in ("edge", "name", "minutes", "cents"))
        self.on_edge = {
            edge: Crossing(name, minutes / 60, cents / 100)
            for edge, name, minutes, cents in zip(*columns, strict=True)
        }
        # The rates go with the map, so that a trip costs the same on every machine.
        self.per_euro: dict[str, float] = dict(
            zip(table["currency"].tolist(), table["per euro"].tolist(), strict=True)
        )


def toll_exchange_rate(currency: str) -> float:
    """What a euro of tolls or fares comes to in a trip's currency, or an `InputError`."""
    per_euro = crossings().per_euro
    if currency not in per_euro:
        raise InputError(
            f"currency: there is no exchange rate for {quoted(currency)}, so tolls and "
            f"fares cannot be given in it; use one of {', '.join(per_euro)}"
        )
    return per_euro[currency]


@map_files.once
def crossings() -> Crossings:
    """The crossings of the built-in map."""
    return Crossings(map_files.read("crossings"))
