import json
import math
import subprocess
import sys
from typing import get_args

import pytest
from pydantic import BaseModel

import evplanner
from evplanner import (
    InputError,
    NoPlanError,
    PlannerError,
    export_plan,
    generate_trip,
    load_trip,
    pick_plan,
    save_trip,
    solve,
)
from evplanner.cli import main
from tests.support import ROOT, segment_trip


@pytest.fixture(scope="module")
def front():
    return solve(segment_trip())


def test_importing_the_library_loads_no_heavy_one():
    heavy = {"PySide6", "httpx", "matplotlib", "networkx", "numba", "numpy", "pyomo", "scipy"}
    script = f"import sys, evplanner; print(sorted(sys.modules.keys() & {heavy}))"
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout == "[]\n"


def test_every_part_of_a_trip_has_a_public_name():
    def parts(kind):
        if isinstance(kind, type) and issubclass(kind, BaseModel):
            yield kind.__name__
            inner = [field.annotation for field in kind.model_fields.values()]
        else:
            inner = get_args(kind)
        for each in inner:
            yield from parts(each)

    assert {"Charger", "PricePeriod"} < set(parts(evplanner.Trip)) <= set(evplanner.__all__)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (
            lambda: evplanner.Vehicle(battery_kwh=50),
            "Vehicle.consumption_kwh_per_100km: is missing",
        ),
        (lambda: evplanner.Journey(start_soc=80), "Journey.start_soc: .* for 80 % write 0.8"),
        (lambda: evplanner.Charger(power=50), 'did you mean "power_kw"'),
        (lambda: evplanner.Node(id="A", x=1), "^Node: x and y go together"),
        (lambda: evplanner.Node(id="A", chargers=[{}]), r"Node.chargers\[0\].power_kw: is missing"),
        (lambda: evplanner.Link(start="A", end="B", km=math.nan), "Link.km: must be a finite"),
        (lambda: evplanner.Journey().replace(max_soc=-1), "must not be negative.*\nin Journey.max"),
        (lambda: generate_trip(levels=0), "levels: must be at least 1"),
    ],
)
def test_a_bad_value_is_an_input_error_that_names_its_field(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_a_constructor_still_raises_a_value_error():
    with pytest.raises(ValueError, match=r"Trip\.vehicle: is missing"):
        evplanner.Trip()


def test_a_generated_trip_is_that_of_the_command(tmp_path):
    assert main(["generate", "-o", str(tmp_path / "trip.json")]) == 0
    assert generate_trip() == load_trip(tmp_path / "trip.json")


@pytest.mark.parametrize(
    ("rule", "point"),
    [
        ({}, (7.2, 17.5)),
        ({"pick": "fastest"}, (6.6, 22)),
        ({"pick": "Cheapest"}, (7.8, 13)),
        ({"max_cost": 19}, (7.0, 19)),
        ({"max_time_h": 7.4}, (7.4, 16)),
    ],
)
def test_a_plan_is_picked_by_each_rule(front, rule, point):
    plan = pick_plan(front, **rule)
    assert (plan.time_h, plan.cost) == pytest.approx(point)


@pytest.mark.parametrize(
    ("rule", "kind", "message"),
    [
        ({"pick": "best"}, InputError, 'one of "fastest", '),
        ({"pick": "fastest", "max_cost": 20}, InputError, "only one of"),
        ({"max_cost": "20"}, InputError, "max_cost must be a number"),
        ({"max_time_h": math.nan}, InputError, "max_time_h must be a number"),
        ({"max_cost": 0}, NoPlanError, "the cheapest needs €13.00"),
        ({"max_time_h": 6}, NoPlanError, "the fastest needs 6 h 36"),
    ],
)
def test_a_rule_that_picks_nothing_is_explained(front, rule, kind, message):
    with pytest.raises(kind, match=message):
        pick_plan(front, **rule)


def test_an_empty_front_has_nothing_to_pick(front):
    with pytest.raises(PlannerError, match="before it found"):
        pick_plan(evplanner.Front(front.trip, "ga", "cut_short", ()))


def test_an_export_is_that_of_the_command(front, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_trip(front.trip, "trip.json")
    assert main(["solve", "trip.json", "--max-cost", "19", "-o", "command.json"]) == 0
    export_plan(front, pick_plan(front, max_cost=19), "library.json")
    by_command, by_library = (tmp_path / f"{name}.json" for name in ("command", "library"))
    assert by_library.read_text() == by_command.read_text()
    assert json.loads(by_library.read_text())["plan"]["cost"] == pytest.approx(19)


def test_an_export_is_refused_for_a_foreign_plan_or_format(front, tmp_path):
    for other in (generate_trip(), segment_trip(extra_stop_h=1)):
        with pytest.raises(InputError, match="does not belong"):
            export_plan(front, solve(other).plans[0], tmp_path / "route.json")
    with pytest.raises(InputError, match="the extension must name a format"):
        export_plan(front, front.plans[0], tmp_path / "route.doc")
    assert not list(tmp_path.iterdir())
