"""A whole trip: a car, a journey and a network."""

import unicodedata
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from evplanner.model.base import Entries, FrozenModel
from evplanner.model.journey import Journey
from evplanner.model.network import Network
from evplanner.model.tariffs import MAX_CARDS, Card
from evplanner.model.validation import FieldError, Location
from evplanner.model.vehicle import Vehicle


def _normalise_code(currency: str) -> str:
    if not (code := unicodedata.normalize("NFKC", currency).strip(" .").upper()):
        raise ValueError('must be a code such as "EUR"')
    return code


class Trip(FrozenModel):
    """Everything that a solver needs, and all that a trip file holds."""

    format: Literal["evplanner-trip"] = "evplanner-trip"
    version: Literal[1] = 1
    name: str = ""
    currency: Annotated[str, Field(min_length=1), AfterValidator(_normalise_code)] = "EUR"
    """The ISO 4217 code of every price, fee and toll"""
    vehicle: Vehicle
    journey: Journey = Journey()
    network: Network = Network()
    cards: Annotated[Entries[Card], Field(max_length=MAX_CARDS)] = ()
    """The driver's charging cards"""
    meta: dict[str, Any] = Field(default_factory=dict)
    """Free-form, and kept on saving"""

    def model_post_init(self, _: Any) -> None:
        journey = self.journey
        named: list[tuple[Location, str | None]] = [
            (("origin",), journey.origin),
            (("destination",), journey.destination),
            *((("via", index, "node"), via.node) for index, via in enumerate(journey.via)),
            *((("avoid", index), node_id) for index, node_id in enumerate(journey.avoid)),
        ]
        for location, node_id in named:
            if node_id is not None and node_id not in self.network.index_of:
                raise FieldError(("journey", *location), self.network.unknown_node(node_id))
