"""The shapes of the route and front files. Run this module to renew their JSON Schemas.

A reader must ignore keys that it does not know: later releases may add some.
"""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, NaiveDatetime

from evplanner.files.json_file import write_json
from evplanner.locations import RESOURCES
from evplanner.model.base import Flag, NodeId, Number, Share
from evplanner.model.front import Quality
from evplanner.model.journey import Journey
from evplanner.model.network import Network
from evplanner.model.tariffs import Card
from evplanner.model.vehicle import Vehicle

Index = Annotated[int, Field(ge=0)]
Total = Annotated[Number, Field(ge=0, le=1e18)]


class Record(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)


class LegRecord(Record):
    """One step of the path."""

    start: NodeId = Field(alias="from")
    end: NodeId = Field(alias="to")
    km: Total
    drive_h: Total
    toll: Total = 0.0
    estimated: Flag = False
    """The length is a guess"""
    energy_kwh: Total | None = None
    cruise_kmh: Total | None = None
    """The car goes slower where the road is slower"""
    climb_m: Total = 0.0
    descent_m: Total = 0.0
    toll_free: Flag = False
    """It goes round the tolls of the fastest road between its ends"""


class StopRecord(Record):
    """A charging stop."""

    node: NodeId
    path_index: Index
    charger: Index
    """An index into the node's chargers"""
    arrival_soc: Share
    """The share of the battery that is left after the detour"""
    departure_soc: Share
    energy_kwh: Total
    detour_km: Total
    detour_h: Total
    wait_h: Total
    extra_h: Total
    """The journey's allowance for each stop"""
    charge_h: Total
    cost: Total
    price_assumed: Flag
    power_assumed: Flag
    illustrative: Flag
    """The station is made up"""
    detour_kwh: Total = 0.0
    price_per_kwh: Total = 0.0
    """As paid, at the hour of plugging in"""
    tariff: str = ""
    """The name of the tariff or card; empty for the charger's own prices"""
    overlap_h: Total = 0.0
    """Of the wait and the charging with a stay at the same place"""


class StayRecord(Record):
    """Time spent at a via point."""

    node: NodeId
    path_index: Index
    stay_h: Total


class PlanRecord(Record):
    """A route and its charging schedule, unrounded."""

    time_h: Total
    cost: Total
    distance_km: Total
    """Detours included"""
    arrival_soc: Share
    path: list[NodeId]
    legs: list[LegRecord]
    stops: Sequence[StopRecord]
    stays: list[StayRecord]


class FrontFile(Record):
    """Every plan of a trip that no other dominates in time and cost."""

    format: Literal["evplanner-front"]
    version: Literal[1]
    method: str
    currency: str
    quality: Quality
    tolerance_h: Total | None
    """See `tolerance_cost`; null where nothing is proven"""
    tolerance_cost: Total | None = None
    """For any plan, the front has one at most `tolerance_h` slower and this much dearer"""
    notes: list[str]
    plans: list[PlanRecord]
    """From fastest to cheapest"""
    segments: list[tuple[Index, Index]]
    """Pairs of plans between which every blend of the departure charges is a real plan"""


class BackupRecord(Record):
    """The nearest other usable station."""

    node: NodeId
    name: str
    km: Total
    reachable: Flag
    """The stop's arrival charge gets there, if need be on the reserve"""


class RouteStopRecord(StopRecord):
    """A charging stop with its place and its times."""

    name: str
    lat: Number | None = None
    lon: Number | None = None
    x: Number | None = None
    y: Number | None = None
    operator: str = ""
    address: str = ""
    stalls: Index | None = None
    opening_hours: str = ""
    time_zone: str = ""
    """An IANA name. Without it, the origin's"""
    power_kw: Total
    arrive_h: Total
    """Since the departure"""
    leave_h: Total
    arrive_at: NaiveDatetime | None = None
    """On the clock of the stop's time zone"""
    leave_at: NaiveDatetime | None = None
    backup: BackupRecord | None = None


class RoutePlanRecord(PlanRecord):
    """A route and its charging schedule, unrounded."""

    stops: Sequence[RouteStopRecord]


class RouteFile(Record):
    """One plan, with the part of its trip that it uses."""

    format: Literal["evplanner-route"]
    version: Literal[1]
    name: str = ""
    currency: Annotated[str, Field(min_length=1)]
    units: dict[str, str]
    caveats: list[str] = []
    """What in the plan is a guess"""
    vignettes: list[str] = []
    """The countries whose vignette the route needs. The plan's cost leaves them out"""
    credits: list[str] = []
    """The sources of the stations and roads"""
    plan: RoutePlanRecord
    vehicle: Vehicle
    cards: list[Card] = []
    journey: Journey
    network: Network
    """The nodes and links of the route, and those that lead to each stop's backup"""


def schema(record: type[Record]) -> dict[str, Any]:
    """The JSON Schema of a file."""
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **record.model_json_schema()}


if __name__ == "__main__":
    for name, record in (("route", RouteFile), ("front", FrontFile)):
        write_json(RESOURCES / "schemas" / f"{name}.schema.json", schema(record))
