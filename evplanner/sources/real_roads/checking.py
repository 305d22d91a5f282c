"""Measures the chosen plan's roads and solves again, until that plan is measured throughout."""

from collections.abc import Callable
from typing import NamedTuple

from evplanner.geo.measured import measured_road, road_query
from evplanner.model import edits
from evplanner.model.choosing import SelectionRule
from evplanner.model.errors import InputError, NoPlanError, PlannerError
from evplanner.model.front import Front
from evplanner.model.measured_road import MeasuredRoad, RoadQuery
from evplanner.model.plan import Leg, Plan
from evplanner.model.trip import Trip
from evplanner.model.validation import quoted
from evplanner.sources.progress import NO_REPORTER, Reporter
from evplanner.sources.real_roads.correction import correction_from
from evplanner.sources.real_roads.measuring import measure_road
from evplanner.sources.real_roads.valhalla import RefusedError, RequestLimitError, Valhalla

MAX_REQUESTS = 150


class RoadCheck(NamedTuple):
    """What came of checking a plan on real roads."""

    old_trip: Trip
    old_plan: Plan
    trip: Trip  # with the measured roads
    front: Front | None  # None if no plan exists on them
    plan: Plan | None  # the one now chosen
    no_plan_error: NoPlanError | None
    requests: int


def unmeasured_legs(trip: Trip, plan: Plan) -> dict[RoadQuery, Leg]:
    """The plan's estimated legs that a router could measure, by what it would be asked."""
    legs = {}
    for leg in plan.legs:
        query = road_query(trip, leg.start, leg.end, leg.toll_free)
        if query and leg.estimated and not measured_road(trip, leg.start, leg.end, leg.toll_free):
            legs[query] = leg
    return legs


def why_nothing_to_measure(trip: Trip, plan: Plan) -> str:
    """A sentence for a plan that has no `unmeasured_legs`."""
    if any(trip.network.node(node_id).position is None for node_id in plan.path):
        return "A router needs the latitude and longitude of each place, which this trip lacks."
    return "Every road of this plan has been measured already, or has a length that you gave."


def check_on_real_roads(
    trip: Trip,
    plan: Plan,
    choose: SelectionRule,
    solve: Callable[[Trip], Front],
    router_url: str,
    max_requests: int = MAX_REQUESTS,
    reporter: Reporter = NO_REPORTER,
) -> RoadCheck:
    """Measure a plan of a trip, and each plan that `choose` then picks in its place.

    It ends when the pick has no estimated leg that could be measured, when no plan is left, or
    after `max_requests`. Raises `InputError` if the router fails or finds no road, and `Cancelled`.
    """
    router = Valhalla(router_url, max_requests, reporter)
    check = RoadCheck(trip, plan, trip, None, plan, no_plan_error=None, requests=0)
    asked: list[Leg] = []
    while check.plan and router.may_ask and (legs := unmeasured_legs(check.trip, check.plan)):
        roads = _measure_legs(router, check.trip, legs, reporter)
        measured = _with_roads(check.trip, roads)
        asked += legs.values()
        measured = edits.change_network(measured, correction=correction_from(measured, asked))
        check = check._replace(requests=router.requests)
        reporter.report("Solving again with the measured roads")
        try:
            front = _solve_corrected(measured, solve)
        except NoPlanError as error:
            uncorrected = edits.change_network(measured, correction=None)
            return check._replace(trip=uncorrected, front=None, plan=None, no_plan_error=error)
        reporter.check()
        if not front.plans:
            raise PlannerError("The method found no plan on the measured roads.")
        check = check._replace(trip=front.trip, front=front, plan=front.at(choose(front)))
    return check


def _solve_corrected(trip: Trip, solve: Callable[[Trip], Front]) -> Front:
    """A correction is a guess, so it is dropped if it leaves no plan."""
    try:
        return solve(trip)
    except NoPlanError:
        if trip.network.correction is None:
            raise
    return solve(edits.change_network(trip, correction=None))


def _measure_legs(
    router: Valhalla, trip: Trip, legs: dict[RoadQuery, Leg], reporter: Reporter
) -> list[MeasuredRoad]:
    """As many of the legs as the remaining requests allow."""
    roads = []
    for done, (query, leg) in enumerate(legs.items()):
        start, end = (trip.network.node(each).label for each in (leg.start, leg.end))
        count = f"{router.requests} of at most {router.max_requests} requests made"
        reporter.report(f"Measuring {start} to {end} ({count})", done / len(legs))
        try:
            road = measure_road(router, query, leg)
            roads.append(road)
            # With a toll that the estimate missed, the front has no way round it yet.
            is_link = (leg.start, leg.end) in trip.network.link_between
            has_new_toll = road.toll_eur and not (leg.toll or query.toll_free or is_link)
            if has_new_toll:
                roads.append(measure_road(router, query._replace(toll_free=True), leg))
        except RequestLimitError:
            break
        except RefusedError as error:
            raise InputError(
                f"The router found no road from {quoted(start)} to {quoted(end)}: {error}"
            ) from None
    return roads


def _with_roads(trip: Trip, roads: list[MeasuredRoad]) -> Trip:
    answers = {**trip.network.measured_road_for, **{road.query: road for road in roads}}
    return edits.change_network(trip, measured_roads=tuple(answers.values()))
