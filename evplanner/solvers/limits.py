"""Which trips the published methods refuse."""

from evplanner.model.charging import usable_chargers
from evplanner.model.errors import InputError
from evplanner.model.trip import Trip

MAX_STATIONS = 150
MAX_ROADS = 10_000


class MethodRefusedError(InputError):
    """The chosen method cannot take a trip that the exact method can."""


def refuse_above(limit: int, count: int, things: str, method: str) -> None:
    """Raise `MethodRefusedError` if a count is over its limit."""
    if count > limit:
        raise MethodRefusedError(
            f"The network is too large for the {method} method, which takes up to {limit:,} "
            f"{things}. Use the exact method."
        )


def refuse_large(trip: Trip, method: str) -> None:
    """Refuse a network that can be seen to be too large without finding its roads."""
    network = trip.network
    if network.roads != "links":
        refuse_above(MAX_STATIONS, len(network.nodes), "stations and places", method)
    refuse_above(MAX_ROADS, len(network.links), "roads", method)
    stations = [node for node in network.nodes if usable_chargers(trip, node)]
    refuse_above(MAX_STATIONS, len(stations), "stations", method)
