import copy
import errno
import json
import os
from pathlib import Path

import jsonschema
import pytest
from hypothesis import given
from hypothesis import strategies as st

from evplanner import InputError, Trip, load_trip, save_trip, solve
from evplanner.files import disk
from evplanner.files.trip_file import trip_from_dict, trip_schema, trip_to_dict
from evplanner.locations import EXAMPLES, RESOURCES
from evplanner.model.journey import Journey, Via
from evplanner.model.measured_road import MeasuredRoad
from evplanner.model.network import Charger, Link, Network, Node
from evplanner.model.tariffs import Card, PricePeriod, Tariff
from evplanner.model.vehicle import Vehicle
from tests.fuzzing import fuzz

VERSION_1 = Path(__file__).parent / "fixtures" / "trip-v1.json"
TEXT = VERSION_1.read_text(encoding="utf-8")
DATA = json.loads(TEXT)
ALL_KEYS = json.loads(VERSION_1.with_name("trip-v1-all-keys.json").read_text(encoding="utf-8"))
DELETE = object()


def changed(place, value):
    data = holder = copy.deepcopy(DATA)
    *steps, last = (int(step) if step.isdigit() else step for step in place.split("."))
    for step in steps:
        holder = holder[step]
    if value is DELETE:
        del holder[last]
    else:
        holder[last] = value
    return data


def places(data, prefix=""):
    keys = data if isinstance(data, dict) else range(len(data)) if isinstance(data, list) else ()
    for key in keys:
        yield f"{prefix}{key}"
        yield from places(data[key], f"{prefix}{key}.")


def refusal(tmp_path, content):
    path = tmp_path / "my trip.json"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    with pytest.raises(InputError) as error:
        load_trip(path)
    message = str(error.value)
    assert message.startswith(f"{path}: ")
    assert "\n" not in message
    return message.removeprefix(f"{path}: ")


def test_version_1_opens_whole_and_saves_unchanged(tmp_path):
    trip = load_trip(VERSION_1)
    save_trip(trip, tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text(encoding="utf-8")) == DATA
    assert solve(trip).plans[0].stays == (("zürich", 1, 1.5),)


def test_every_key_is_saved_as_it_was_read():
    assert trip_to_dict(trip_from_dict(ALL_KEYS, "trip")) == ALL_KEYS


def test_the_newest_fixture_uses_every_field():
    used = {place.rpartition(".")[2] for place in places(ALL_KEYS)}
    parts = (Vehicle, Journey, Via, Network, Node, Charger, Link, Card, Tariff, PricePeriod)
    for model in (Trip, *parts, MeasuredRoad):
        assert {
            field.validation_alias or name for name, field in model.model_fields.items()
        } <= used


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le"]
)
def test_any_unicode_encoding_reads_the_same(tmp_path, encoding):
    path = tmp_path / "trip.json"
    path.write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    assert load_trip(path) == load_trip(VERSION_1)


@pytest.mark.parametrize(
    ("place", "value", "message"),
    [
        (
            "journey.start_soc",
            80,
            "journey.start_soc: must be a share from 0 to 1; for 80 % write 0.8",
        ),
        (
            "journey.reserve_soc",
            0.95,
            "journey.reserve_soc: the reserve (95 %) is above the maximum",
        ),
        (
            "journey.origin",
            "hoem",
            'journey.origin: no node has the id "hoem"; did you mean "home"?',
        ),
        ("journey.via.0.node", "x", 'journey.via[0].node: no node has the id "x"'),
        ("journey.departure", "01.07.2027", 'such as "2027-07-01T08:30", not "01.07.2027"'),
        ("journey.departure", 830, "journey.departure: must be a date and time such as"),
        ("vehicle.Battery_kWh", 1, 'unknown key "Battery_kWh"; did you mean "battery_kwh"?'),
        ("vehicle.battery_kwh", DELETE, "vehicle.battery_kwh: is missing"),
        (
            "vehicle.battery_kwh",
            float("nan"),
            "vehicle.battery_kwh: must be a finite number, not NaN",
        ),
        ("vehicle.battery_kwh", "80", 'vehicle.battery_kwh: must be a number, not "80"'),
        ("vehicle.battery_kwh", True, "vehicle.battery_kwh: must be a number, not true"),
        ("vehicle.speed_kmh", 0, "vehicle.speed_kmh: must be at least 0.001, not 0"),
        ("vehicle.charging_curve.0.0", 50, "charging_curve[0][0]: must be a share from 0 to 1"),
        ("vehicle.charging_curve.1.0", 0.9, "the last band must end at 1, not at 0.9"),
        ("vehicle.charging_curve.1.0", 0.4, "band 2 ends at 0.4, which is not above 0.5"),
        ("vehicle.charging_curve", [[1, 50]] * 201, "too many entries; the limit is 200"),
        ("network.links.0.km", -3, 'links[0] ("zürich" to "lake").km: must not be negative'),
        ("network.links.0.to", "sea", '.to: no node has the id "sea"'),
        ("network.links.0.to", "zürich", "a link must join two different nodes"),
        ("network.links.0.start", "home", 'unknown key "start"'),
        (
            "network.nodes.2.id",
            "home",
            'nodes[2] ("home").id: duplicate id "home": nodes[0] has it',
        ),
        ("network.nodes.2.lon", DELETE, 'nodes[2] ("depot"): lat and lon go together'),
        ("network.nodes.2.lat", 146.9, '("depot").lat: must be at most 90, not 146.9'),
        ("network.nodes.2.chargers.0.price_kwh", 1, 'did you mean "price_per_kwh"?'),
        ("network.roads", "roads", "network.roads: must be 'links', 'straight' or 'highways'"),
        ("version", 2, "version: the file has the newer format version 2"),
        ("format", "evplanner-front", 'format: is "evplanner-front", but a trip has'),
    ],
)
def test_a_bad_value_is_named_with_its_place(tmp_path, place, value, message):
    assert message in refusal(tmp_path, json.dumps(changed(place, value)))


