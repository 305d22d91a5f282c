"""Places, stations and the roads between them."""

from collections.abc import Mapping
from functools import cache, cached_property
from itertools import chain
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, Field, Strict, model_validator

from evplanner.model.base import (
    LARGEST,
    Amount,
    Curve,
    Entries,
    Flag,
    FrozenModel,
    NodeId,
    Number,
    Plug,
    Positive,
    at_most,
)
from evplanner.model.measured_road import (
    MAX_MEASURED_ROADS,
    EstimateCorrection,
    MeasuredRoad,
    Position,
    RoadQuery,
)
from evplanner.model.tariffs import MAX_TARIFFS, PricePeriods, Tariff
from evplanner.model.validation import FieldError, quoted, suggestion

if TYPE_CHECKING:
    import networkx as nx

MAX_NODES = 200_000
MAX_LINKS = 1_000_000
MAX_CHARGERS = 100

PlaneKm = Annotated[Number, Field(ge=-LARGEST, le=LARGEST)]


@cache
def _check_time_zone(name: str) -> str:
    try:
        return name and ZoneInfo(name).key
    except (KeyError, OSError, ValueError):
        raise ValueError(f'must be a zone such as "Europe/Paris", not {quoted(name)}') from None


class Charger(FrozenModel):
    """One way to charge at a station. Its own prices are those that anybody pays."""

    power_kw: Positive
    price_per_kwh: Amount = 0.0
    price_per_minute: Amount = 0.0
    """For each minute plugged in"""
    session_fee: Amount = 0.0
    charging_curve: Curve = ()
    plugs: Entries[Plug] = ()
    """The plugs on offer; with none listed, every car fits"""
    ac: Flag = False
    """Alternating current, so the car's AC limit applies"""
    price_assumed: Flag = False
    """The price is a guess"""
    power_assumed: Flag = False
    """The power is a guess"""
    price_periods: PricePeriods = ()
    tariffs: Annotated[Entries[Tariff], Field(max_length=MAX_TARIFFS)] = ()
    """Other prices on offer. The cheapest that applies to the car is paid"""
    tesla_only: Flag = False
    customers_only: Flag = False
    """Meant for customers, guests or a dealer's clients"""

    def cost(self, energy_kwh: float, plugged_h: float) -> float:
        """The price of one session at the charger's own prices, outside any price period."""
        metered = energy_kwh * self.price_per_kwh + plugged_h * 60 * self.price_per_minute
        return metered + self.session_fee


class Node(FrozenModel):
    """A place. With chargers, it is a station."""

    id: NodeId
    name: str = ""
    x: PlaneKm | None = None
    """Kilometres east on a plane"""
    y: PlaneKm | None = None
    """Kilometres north on a plane"""
    lat: Annotated[Number, Field(ge=-90, le=90)] | None = None
    lon: Annotated[Number, Field(ge=-180, le=180)] | None = None
    wait_h: Amount = 0.0
    """Time that a stop takes before charging begins"""
    detour_km: Amount = 0.0
    """Extra driving that a stop takes, all of it before charging"""
    chargers: Annotated[Entries[Charger], Field(max_length=MAX_CHARGERS)] = ()
    operator: str = ""
    illustrative: Flag = False
    """Made up for an example: no such station is known to exist"""
    elevation_m: Annotated[Number, Field(ge=-1000, le=10_000)] | None = None
    time_zone: Annotated[str, AfterValidator(_check_time_zone)] = ""
    """An IANA name. Without it, the origin's"""
    address: str = ""
    stalls: Annotated[int, Strict(), Field(ge=1, le=LARGEST)] | None = None
    """How many cars can charge at once"""
    opening_hours: str = ""
    """As the source words them. They are shown, and not planned with"""

    @property
    def label(self) -> str:
        """What users call it."""
        return self.name or self.id

    @property
    def position(self) -> Position | None:
        """Its latitude and longitude, if it lies on the globe."""
        return None if self.lat is None or self.lon is None else (self.lat, self.lon)

    def model_post_init(self, _: Any) -> None:
        if (self.x is None) != (self.y is None):
            raise ValueError("x and y go together: give both or neither")
        if (self.lat is None) != (self.lon is None):
            raise ValueError("lat and lon go together: give both or neither")


