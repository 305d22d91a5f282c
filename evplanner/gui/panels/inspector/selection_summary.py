"""What the selected nodes, chargers and links have in common."""

from collections.abc import Sequence
from itertools import repeat, zip_longest
from operator import attrgetter, ne
from typing import Any, Generic, TypeVar

from evplanner.gui.document import Selection
from evplanner.gui.fields import MIXED
from evplanner.model.base import FrozenModel
from evplanner.model.network import Charger, Network

Part = TypeVar("Part", bound=FrozenModel)


class PartGroup(Generic[Part]):
    """Parts of one kind, and for each field the value that they share, or `MIXED`."""

    def __init__(self, parts: Sequence[Part]) -> None:
        self.parts = parts
        fields = type(parts[0]).model_fields if parts else ()
        self.values = {field: _common_value(parts, field) for field in fields}


class SelectionSummary:
    """Making one reads every selected part, so a large one is made in the background."""

    def __init__(self, network: Network, selection: Selection) -> None:
        self._network = network
        self._selection = selection
        nodes = list(map(network.node, selection.nodes))
        self.nodes = PartGroup(nodes)
        self.links = PartGroup(selection.links_in(network))
        # The first charger of each station that has one, then the second, and so on.
        self.chargers: list[PartGroup[Charger]] = [
            PartGroup([charger for charger in chargers if charger is not None])
            for chargers in zip_longest(*(node.chargers for node in nodes))
        ]

    @property
    def station_count(self) -> int:
        """How many of the nodes have a charger."""
        return len(self.chargers[0].parts) if self.chargers else 0

    def describes(self, network: Network, selection: Selection) -> bool:
        """Whether it was made for exactly these."""
        return network is self._network and selection is self._selection


def _common_value(parts: Sequence[Any], field: str) -> Any:
    values = map(attrgetter(field), parts)
    first = next(values)
    return MIXED if any(map(ne, values, repeat(first))) else first
