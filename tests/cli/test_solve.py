import json
import re
import subprocess
import sys
from dataclasses import replace

import pytest

from evplanner import save_trip
from evplanner.cli import main, solve
from evplanner.cli.front_table import front_table
from evplanner.model import driving
from evplanner.model.front import Front
from tests.fronts import crowded_front, drive, sketch, two_speeds
from tests.support import link, make_trip, segment_trip, station


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run_on(*words, trip=None):
        save_trip(trip or segment_trip(), "trip.json")
        return main(["solve", "trip.json", *words]), *capsys.readouterr()

    return run_on


def test_the_table_shows_the_plans_and_their_slide(run):
    status, out, _ = run()
    assert status == 0
    assert out.startswith("S to D: 2 plans · exact\n")
    assert [" ".join(line.split()) for line in out.splitlines()[4:7]] == [
        "6 h 36 €22.00 2 fastest cheaper A; B",
        "7 h 12 €17.50 36 min €4.50 2 balanced both A; B",
        "7 h 48 €13.00 1 h 12 €9.00 2 cheapest faster A; B",
    ]


def test_the_table_leaves_out_a_plan_that_a_neighbour_almost_dominates():
    table = front_table(sketch((5, 40), (5.1, 39.99999), (6, 30), (9, 29), segments=[(1, 2)]))
    rows = table.splitlines()[4:7]
    assert [row[:6] for row in rows] == ["5 h 00", "6 h 00", "9 h 00"]
    assert [row.endswith("faster") for row in rows] == [False, True, False]


def rival_stops(*names):
    """A plan by a dear station, and one by a cheap one. Both go on by a third."""
    prices = {"A": (100, 0.6), "B": (20, 0.1), "C": (100, 0.5)}
    nodes = [station(id_, *prices[id_], name=name) for id_, name in zip(prices, names, strict=True)]
    links = [link(*ends, 200) for ends in ("SA", "SB", "AC", "BC", "CD")]
    trip = make_trip([{"id": "S"}, *nodes, {"id": "D"}], links)
    plans = (drive(trip, "SACD", A=0.8, C=0.8), drive(trip, "SBCD", B=0.8, C=0.8))
    return Front(trip, "exact", "exact", plans)


def test_long_lists_of_stops_give_way_to_their_changes_and_the_picks_in_full():
    last = "Saint-Parres-aux-Tertres, Grand Est, France"
    lines = front_table(rival_stops("Riom, France", "Roye, France", last)).splitlines()
    assert lines[3].endswith("Change of stops")
    assert lines[5].endswith("  +Roye -Riom")
    assert {f"Fastest: Riom, France; {last}", f"Cheapest: Roye, France; {last}"} <= set(lines)


def test_stations_of_one_town_are_told_apart_briefly():
    last = "Saint-Parres-aux-Tertres, Grand Est, France"
    front = rival_stops("Limburg, Germany - Nord", "Limburg, Germany - Süd", last)
    assert front_table(front).splitlines()[5].endswith("  +Limburg Süd -Limburg Nord")


@pytest.mark.parametrize("width", [72, 80, 100, 132])
def test_the_table_fits_the_terminal(width):
    front = rival_stops("A long name " * 20, "東京" * 40, "Roye")
    lines = front_table(front, width).splitlines()
    assert max(map(len, lines)) <= width
    assert len(lines[5]) + lines[5].count("東") + lines[5].count("京") <= width


@pytest.mark.parametrize(
    ("words", "time_h", "cost"),
    [
        (["--pick", "fastest"], 6.6, 22),
        (["--pick", "cheapest"], 7.8, 13),
        ([], 7.2, 17.5),
        (["--max-cost", "19"], 7.0, 19),
        (["--max-time", "7.4"], 7.4, 16),
    ],
)
def test_the_pick_is_exported_while_the_output_is_the_front_alone(
    run, tmp_path, words, time_h, cost
):
    status, out, _ = run("--json", "-o", "route.json", *words)
    plan = json.loads((tmp_path / "route.json").read_bytes())["plan"]
    assert (status, json.loads(out)["segments"]) == (0, [[0, 1]])
    assert (plan["time_h"], plan["cost"]) == pytest.approx((time_h, cost))


def test_a_pick_prints_its_schedule(run):
    assert "20 % to 100 % · 40.0 kWh in 2 h 00" in run("--pick", "cheapest")[1]