class Link(FrozenModel):
    """A road from one node to another. A ferry has 0 km, `extra_h` and a `toll`."""

    start: NodeId = Field(validation_alias="from", serialization_alias="from")
    end: NodeId = Field(validation_alias="to", serialization_alias="to")
    km: Amount
    two_way: Flag = False
    speed_kmh: Positive | None = None
    """The speed at which it is always driven. Without it, the cruising speed"""
    limit_kmh: Positive | None = None
    """The cruising speed is cut to this"""
    toll: Amount = 0.0
    extra_h: Amount = 0.0
    km_estimated: Flag = False
    """The length comes from the positions of the nodes, and follows them in the editor"""

    @property
    def key(self) -> tuple[str, str]:
        """What tells this link from the others of its network."""
        return self.start, self.end

    @property
    def directions(self) -> tuple[tuple[str, str], ...]:
        """The (from, to) pairs in which it can be driven."""
        return (self.key, (self.end, self.start)) if self.two_way else (self.key,)

    @property
    def is_ferry(self) -> bool:
        """Whether it takes time but no driving."""
        return self.km == 0 and self.extra_h > 0

    def drive_h(self, vehicle_speed_kmh: float) -> float:
        """The time from one end to the other, at a cruising speed."""
        limited_kmh = min(vehicle_speed_kmh, self.limit_kmh or vehicle_speed_kmh)
        return self.km / (self.speed_kmh or limited_kmh) + self.extra_h

    @model_validator(mode="before")
    @classmethod
    def _default_ferry_length(cls, fields: Any) -> Any:
        # Only a crossing may leave its length out: on a road, that is a slip and not 0 km.
        return {"km": 0.0} | fields if isinstance(fields, dict) and "extra_h" in fields else fields


