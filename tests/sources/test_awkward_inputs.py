"""The shared files in the shapes of real station lists, through `evplanner new`."""

import json

import pytest

import evplanner
from evplanner.cli import main
from tests.support import SHARED, needs_shared

FOLDER = SHARED / "awkward-inputs"
EXPECTED = json.loads((FOLDER / "expected.json").read_bytes()) if FOLDER.exists() else {}


@needs_shared
@pytest.mark.parametrize("name", EXPECTED or ["absent"])
def test_each_stations_strongest_charger(name, tmp_path):
    expected, path = EXPECTED[name], tmp_path / "trip.json"
    assert main(["new", *expected["ends"], "--stations", str(FOLDER / name), "-o", str(path)]) == 0
    stations = [node.chargers for node in evplanner.load_trip(path).network.nodes if node.chargers]
    strongest = [max(chargers, key=lambda each: each.power_kw) for chargers in stations]
    found = [f"{each.power_kw:.0f} {'AC' if each.ac else 'DC'}" for each in strongest]
    assert len(found) == len(expected["stations"])
    if "any" not in expected["stations"]:
        assert sorted(found) == sorted(expected["stations"])