def test_no_stop_without_energy_is_exported_at_any_limit(run, tmp_path):
    # B is cheaper than A, and with a full battery from A it need not be used at all.
    nodes = [{"id": "S"}, station("A", 100, 0.6), station("B", 20, 0.1, wait_h=0.2), {"id": "D"}]
    trip = make_trip(nodes, [link("S", "A", 200), link("A", "B", 100), link("B", "D", 100)])
    for plan in json.loads(run("--json", trip=trip)[1])["plans"]:
        assert run("--max-time", repr(plan["time_h"]), "-o", "route.json", trip=trip)[0] == 0
        stops = json.loads((tmp_path / "route.json").read_bytes())["plan"]["stops"]
        assert min(stop["energy_kwh"] for stop in stops) > 1


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (
            ["--max-cost", "0"],
            3,
            "trip.json: No plan found costs that little: the cheapest needs €13.00",
        ),
        (["--max-time", "6"], 3, "trip.json: No plan found is that fast: the fastest needs 6 h 36"),
        (["-o", "route.docx"], 2, "route.docx: the extension must name a format: .json"),
        (["-o", "route.gpx"], 2, "route.gpx: GPX needs coordinates"),
        (["-o", "./trip.json"], 2, "is the trip itself"),
        (["-o", "nowhere/route.json"], 2, "cannot be written"),
    ],
)
def test_refusals(run, words, status, message):
    found, out, err = run(*words)
    assert (found, out) == (status, "")
    assert message in err


@pytest.mark.parametrize(
    "words", [["--max-cost", "nan"], ["--max-time", "-1"], ["--pick", "fastest", "--max-cost", "3"]]
)
def test_bad_arguments(run, words):
    with pytest.raises(SystemExit, match="2"):
        run(*words)


def test_an_unfinished_trip_is_named(run):
    status, _, err = run(trip=segment_trip(origin=None))
    assert (status, err.startswith("evplanner: trip.json: journey.origin")) == (2, True)


def test_an_impossible_trip_gets_advice(run):
    status, out, err = run(trip=segment_trip(start_soc=0.5))
    assert (status, out) == (3, "")
    assert "trip.json: No plan exists." in err
    assert "80 %" in err


@pytest.mark.parametrize(
    ("quality", "message"), [("cut_short", "stopped"), ("heuristic", "may exist")]
)
def test_a_front_with_no_plan_is_a_failure(run, monkeypatch, quality, message):
    monkeypatch.setattr(
        solve, "solve", lambda trip, *_, **__: Front(trip, "ga", quality, (), notes=("Why.",))
    )
    status, out, err = run("--json")
    assert (status, out, message in err, "Why." in err) == (1, "", True, True)


def test_a_pdf_is_made_without_qt(tmp_path):
    save_trip(segment_trip(), tmp_path / "trip.json")
    script = (
        "import sys; from evplanner.cli import main; "
        "sys.exit(main(['solve', 'trip.json', '-o', 'route.pdf']) or 'PySide6' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True, capture_output=True)
    assert (tmp_path / "route.pdf").read_bytes().startswith(b"%PDF")


def test_an_exported_route_is_solved_on_its_own_stations(run, capsys):
    assert run("--pick", "fastest", "-o", "route.json")[0] == 0
    assert main(["solve", "route.json", "--json"]) == 0
    front = json.loads(capsys.readouterr().out)
    assert [plan["cost"] for plan in front["plans"]] == pytest.approx([22, 13])
    assert "is a route (6 h 36 · €22.00 · 2 stops)" in front["notes"][-1]


@pytest.mark.parametrize(("words", "cost"), [([], 22), (["--pick", "cheapest"], 13)])
def test_a_route_is_exported_again_as_it_is_unless_a_plan_is_picked(run, tmp_path, words, cost):
    run("--pick", "fastest", "-o", "route.json")
    assert main(["solve", "route.json", "-o", "again.json", *words]) == 0
    assert json.loads((tmp_path / "again.json").read_bytes())["plan"]["cost"] == pytest.approx(cost)


def test_a_crowded_front_is_thinned_around_its_picks_unless_all_are_asked_for(run, monkeypatch):
    monkeypatch.setattr(solve, "solve", lambda *_, **__: crowded_front())
    thinned = run()[1]
    rows = [line for line in thinned.splitlines() if "km/h" in line]
    assert 15 <= len(rows) <= 35
    assert all(any(pick in row for row in rows) for pick in ("fastest", "balanced", "cheapest"))
    assert ("600 plans" in thinned, "--all lists every one" in thinned) == (True, True)
    assert run("--all")[1].count("km/h") == 600


def test_the_table_and_the_schedule_give_speeds_in_either_unit(run, monkeypatch):
    monkeypatch.setattr(solve, "solve", lambda *_, **__: two_speeds())
    out = run("--pick", "cheapest")[1]
    assert re.search(r"100 km/h +fastest.*\n.* 80 km/h", out)
    assert "↓ 200 km · 2 h 30 · drive at 80 · 31 kWh" in out
    assert "↓ 124 mi · 2 h 30 · drive at 50 mph" in run("--pick", "cheapest", "--miles")[1]


def test_an_unproven_front_says_how_to_ask_for_the_proof():
    unproven = front_table(replace(two_speeds(), quality="heuristic"))
    assert unproven.startswith("S to D: 2 plans · the best found\n")
    assert "--set prove=true" in unproven
    assert "prove" not in front_table(two_speeds())


def test_speeds_that_are_round_in_mph_are_printed_in_mph(run):
    trip = segment_trip(speeds_kmh=driving.speed_steps(60 * 1.609344, miles=True, count=2))
    assert "60 mph" in run(trip=trip)[1]
    assert "97 km/h" in run("--no-miles", trip=trip)[1]
