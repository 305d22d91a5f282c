"""GraphML, as a table of nodes and a table of links."""

import re
import warnings
from typing import Any
from xml.etree.ElementTree import ParseError

from evplanner.model.errors import InputError
from evplanner.sources.tables import cells
from evplanner.sources.tables.records import records_table
from evplanner.sources.tables.table import Table

MAX_GRAPHML_MB = 64  # The whole document is held as a tree, at many times its size.


def is_graphml(text: str) -> bool:
    """Whether an XML text is GraphML."""
    return bool(re.search(r"<(\w+:)?graphml\b", text[:10_000]))


def graphml_tables(text: str, name: str) -> list[Table]:
    """The nodes, and the edges if there are any."""
    graph = _parse(text, name)
    nodes = [
        graph.graph.get("node_default", {}) | _with_y_upwards(fields) | {"id": node}
        for node, fields in graph.nodes(data=True)
    ]
    direction = {"two_way": not graph.is_directed()}
    edges = [
        direction | graph.graph.get("edge_default", {}) | fields | {"from": start, "to": end}
        for start, end, fields in graph.edges(data=True)
    ]
    if "crs" in graph.graph:  # OSMnx gives lengths in metres.
        edges = [{k.replace("length", "length_m"): v for k, v in edge.items()} for edge in edges]
    parts = {"nodes": nodes, "edges": edges}
    return [
        records_table(f"{name}, {part}", records, of_graph=True, decimal_mark=".")
        for part, records in parts.items()
        if records
    ]


def _parse(text: str, name: str) -> Any:
    if "<!ENTITY" in text:
        raise InputError(f"{name}: declares XML entities, which GraphML has no use for")
    if len(text) > MAX_GRAPHML_MB * 2**20:
        raise InputError(f"{name}: is larger than the limit of {MAX_GRAPHML_MB} MB for GraphML")
    import networkx

    try:
        with warnings.catch_warnings(action="ignore"):
            # The text is decoded already, whatever encoding it declares.
            return networkx.parse_graphml(re.sub(r"^\s*<\?xml.*?\?>", "", text))
    except ParseError as error:
        raise InputError(f"{name}: line {error.position[0]}: not valid XML") from None
    except Exception as error:  # networkx lets out whatever converting a value raises.
        raise InputError(f"{name}: not valid GraphML: {cells.text(str(error))[:200]}") from None


def _with_y_upwards(fields: dict[str, Any]) -> dict[str, Any]:
    """yEd, which gives every node a shape, counts y downwards."""
    y = cells.number(fields.get("y"))
    return fields | {"y": -y} if "shape_type" in fields and y is not None else fields
