import json
from pathlib import Path

import jsonschema
import pytest

from evplanner.files.exports import export_route, front_json, records
from evplanner.files.exports.itinerary import Itinerary
from evplanner.files.exports.route_file import route_from_dict, route_to_dict
from evplanner.files.json_file import read_json
from evplanner.locations import RESOURCES
from evplanner.model.errors import InputError
from evplanner.model.plan import Stop
from tests.fronts import alone, busy_day, drive, segment_front
from tests.support import make_trip, station


def published(name):
    return read_json(RESOURCES / "schemas" / f"{name}.schema.json")


@pytest.mark.parametrize(
    ("name", "record"), [("route", records.RouteFile), ("front", records.FrontFile)]
)
def test_the_published_schemas_are_current(name, record):
    jsonschema.Draft202012Validator.check_schema(published(name))
    assert published(name) == records.schema(record), (
        "renew it with python -m evplanner.files.exports.records"
    )


def test_the_schemas_describe_every_field_of_a_stop():
    assert tuple(records.StopRecord.model_fields) == Stop._fields


def test_a_route_can_be_read_without_its_trip(tmp_path):
    export_route(busy_day(departure="2027-07-01T08:30"), tmp_path / "route.json")
    route = read_json(tmp_path / "route.json")
    jsonschema.validate(route, published("route"))
    [stop] = route["plan"]["stops"]
    assert (stop["name"], stop["lat"], stop["lon"]) == ("<b>A&B</b>", 50.8, 5.6)
    assert (stop["arrive_at"], stop["price_assumed"]) == ("2027-07-01T10:06:00", True)
    assert stop["backup"] == {"node": "spare", "name": "=Spare", "km": 75, "reachable": True}
    assert route["plan"]["cost"] == pytest.approx(7 + 20 * 0.4 + 24 * 0.1 + 1)
    assert (route["vehicle"]["battery_kwh"], route["units"]["cost"]) == (50, "EUR")
    assert [node["id"] for node in route["network"]["nodes"]] == ["S", "A", "V", "D", "spare"]


def test_the_front_meets_its_schema_and_a_broken_one_does_not():
    front = segment_front()
    data = json.loads(front_json(front))
    assert data == front.to_dict()
    jsonschema.validate(data, published("front"))
    del data["plans"][0]["stops"][0]["departure_soc"]
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(data, published("front"))


def straight_drive():
    places = [{"id": "S", "x": 0, "y": 0}, {"id": "D", "x": 300, "y": 0}]
    stations = [station(name, 50, 0.3, x=150, y=y) for name, y in (("A", 20), ("B", 25), ("C", 60))]
    trip = make_trip([*places, *stations], roads="straight", avoid=["B"])
    return alone(trip, drive(trip, "SAD", A=0.7))


def blend():
    front = segment_front()
    return Itinerary(front, front.at(0.37)).annotated()


@pytest.mark.parametrize("make", [busy_day, straight_drive, blend])
def test_a_route_opens_again_as_exactly_the_same_plan(make):
    itinerary = make()
    front = route_from_dict(json.loads(json.dumps(route_to_dict(itinerary))), "route.json")
    assert front.plans == (itinerary.plan,)
    assert Itinerary(front, front.plans[0]).annotated().rows == itinerary.rows


def test_the_credits_of_the_stations_travel_with_a_route():
    day = busy_day()
    trip = day.trip.replace(meta={"stations": {"credits": ["A register, CC BY"]}, "private": 1})
    route = route_to_dict(alone(trip, day.plan))
    reopened = route_from_dict(route, "route.json")
    assert Itinerary(reopened, reopened.plans[0]).credits == ["A register, CC BY"]
    assert "private" not in json.dumps(route)


def test_an_index_written_with_a_point_is_read_as_its_schema_allows():
    route = route_to_dict(day := busy_day())
    route["plan"]["stops"][0]["path_index"] = 1.0
    assert route_from_dict(route, "route.json").plans == (day.plan,)


def assert_holds(new, old):
    """Every key and value of the old JSON data is in the new."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert_holds(new[key], value)
    elif isinstance(old, list):
        for new_entry, old_entry in zip(new, old, strict=True):
            assert_holds(new_entry, old_entry)
    else:
        assert new == pytest.approx(old)


@pytest.mark.parametrize("name", ["route-v1.json", "route-v1-highways.json"])
def test_a_released_route_opens_whole_and_is_exported_again_as_it_was(name):
    released = read_json(Path(__file__).with_name(name))
    jsonschema.validate(released, published("route"))
    front = route_from_dict(released, name)
    again = route_to_dict(Itinerary(front, front.plans[0]).annotated())
    # Both are worked out afresh: the wording of caveats and the map's roads may change.
    del released["caveats"]
    for stop in released["plan"]["stops"]:
        del stop["backup"]["km"]
    assert_holds(again, released)


def test_a_released_front_meets_the_schema_and_is_part_of_todays():
    released = read_json(Path(__file__).with_name("front-v1.json"))
    jsonschema.validate(released, published("front"))
    assert_holds(json.loads(front_json(segment_front())), released)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda r: r.update(version=2), "version: the route has the newer format version 2"),
        (lambda r: r.pop("plan"), "plan: is missing"),
        (lambda r: r["plan"]["stops"][0].update(departure_soc=80), "for 80 % write 0.8"),
        (lambda r: r["plan"]["stops"][0].update(departure_soc=0.4), "below the reserve"),
        (lambda r: r["plan"]["stops"][0].update(charger=3), "no usable charger"),
        (lambda r: r["plan"]["legs"][0].update(to="X"), r"plan.legs\[0\].to: no node"),
        (lambda r: r["plan"]["legs"].pop(), "do not lead from the origin"),
        (lambda r: r["vehicle"].update(batery_kwh=1), 'did you mean "battery_kwh"'),
        (lambda r: r["journey"].update(origin="X"), "journey.origin: no node"),
    ],
)
def test_a_damaged_route_is_refused_with_the_place_and_cause(damage, message):
    route = route_to_dict(busy_day())
    damage(route)
    with pytest.raises(InputError, match=rf"^route\.json: .*{message}"):
        route_from_dict(route, "route.json")
