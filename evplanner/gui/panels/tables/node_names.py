"""Nodes by the names that people give them in cells."""

import functools
from collections import defaultdict

from evplanner.model.errors import InputError
from evplanner.model.network import Network
from evplanner.model.validation import quoted, suggestion
from evplanner.model.words import plain_words


@functools.lru_cache(maxsize=1 << 17)  # A filter asks for every name again at each key press.
def search_key(text: str) -> str:
    """The text as it is sorted and searched: in lower case, without accents or punctuation."""
    return " ".join(plain_words(text))


class NodeNames:
    """Finds a network's nodes by id, or by name in any letter case."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._ids: dict[str, list[str]] = defaultdict(list)
        for node in network.nodes:
            self._ids[node.label.casefold()].append(node.id)

    def find(self, name: str) -> str | None:
        """The id of the node with this name, if there is one."""
        ids = self._ids.get(name.casefold(), [])
        if len(ids) > 1:
            raise InputError(f"{len(ids):,} places are called {quoted(name)}; give the id instead")
        return ids[0] if ids else None

    def resolve(self, text: str) -> str:
        """The id of the node that an id or a name stands for."""
        if node_id := text if text in self._network.index_of else self.find(text):
            return node_id
        labels = [node.label for node in self._network.nodes]
        raise InputError(f"no place is called {quoted(text)}{suggestion(text, labels)}")

    def reference(self, node_id: str) -> str:
        """The node's name, or its id where `resolve` could not tell it by name."""
        label = self._network.node(node_id).label
        unique = len(self._ids[label.casefold()]) == 1 and label not in self._network.index_of
        return label if unique else node_id
