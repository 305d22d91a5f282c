"""Any valid trip, however absurd its numbers, gets a front or a clear refusal."""

import json
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from evplanner.cli import main
from evplanner.model.base import LARGEST
from tests.fuzzing import fuzz
from tests.support import link, station, trip_data

AMOUNTS = st.sampled_from([0, 5e-324, 1e-12, 0.001, 1e4, LARGEST])
POSITIVE = st.sampled_from([0.001, 1e4, LARGEST])
SHARES = st.sampled_from([0, 5e-324, 1e-12, 0.5, 1 - 1e-12, 1])
CURVES = st.tuples(st.sampled_from([5e-324, 1e-12, 0.5, 1 - 1e-12]), POSITIVE, POSITIVE).map(
    lambda drawn: [drawn[:2], (1, drawn[2])]
)
FIELDS = {
    "vehicle": dict.fromkeys(["battery_kwh", "consumption_kwh_per_100km", "speed_kmh"], POSITIVE)
    | {"charging_curve": CURVES},
    "journey": dict.fromkeys(["start_soc", "reserve_soc", "arrival_soc"], SHARES)
    | dict.fromkeys(["max_extra_h", "extra_stop_h"], AMOUNTS)
    | {
        "via": AMOUNTS.map(lambda stay_h: [{"node": "B", "stay_h": stay_h}]),
        "departure": st.sampled_from([datetime.min, datetime.max]).map(datetime.isoformat),
    },
    "node": dict.fromkeys(["wait_h", "detour_km"], AMOUNTS),
    "charger": dict.fromkeys(["price_per_kwh", "price_per_minute", "session_fee"], AMOUNTS)
    | {"power_kw": POSITIVE, "charging_curve": CURVES},
    "link": dict.fromkeys(["km", "toll", "extra_h"], AMOUNTS) | {"speed_kmh": POSITIVE},
}


@st.composite
def extreme_trips(draw):
    stations = [station("A", 20, 0.2), station("B", 100, 0.5)]
    links = [link(*ends, km, two_way=True) for ends, km in (("SA", 200), ("AB", 100), ("BD", 200))]
    data = trip_data([{"id": "S"}, *stations, {"id": "D"}], links)
    parts = {
        "vehicle": [data["vehicle"]],
        "journey": [data["journey"]],
        "node": stations,
        "charger": [node["chargers"][0] for node in stations],
        "link": links,
    }
    places = [(kind, key) for kind, fields in FIELDS.items() for key in fields]
    for kind, key in draw(st.lists(st.sampled_from(places), min_size=1, max_size=5)):
        parts[kind][draw(st.integers(0, len(parts[kind]) - 1))][key] = draw(FIELDS[kind][key])
    return data


def outcome(folder, capsys, data, *words):
    (path := folder / "trip.json").write_text(json.dumps(data))
    status = main(["solve", str(path), *map(str, words)])
    out, err = capsys.readouterr()
    assert bool(out) == (status == 0)
    assert not {"nan", "inf"} & set(out.replace("€", " ").split())
    return status, err


@fuzz(150)
@given(extreme_trips(), st.sampled_from(["json", "csv", "txt"]))
def test_the_exact_method(user_folder, capsys, data, kind):
    status, err = outcome(user_folder, capsys, data, "-o", user_folder / f"route.{kind}")
    assert status in (0, 2, 3), err


@pytest.mark.slow
@pytest.mark.parametrize("method", ["epsilon", "minlp", "ga", "pso"])
@fuzz(12)
@given(data=extreme_trips())
def test_the_published_methods(user_folder, capsys, method, data):
    brief = ["points=3"] if method in ("epsilon", "minlp") else ["epochs=5", "weights=2"]
    words = ["--method", method, "--time-limit", 30, *(f"--set={each}" for each in brief)]
    assert "unexpectedly" not in outcome(user_folder, capsys, data, *words)[1]
