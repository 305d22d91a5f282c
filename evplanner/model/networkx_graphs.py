"""A network as a networkx graph, and back. Attributes are the model's fields, whatever they are."""

from typing import Any

import networkx as nx
from pydantic import BaseModel, ValidationError

from evplanner.model.errors import InputError
from evplanner.model.network import Link, Network, Node
from evplanner.model.validation import describe

# A graph keeps neither the order of its edges nor which two are one link, so edges say both.
LINK_INDEX = "link_index"
REVERSED = "reversed"

_Attributes = dict[str, Any]


def to_graph(network: Network) -> nx.DiGraph:
    """The nodes, and an edge for each direction in which a link can be driven."""
    graph = nx.DiGraph(**_attributes(network, "nodes", "links"))
    graph.add_nodes_from((node.id, _attributes(node, "id")) for node in network.nodes)
    for index, link in enumerate(network.links):
        attributes = _attributes(link, "start", "end", "two_way") | {LINK_INDEX: index}
        graph.add_edge(link.start, link.end, **attributes)
        if link.two_way:
            graph.add_edge(link.end, link.start, **attributes, **{REVERSED: True})
    return graph


def from_graph(graph: nx.Graph, ignore_unknown: bool) -> Network:
    """The network of a graph from `to_graph`, or of any other with the same attributes."""
    if not isinstance(graph, nx.Graph):
        raise InputError(f"a networkx graph is needed, not a {type(graph).__name__}")
    data = _fields(graph.graph, Network, ignore_unknown=True)  # Readers put their own there.
    data["nodes"] = [
        _fields(attributes, Node, ignore_unknown) | {"id": str(node)}
        for node, attributes in graph.nodes(data=True)
    ]
    data["links"] = _links(graph, ignore_unknown)
    try:
        return Network.model_validate(data)
    except ValidationError as error:
        fault = describe(error, Network, data)
        raise InputError(f"the graph's {fault.place}: {fault.cause}") from None


def _attributes(part: BaseModel, *excluded: str) -> _Attributes:
    """Plain data. Defaults are kept, as networkx would take a missing weight for 1."""
    fields = part.model_dump(mode="json", exclude=set(excluded))
    return {
        name: value
        for name, value in fields.items()
        if value is not None or type(part).model_fields[name].default is not None
    }


def _fields(attributes: _Attributes, model: type[BaseModel], ignore_unknown: bool) -> _Attributes:
    return {
        name: value.tolist() if hasattr(value, "tolist") else value  # from NumPy or pandas
        for name, value in attributes.items()
        if name in model.model_fields or not ignore_unknown
    }


def _links(graph: nx.Graph, ignore_unknown: bool) -> list[_Attributes]:
    """In their old order, and then the new ones. A link's two edges are joined if still alike."""

    def order(edge: tuple[Any, Any, _Attributes]) -> tuple[float, bool]:
        *_, attributes = edge
        return attributes.get(LINK_INDEX, float("inf")), attributes.get(REVERSED, False)

    links: list[_Attributes] = []
    for tail, head, attributes in sorted(graph.edges(data=True), key=order):
        own = {name: attributes[name] for name in attributes if name not in (LINK_INDEX, REVERSED)}
        link = _fields(own, Link, ignore_unknown)
        if not graph.is_directed():
            link.setdefault("two_way", True)
        forwards = link | {"from": str(head), "to": str(tail)}
        if attributes.get(REVERSED) and links and links[-1] == forwards:
            links[-1]["two_way"] = True
        else:
            links.append(link | {"from": str(tail), "to": str(head)})
    return links
