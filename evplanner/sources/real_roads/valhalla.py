"""A client of the Valhalla routing service, within the usage policy of its public server."""

import json
from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, Field, ValidationError

from evplanner.geo import polylines
from evplanner.geo.arcs import Floats
from evplanner.model.errors import InputError
from evplanner.model.measured_road import RoadQuery
from evplanner.sources.download import DownloadError, Request, download
from evplanner.sources.progress import Reporter

PUBLIC_URL = "https://valhalla1.openstreetmap.de"
SERVICE = "The router"
# The public server allows one request a second, and asks each application to name itself.
SPACING_S = 1.0
CLIENT_ID = "evplanner"
TIMEOUT_S = 30.0

HEIGHT_STEP_M = 200
# A place further than this from any road is an error, and not quietly moved there.
MAX_SNAP_M = 5000
# A server with default limits traces up to 200 km and 16,000 points at a time.
MAX_TRACE_KM = 190.0
MAX_TRACE_POINTS = 15_000

_SHAPE_DECIMALS = 6
_EDGE_ATTRIBUTES = ["edge.length", "edge.speed", "edge.toll", "edge.use"]
_NO_ROAD_BETWEEN = "no road joins them"
_TOO_FAR = "they lie further apart than it allows"
_CAUSES = {  # by Valhalla's error code
    154: _TOO_FAR,
    170: _NO_ROAD_BETWEEN,
    171: f"it knows no road within {MAX_SNAP_M / 1000:g} km of one of them",
    442: _NO_ROAD_BETWEEN,
}

Figure = Annotated[float, Field(ge=0, le=1e7)]
Reply = TypeVar("Reply", bound=BaseModel)


class RefusedError(InputError):
    """The router understood a request, and says why it has no answer."""


class RequestLimitError(Exception):
    """All the allowed requests have been made."""


class Maneuver(BaseModel):
    """A part of a route, from one turn to the next."""

    km: Figure = Field(alias="length")
    time_s: Figure = Field(alias="time")
    begin_shape_index: int = Field(ge=0)
    end_shape_index: int = Field(ge=0)
    toll: bool = False  # on some of it, at least
    ferry: bool = False


class RouteLeg(BaseModel):
    """The router's road between two positions."""

    maneuvers: list[Maneuver] = Field(min_length=1)
    shape: str
    heights_m: list[float | None] = Field([], alias="elevation")  # one each `HEIGHT_STEP_M`

    @cached_property
    def points(self) -> Floats:
        """The shape, as rows of latitude and longitude."""
        return polylines.decoded(self.shape, _SHAPE_DECIMALS)

    @cached_property
    def km_along(self) -> Floats:
        """How far along the shape each of its points lies."""
        return polylines.km_along(self.points)

    def span_km(self, maneuver: Maneuver) -> list[float]:
        """How far along the shape a maneuver begins and ends."""
        return self.km_along[[maneuver.begin_shape_index, maneuver.end_shape_index]].tolist()

    def model_post_init(self, _: Any) -> None:
        last = max(max(each.begin_shape_index, each.end_shape_index) for each in self.maneuvers)
        try:
            is_whole = len(self.points) > max(last, 1) and (abs(self.points) <= (90, 180)).all()
        except IndexError:
            is_whole = False
        if not is_whole:
            raise ValueError("the shape is damaged")


class TracedEdge(BaseModel):
    """A stretch of road between two junctions."""

    km: Figure = Field(alias="length")
    speed_kmh: float = Field(alias="speed", gt=0, default=1.0)
    toll: bool = False
    use: str = "road"

    @property
    def is_shuttle(self) -> bool:
        """Whether a train carries the car."""
        return self.use == "rail-ferry"


class _RouteLegs(BaseModel):
    legs: list[RouteLeg] = Field(min_length=1)


class _RouteReply(BaseModel):
    trip: _RouteLegs


class _TraceReply(BaseModel):
    edges: list[TracedEdge]


class Valhalla:
    """One server.

    Its methods raise `RefusedError`, `DownloadError`, `RequestLimitError` or `Cancelled`.
    """

    def __init__(self, url: str, max_requests: int, reporter: Reporter) -> None:
        self.max_requests = max_requests
        self.requests = 0
        self._url = url.strip().rstrip("/")
        # The caller's own messages say more than a download's.
        self._reporter = Reporter(cancel=reporter.cancel)

    @property
    def may_ask(self) -> bool:
        """Whether any of the allowed requests is left."""
        return self.requests < self.max_requests

    def route(self, query: RoadQuery) -> RouteLeg:
        """The fastest road for a car. Tolls and ferries are avoided only where that is possible."""
        options = {}
        if query.toll_free:
            options["use_tolls"] = 0
        if query.avoids_ferries:
            options["use_ferry"] = 0
        request = {
            "locations": [
                {"lat": lat, "lon": lon, "search_cutoff": MAX_SNAP_M}
                for lat, lon in (query.start, query.end)
            ],
            "costing_options": {"auto": options},
            "directions_type": "maneuvers",
            "elevation_interval": HEIGHT_STEP_M,
        }
        return self._ask("route", request, _RouteReply).trip.legs[0]

    def trace(self, points: Floats) -> list[TracedEdge]:
        """The edges under a part of a route's shape, in order."""
        request = {
            "encoded_polyline": polylines.encoded(points, _SHAPE_DECIMALS),
            "shape_match": "walk_or_snap",
            "filters": {"action": "include", "attributes": _EDGE_ATTRIBUTES},
        }
        return self._ask("trace_attributes", request, _TraceReply).edges

    def _ask(self, action: str, fields: Mapping[str, Any], reply_type: type[Reply]) -> Reply:
        if not self.may_ask:
            raise RequestLimitError
        request = Request(
            SERVICE,
            f"{self._url}/{action}",
            json={"costing": "auto", "units": "kilometers", **fields},
            headers={"X-Client-Id": CLIENT_ID},
            timeout_s=TIMEOUT_S,
            spacing_s=SPACING_S,
            explains_refusal=True,
            retries=False,
        )
        self.requests += 1
        body = download(request, self._reporter)
        try:
            return reply_type.model_validate_json(body)
        except ValidationError:
            raise _refusal(body) from None


def _refusal(body: bytes) -> InputError:
    try:
        reply = json.loads(body)
        code = int(reply["error_code"])
        words = " ".join(str(reply["error"]).split())[:120]
    except (ValueError, LookupError, TypeError, OverflowError, RecursionError):
        return DownloadError(f"{SERVICE}: its reply is not a Valhalla server's; check its address")
    return RefusedError(_CAUSES.get(code, f"it refused the request ({words}, error {code})"))