class Network(FrozenModel):
    """The nodes, and the roads that join them."""

    roads: Literal["links", "straight", "highways"] = "links"
    """Only the listed links, or also straight lines or highways between any two nodes"""
    road_factor: Positive = 1.0
    """Multiplies the length of a straight road"""
    nodes: Annotated[Entries[Node], Field(max_length=MAX_NODES), at_most(MAX_NODES)] = ()
    links: Annotated[Entries[Link], Field(max_length=MAX_LINKS), at_most(MAX_LINKS)] = ()
    measured_roads: Annotated[Entries[MeasuredRoad], Field(max_length=MAX_MEASURED_ROADS)] = ()
    """A router's answers, which replace the estimates between the nodes at their ends"""
    correction: EstimateCorrection | None = None

    @cached_property
    def index_of(self) -> Mapping[str, int]:
        """Each node's position in `nodes`, by its id."""
        return {node.id: index for index, node in enumerate(self.nodes)}

    @cached_property
    def link_between(self) -> Mapping[tuple[str, str], Link]:
        """The link that can be driven from one node to another, by their ids."""
        forwards = {(link.start, link.end): link for link in self.links}
        return forwards | {(link.end, link.start): link for link in self.links if link.two_way}

    @cached_property
    def measured_road_for(self) -> Mapping[RoadQuery, MeasuredRoad]:
        """The measured roads, by the question that each answers."""
        return {road.query: road for road in self.measured_roads}

    @cached_property
    def geographic(self) -> bool:
        """Whether any node lies on the globe, so that the network belongs on a map."""
        return any(node.lat is not None for node in self.nodes)

    def replace(self, **changes: Any) -> Self:
        """As for any part, but what was measured goes when it no longer holds.

        A measured road goes when the node at one of its ends moves or goes. The correction goes
        with the last of them, or when roads are estimated in another way.
        """
        network = self._replace_fields(**changes)
        if network.measured_roads and "nodes" in changes:
            positions = {node.position for node in network.nodes}
            kept = [road for road in network.measured_roads if {road.start, road.end} <= positions]
            if len(kept) < len(network.measured_roads):
                network = network._replace_fields(measured_roads=kept)
        same_estimates = (network.roads, network.road_factor) == (self.roads, self.road_factor)
        if network.correction and not (network.measured_roads and same_estimates):
            network = network._replace_fields(correction=None)
        return network

    def _replace_fields(self, **changes: Any) -> Self:
        """While the same links join the same nodes, they are not checked again."""
        links = changes["links"] = tuple(changes.get("links", self.links))
        if (link_between := self._link_between_with(links)) is not None:
            unlinked = super().replace(**changes | {"links": ()})
            if unlinked.index_of.keys() >= self.index_of.keys():
                return unlinked.model_copy(update={"links": links, "link_between": link_between})
        return super().replace(**changes)

    def _link_between_with(self, links: tuple[Any, ...]) -> Mapping[tuple[str, str], Link] | None:
        """None, unless each link can be driven as the one in its place could."""
        if links is self.links:
            return self.link_between
        if len(links) != len(self.links):
            return None
        changed: dict[tuple[str, str], Link] = {}
        for old, new in zip(self.links, links, strict=True):
            if new is not old:
                if not isinstance(new, Link) or new.directions != old.directions:
                    return None
                changed |= dict.fromkeys(new.directions, new)
        return {**self.link_between, **changed}

    def node(self, node_id: str) -> Node:
        """The node with this id."""
        return self.nodes[self.index_of[node_id]]

    def to_networkx(self) -> "nx.DiGraph":
        """A graph with every field as an attribute. A two-way link is an edge each way."""
        from evplanner.model.networkx_graphs import to_graph  # slow to load

        return to_graph(self)

    @staticmethod
    def from_networkx(graph: "nx.Graph", *, ignore_unknown: bool = False) -> "Network":
        """The network of a graph whose attributes are fields of `Node` and `Link`.

        Raises `InputError` for a bad value and, unless `ignore_unknown`, for any other attribute.
        """
        from evplanner.model.networkx_graphs import from_graph  # slow to load

        return from_graph(graph, ignore_unknown)

    def unknown_node(self, node_id: str) -> str:
        """The message for an id that no node has."""
        return f"no node has the id {quoted(node_id)}{suggestion(node_id, list(self.index_of))}"

    def model_post_init(self, _: Any) -> None:
        # Every edit comes through here, so the slow search for the place runs only after a fault.
        if len(self.index_of) < len(self.nodes):
            self._raise_for_duplicate_id()
        directions = len(self.links) + sum(link.two_way for link in self.links)
        ends = set(chain.from_iterable(self.link_between))
        loops = any(start == end for start, end in self.link_between)
        if loops or len(self.link_between) < directions or not ends <= self.index_of.keys():
            self._raise_for_bad_link()

    def _raise_for_duplicate_id(self) -> None:
        for index, node in enumerate(self.nodes):
            if (other := self.index_of[node.id]) != index:
                cause = f"duplicate id {quoted(node.id)}: nodes[{index}] has it already"
                raise FieldError(("nodes", other, "id"), cause)

    def _raise_for_bad_link(self) -> None:
        known = self.index_of
        taken = set()
        for index, link in enumerate(self.links):
            for key, node_id in ("from", link.start), ("to", link.end):
                if node_id not in known:
                    raise FieldError(("links", index, key), self.unknown_node(node_id))
            if link.start == link.end:
                raise FieldError(("links", index), "a link must join two different nodes")
            for start, end in link.directions:
                if (start, end) in taken:
                    cause = f"another link already leads from {quoted(start)} to {quoted(end)}"
                    raise FieldError(("links", index), cause)
                taken.add((start, end))
