"""An independent check of the exact solver: tiny random trips, and their fronts on a grid.

Every distance and limit of these trips is a multiple of three grid steps. So the grid holds all
the breakpoint plans, and two more points inside even the shortest segment.
"""

import functools
import heapq
import itertools
import math
import random
from typing import NamedTuple

from tests.support import link, trip_data

RANGE_KM, STEPS = 240, 36
UNIT_KM, STEP_KM = 20, RANGE_KM / STEPS
BATTERY_KWH = 48
STEP_KWH = BATTERY_KWH / STEPS
MASS_KG = 2000
STEP_M = STEP_KWH * 3.6e6 * 0.9 / (MASS_KG * 9.81)  # the climb that takes one step
# Power and price. Slow is usually cheap, which is what makes segments.
KINDS = [(20, 0.2), (50, 0.4), (150, 0.6)]


def random_trip(seed):
    """Trip data that mixes every feature of the model."""
    rng = random.Random(seed)
    ids = ["S", "D", *"ABCE"[: rng.randint(3, 4)]]
    # Round figures make many plans tie, which is a test of its own.
    pick = (
        rng.choice
        if rng.random() < 0.3
        else lambda values: rng.choice(values) * rng.uniform(0.7, 1.3)
    )
    places = {"S": 0, "D": rng.randint(10, 18)} | {name: rng.randint(1, 15) for name in ids[2:]}
    nodes = [_random_node(rng, pick, name, places[name]) for name in ids]
    straight = rng.random() < 0.3
    links = []
    for a, b in itertools.combinations(sorted(ids, key=places.get), 2):
        if rng.random() < (0.2 if straight else 0.8):
            km = UNIT_KM * max(0, places[b] - places[a] + rng.randint(-2, 1))
            extras = {
                "toll": pick([0, 0, 4]),
                "speed_kmh": pick([80, 120]),
                "extra_h": pick([0, 0, 0.2]),
            }
            links.append(link(a, b, km, two_way=rng.random() < 0.6, **extras))
    journey = {
        "start_soc": rng.choice([12, 12, 9, 5]) / 12,
        "reserve_soc": rng.choice([0, 0, 1]) / 12,
        "arrival_soc": rng.choice([0, 0, 3]) / 12,
        "max_soc": rng.choice([12, 12, 10]) / 12,
        "via": [{"node": rng.choice(ids), "stay_h": 0.25} for _ in range(rng.choice([0, 0, 1, 2]))],
        "destination": rng.choice("DDDS"),
        "max_extra_h": rng.choice([None, None, None, 0.7]),
    }
    vehicle = {"battery_kwh": BATTERY_KWH, "charging_curve": _random_curve(rng, pick, 0.7)}
    return trip_data(
        nodes, links, vehicle=vehicle, roads="straight" if straight else "links", **journey
    )


def _random_node(rng, pick, name, place):
    count = rng.choice([0, 0, 1] if name in "SD" else [0, 1, 1, 1, 1, 2])
    chargers = [
        {
            "power_kw": pick([power_kw]),
            "price_per_kwh": pick([0, 0.4, *[usual_price] * 6]),
            "price_per_minute": pick([0, 0, 0, 0.1]),
            "session_fee": pick([0, 0, 1]),
            "charging_curve": _random_curve(rng, pick, 0.2),
        }
        for power_kw, usual_price in rng.choices(KINDS, k=count)
    ]
    stop = {"wait_h": pick([0, 0.05, 0.2]), "detour_km": rng.choice([0, 0, 0, UNIT_KM])}
    return {"id": name, "x": place * UNIT_KM, "y": 0, "chargers": chargers, **stop}


def _random_curve(rng, pick, chance):
    ends = [*sorted(rng.sample(range(2, 12), rng.randint(1, 2))), 12]
    return [[end / 12, pick([25, 60, 140])] for end in ends] if rng.random() < chance else []


def with_speeds(data, seed):
    """The trip with two speeds, limits and hills, whose energies all lie on the grid.

    At 100 km/h the car uses what it did, and at 50 km/h two thirds of that. A climb takes a whole
    number of steps, and a descent gives back 0.63 of that, so heights differ only along links
    that lead uphill.
    """
    rng = random.Random(seed)
    data["vehicle"] |= {"reference_speed_kmh": 100, "drag_share": 4 / 9, "mass_kg": MASS_KG}
    data["journey"]["speeds_kmh"] = [100, 50]
    network = data["network"]
    is_hilly = network["roads"] == "links" and rng.random() < 0.6
    for node in network["nodes"] if is_hilly else ():
        node["elevation_m"] = node["x"] // (5 * UNIT_KM) * STEP_M
    for road in network["links"]:
        del road["speed_kmh"]
        road |= rng.choice([{}, {}, {"limit_kmh": 50}, {"speed_kmh": 100}])
        road["two_way"] = road["two_way"] and not is_hilly
    return data


def with_stop_rules(data, seed):
    """The trip with a least charge, charging during stays, and charges to leave with."""
    rng = random.Random(seed)
    journey = data["journey"]
    journey["min_charge_soc"] = rng.choice([0, 2, 3]) / 12
    journey["start_soc"] = rng.choice([journey["start_soc"]] * 5 + [0])
    # The solver never drives in circles to make room for the least charge.
    journey["start_soc"] = min(journey["start_soc"], journey["max_soc"] - journey["min_charge_soc"])
    # A node that is a via point twice, or an end as well, could be left at either visit.
    names = [via["node"] for via in journey["via"]] + [journey["origin"], journey["destination"]]
    for via in journey["via"]:
        via |= {"stay_h": rng.choice([0.25, 0.6, 6]), "charge_during_stay": rng.random() < 0.7}
        if names.count(via["node"]) == 1:
            via["leave_soc"] = rng.choice([0, 0, 8]) / 12
    return data


