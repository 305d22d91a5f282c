import csv
import re

import pytest

from evplanner import Front, save_trip, solve
from evplanner.cli import main
from evplanner.model.plan import Charge
from evplanner.model.replay import replay
from evplanner.solvers.comparison.runner import MethodSetup, compare
from evplanner.solvers.comparison.scores import gap_h, hypervolume_share
from tests.support import link, make_trip, segment_trip


@pytest.fixture(scope="module")
def exact():
    return solve(segment_trip())


def front_of(exact, *plans):
    return Front(exact.trip, "ga", "heuristic", plans)


def test_the_hypervolume_counts_the_area_under_segments(exact):
    # Scaled, the front is the diagonal of a unit square within a square of side 1.1.
    whole = 1.1**2 - 0.5
    assert hypervolume_share(exact, exact) == 1
    assert hypervolume_share(front_of(exact, *exact.plans), exact) == pytest.approx(0.21 / whole)
    assert hypervolume_share(front_of(exact, exact.at(0.5)), exact) == pytest.approx(0.36 / whole)
    assert hypervolume_share(front_of(exact), exact) == 0


def test_the_gap_is_the_time_lost_at_the_same_cost(exact):
    # 5 kWh too many at B: 15.50 EUR in 7.85 h, where the front takes 7.4667 h.
    wasteful = replay(exact.trip, exact.plans[0].legs, [Charge(1, 0, 1.0), Charge(2, 0, 0.9)])
    assert gap_h(front_of(exact, exact.at(0.2), wasteful), exact) == pytest.approx(0.38333, 1e-4)
    assert gap_h(front_of(exact), exact) is None


def test_cancelling_skips_the_methods_that_are_still_to_run():
    seen = []
    for result in compare(
        segment_trip(), [MethodSetup("ga"), MethodSetup("pso")], cancel=lambda: bool(seen)
    ):
        seen.append(result.setup.method)
    assert seen == ["exact"]


def test_the_command_prints_the_table_and_writes_csv_and_figures(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_trip(segment_trip(reserve_soc=0.001).replace(currency="$_$"), "=trip.json")
    methods = ["--method", "minlp", "--method", "ga", "--set", "epochs=5", "--set", "weights=3"]
    assert main(["compare", "=trip.json", *methods, "--csv", "t.csv", "--figures", "out"]) == 0
    printed = capsys.readouterr().out
    assert re.search(r"^exact +100.0 % .* all \(2 points, 1 segment\) ", printed, re.MULTILINE)
    assert "minlp: The minlp method solves the published model" in printed
    with (tmp_path / "t.csv").open(encoding="utf-8-sig") as file:
        best, refused, ga = csv.DictReader(file)
    assert (best["trip"], best["hypervolume_share"], best["gap_h"]) == ("'=trip.json", "1", "0")
    assert (best["plans"], best["segments"], ga["segments"]) == ("2", "1", "0")
    assert (refused["quality"], refused["best_time_h"]) == ("refused", "")
    assert (ga["method"], ga["best_cost"]) == ("ga epochs=5 weights=3", best["best_cost"])
    assert 0.5 < float(ga["hypervolume_share"]) < 1
    figures = sorted((tmp_path / "out").iterdir())
    assert [path.stem[6:] for path in figures] == ["fronts", "ga-epochs-5-weights-3", "run-times"]
    assert all(path.read_bytes().startswith(b"\x89PNG") for path in figures)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--set", "points=3"], "name its method first"),
        (["--method", "ga", "--set", "epochs"], "KEY=VALUE"),
        (["--method", "ga", "--set", "points=3"], 'unknown key "points"'),
        (["--time-limit", "0"], "above 0 seconds"),
        (["--csv", "trip.json"], "is the trip itself"),
        (["missing.json"], "missing.json: cannot be read"),
    ],
)
def test_the_command_refuses_bad_input_before_it_solves(
    tmp_path, capsys, monkeypatch, words, cause
):
    monkeypatch.chdir(tmp_path)
    save_trip(segment_trip(), "trip.json")
    assert main(["compare", "trip.json", *words]) == 2
    printed = capsys.readouterr()
    assert (printed.out, cause in printed.err) == ("", True)


def test_an_impossible_trip_has_its_own_exit_status(tmp_path, capsys):
    save_trip(make_trip([{"id": "S"}, {"id": "D"}], [link("S", "D", 260)]), tmp_path / "far.json")
    assert main(["compare", str(tmp_path / "far.json")]) == 3
    assert "far.json: No plan exists" in capsys.readouterr().err
