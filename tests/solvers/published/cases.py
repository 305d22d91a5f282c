"""Trips and shortcuts for the tests of the published methods."""

import importlib
import json
import random
import runpy
from itertools import combinations

from evplanner.files.trip_file import load_trip
from evplanner.locations import EXAMPLES
from evplanner.model.journey import Via
from evplanner.model.tariffs import Card, Tariff
from evplanner.solvers.run import Run
from evplanner.solvers.settings import SETTINGS
from tests.support import SHARED, link, make_trip

LAYERED = [EXAMPLES / f"layered-{levels}-levels.json" for levels in (2, 4, 6, 8)]
BRIEF = {"epochs": 8, "population": 20, "weights": 4}


def search(method, trip, run=None, **settings):
    """Solve in this process, which spares each test the start of the method's libraries."""
    module = "heuristics.search" if method in ("ga", "pso") else "milp.sweep"
    searcher = importlib.import_module(f"evplanner.solvers.{module}")
    return searcher.search(method, trip, run or Run(), SETTINGS[method].read(settings))


def points(front):
    return [(round(plan.time_h, 4), round(plan.cost, 4)) for plan in front.plans]


def case_path(name):
    """A small reference trip, such as `linear-01` or `driving-03`."""
    kind = name.split("-")[0]
    folder = f"realistic/{kind}" if kind in ("driving", "stops") else "cases/small"
    return SHARED / folder / f"{name}.json"


def small_case(name):
    return load_trip(case_path(name))


def confirm(name, front):
    """Have the independent checker drive every plan of a small case again."""
    data = json.loads(case_path(name).read_text())
    runpy.run_path(str(SHARED / "check_front.py"))["confirm_plans"](data, front.to_dict())


def random_trip(seed, two_way):
    """Five places on the way, with curves, fees, tolls, detours and limits on the charge."""
    rng = random.Random(seed)

    def sometimes(high):
        return rng.choice([0, rng.uniform(0, high)])

    def curve():
        ends = [*sorted(rng.sample([0.2, 0.45, 0.6, 0.8], rng.randrange(3))), 1]
        return [[end, rng.uniform(20, 150)] for end in ends]

    def node(node_id):
        chargers = [
            {
                "power_kw": rng.choice([22, 50, 150]),
                "price_per_kwh": rng.uniform(0.2, 0.8),
                "price_per_minute": sometimes(0.1),
                "session_fee": sometimes(2),
                "charging_curve": curve(),
            }
            for _ in range(rng.choice([0, 1, 1, 1, 2]))
        ]
        return {"id": node_id, "wait_h": sometimes(0.2), "detour_km": sometimes(6)} | {
            "chargers": chargers
        }

    ids = "SABCEFD"
    links = [
        link(ids[i], ids[j], (j - i) * rng.uniform(45, 85), two_way=two_way, toll=sometimes(3))
        | {"speed_kmh": rng.choice([80, 120])}
        for i, j in combinations(range(len(ids)), 2)
        if j - i == 1 or (j - i == 2 and rng.random() < 0.6)
    ]
    return make_trip(
        map(node, ids),
        links,
        vehicle={"charging_curve": curve(), "battery_health": 0.95, "consumption_factor": 1.05},
        via=[{"node": via, "stay_h": 0.5} for via in rng.sample(ids, rng.randrange(2))],
        start_soc=rng.uniform(0.6, 1),
        reserve_soc=sometimes(0.1),
        arrival_soc=sometimes(0.3),
        max_soc=rng.choice([0.85, 1]),
        extra_stop_h=sometimes(0.2),
    )


def with_speeds_and_tariffs(trip, seed):
    """A `random_trip` with cruising speeds, limits, hills, weather, tariffs and a card."""
    rng = random.Random(seed)

    def changed_node(node):
        tariff = Tariff(name="Member", price_per_kwh=rng.uniform(0.1, 0.5), session_fee=3)
        return node.replace(
            elevation_m=rng.uniform(0, 900),
            operator=rng.choice(["Alpha", "Beta"]),
            chargers=[each.replace(tariffs=rng.choice([[], [tariff]])) for each in node.chargers],
        )

    links = [
        each.replace(speed_kmh=None, limit_kmh=rng.choice([None, 100]))
        for each in trip.network.links
    ]
    return trip.replace(
        vehicle=trip.vehicle.replace(reference_speed_kmh=110, mass_kg=2000),
        journey=trip.journey.replace(speeds_kmh=[120, 90], temperature_c=rng.uniform(5, 25)),
        network=trip.network.replace(
            nodes=list(map(changed_node, trip.network.nodes)), links=links
        ),
        cards=[Card(operator="Alpha", dc_price_per_kwh=0.3, price_per_minute=0.05)],
    )


def with_stop_rules(trip, seed):
    """A `random_trip` with a least charge, and a meal at a via point that asks for some charge."""
    rng = random.Random(seed)
    meal = Via(
        node=rng.choice("SABCEF"),
        stay_h=rng.uniform(0.1, 1),
        charge_during_stay=True,
        leave_soc=rng.choice([0, 0.5]),
    )
    return trip.replace(journey=trip.journey.replace(via=[meal], min_charge_soc=0.15))