class State(NamedTuple):
    node: str
    passed: int  # via points
    steps: int  # of charge
    speed_kmh: float  # of the current drive; 0 where the car may choose
    may_stop: bool
    at_via: bool  # it has just arrived at a via point
    at_start: bool


def grid_front(data):
    """The undominated (hours, cost) of the plans that charge whole steps, with no time limit."""
    journey = data["journey"]
    start = _enter(journey, journey["origin"], 0, round(journey["start_soc"] * STEPS), 0)
    heap = [(0.0, 0.0, start._replace(at_start=True))]
    least_cost = {}
    front = []
    final_soc = max(journey["arrival_soc"], journey["reserve_soc"])
    choices = functools.cache(lambda state: (*_drives(data, state), *_stops(data, state)))
    while heap:
        hours, cost, state = heapq.heappop(heap)
        if cost > least_cost.get(state, math.inf) - 1e-9:
            continue
        least_cost[state] = cost
        at_end = (state.node, state.passed) == (journey["destination"], len(journey["via"]))
        arrived = at_end and state.may_stop and state.steps >= round(final_soc * STEPS)
        if arrived and (not front or cost < front[-1][1] - 1e-9):
            front.append((hours + sum(via["stay_h"] for via in journey["via"]), cost))
        too_dear = front[-1][1] if front else math.inf
        for more_h, more_cost, following in choices(state):
            if cost + more_cost < least_cost.get(following, too_dear) - 1e-9:
                heapq.heappush(heap, (hours + more_h, cost + more_cost, following))
    return front


def _enter(journey, node, passed, steps, speed_kmh):
    at_via = passed < len(journey["via"]) and journey["via"][passed]["node"] == node
    return State(node, passed + 1 if at_via else passed, steps, speed_kmh, True, at_via, False)


def _node(data, name):
    return next(node for node in data["network"]["nodes"] if node["id"] == name)


def _via(data, state):
    return data["journey"]["via"][state.passed - 1] if state.at_via else {}


def _drives(data, state):
    journey = data["journey"]
    if state.steps < round(_via(data, state).get("leave_soc", 0) * STEPS):
        return
    speeds_kmh = journey.get("speeds_kmh", [data["vehicle"]["speed_kmh"]])
    for speed_kmh in [state.speed_kmh] if state.speed_kmh else speeds_kmh:
        for end, road in _roads_from(data, _node(data, state.node)).items():
            driven_kmh = road.get("speed_kmh") or min(speed_kmh, road.get("limit_kmh", math.inf))
            used = road["km"] / STEP_KM
            if "reference_speed_kmh" in data["vehicle"]:
                used *= {100: 1, 50: 2 / 3}[driven_kmh]
                heights_m = [_node(data, name).get("elevation_m", 0) for name in (state.node, end)]
                used += (heights_m[1] - heights_m[0]) / STEP_M
            steps = state.steps - round(used)
            if steps >= round(journey["reserve_soc"] * STEPS):
                hours = road["km"] / driven_kmh + road.get("extra_h", 0)
                yield (
                    hours,
                    road.get("toll", 0),
                    _enter(journey, end, state.passed, steps, speed_kmh),
                )


def _stops(data, state):
    """Each charger, with each whole number of steps that it may add."""
    vehicle, journey, node = data["vehicle"], data["journey"], _node(data, state.node)
    arrival = state.steps - round(node["detour_km"] / STEP_KM)
    floor = 0 if state.at_start else round(journey["reserve_soc"] * STEPS)
    if not state.may_stop or arrival < floor:
        return
    via = _via(data, state)
    overlap_h = via["stay_h"] if via.get("charge_during_stay") else 0
    for charger in node["chargers"]:
        curves = [[[1, charger["power_kw"]]], vehicle["charging_curve"], charger["charging_curve"]]
        standing_h = node["wait_h"]
        cost = charger["session_fee"]
        for steps in range(arrival + 1, round(journey["max_soc"] * STEPS) + 1):
            soc = (steps - 0.5) / STEPS
            power_kw = min(next(kw for end, kw in curve if end > soc) for curve in curves if curve)
            standing_h += STEP_KWH / power_kw
            cost += STEP_KWH * (
                charger["price_per_kwh"] + 60 * charger["price_per_minute"] / power_kw
            )
            if steps - arrival >= round(journey.get("min_charge_soc", 0) * STEPS):
                hours = node["detour_km"] / vehicle["speed_kmh"] + max(standing_h - overlap_h, 0)
                yield hours, cost, state._replace(steps=steps, speed_kmh=0, may_stop=False)


def _roads_from(data, node):
    network = data["network"]
    roads = {}
    for other in network["nodes"] if network["roads"] == "straight" else ():
        if other is not node:
            roads[other["id"]] = {"km": abs(other["x"] - node["x"])}
    for road in network["links"]:
        if road["from"] == node["id"]:
            roads[road["to"]] = road
        elif road["to"] == node["id"] and road["two_way"]:
            roads[road["from"]] = road
    return roads