def test_a_misspelt_key_is_blamed_rather_than_the_one_it_leaves_missing(tmp_path):
    message = refusal(tmp_path, TEXT.replace('"battery_kwh"', '"batery_kwh"'))
    assert message == 'vehicle.batery_kwh: unknown key "batery_kwh"; did you mean "battery_kwh"?'


def test_a_link_against_a_two_way_one_is_refused(tmp_path):
    links = [*DATA["network"]["links"], {"from": "lake", "to": "zürich", "km": 1}]
    message = refusal(tmp_path, json.dumps(changed("network.links", links)))
    assert message.endswith('another link already leads from "lake" to "zürich"')


@pytest.mark.parametrize("typed", ["chf", " CHF ", "CHF.", "ＣＨＦ"])
def test_a_currency_reads_the_same_however_it_is_typed(typed):
    assert trip_from_dict(changed("currency", typed), "trip").currency == "CHF"


def test_only_a_crossing_may_leave_out_its_length(tmp_path):
    ferry = trip_from_dict(changed("network.links.0.km", DELETE), "trip")
    assert ferry.network.links[0].km == 0
    road = changed("network.links.0", {"from": "home", "to": "lake"})
    assert refusal(tmp_path, json.dumps(road)).endswith("km: is missing")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("[]", "is not a trip file"),
        (TEXT[:200], "not valid JSON"),
        ('{\n"a": 1,\n}', "not valid JSON: a comma must not stand before }"),
        ("{\n// note\n}", "line 2, column 1: not valid JSON: comments are not allowed"),
        ('{"a": 0,8}', "a number needs a decimal point"),
        ("{“a”: 1}", "text needs plain double quotes"),
        ('{"km": 1, "km": 2}', 'the key "km" stands twice in one object: 1 and 2'),
        ("[" * 100_000, "is nested more than 64 levels deep"),
        ("[" * 65 + "]" * 65, "is nested more than 64 levels deep"),
        ("1" * 5000, "too many digits"),
        (TEXT.encode("cp1252"), "line 21: the text is in an unknown encoding"),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_a_broken_file_says_why(tmp_path, content, message):
    assert message in refusal(tmp_path, content)


def test_a_missing_or_oversized_file_says_so(tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"none\.json: cannot be read"):
        load_trip(tmp_path / "none.json")
    monkeypatch.setattr(disk, "MAX_FILE_MB", 1)
    assert refusal(tmp_path, " " * (2**20 + 1)) == "is larger than the limit of 1 MB"


def test_a_full_disk_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    path = tmp_path / "trip.json"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"trip\.json: cannot be written: No space left"):
        save_trip(load_trip(VERSION_1), path)
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]


def test_an_unfinished_trip_is_saved_but_not_solved(tmp_path):
    save_trip(trip_from_dict(changed("journey", {}), "trip"), tmp_path / "draft.json")
    with pytest.raises(InputError, match="has no origin yet"):
        solve(load_trip(tmp_path / "draft.json"))


def test_the_published_schema_is_current_and_fits_the_examples():
    schema = json.loads((RESOURCES / "schemas" / "trip.schema.json").read_text(encoding="utf-8"))
    assert schema == trip_schema(), "run: python packaging/write_trip_schema.py"
    for path in (VERSION_1, *EXAMPLES.glob("*.json")):
        jsonschema.validate(json.loads(path.read_text(encoding="utf-8")), schema)
    for place, value in ("journey.start_soc", 80), ("network.links.0.km", -1), ("colour", "red"):
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate(changed(place, value), schema)


JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=4), inner, max_size=3)
    ),
    max_leaves=5,
)


@fuzz(400)
@given(
    st.sampled_from([p for p in places(DATA) if not p.startswith("meta")]),
    JSON_VALUES | st.just(DELETE),
)
def test_a_fuzzed_value_is_refused_clearly_or_survives_saving(place, value):
    try:
        trip = trip_from_dict(changed(place, value), "fuzzed.json")
    except InputError as error:
        assert str(error).startswith("fuzzed.json: ")
    else:
        assert trip_from_dict(json.loads(json.dumps(trip_to_dict(trip))), "again") == trip


@fuzz(100)
@given(st.integers(0, len(TEXT)), st.integers(0, 20), st.binary(max_size=8))
def test_fuzzed_bytes_are_refused_clearly_or_survive_saving(user_folder, start, length, others):
    content, path = TEXT.encode(), user_folder / "fuzzed.json"
    path.write_bytes(content[:start] + others + content[start + length :])
    try:
        trip = load_trip(path)
    except InputError as error:
        assert str(error).startswith(f"{path}: ")
    else:
        save_trip(trip, path)
        assert load_trip(path) == trip
