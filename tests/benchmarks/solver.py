"""The exact solver beside its peers. Each row returns its figures, as medians.

Each solve gets a fresh copy of its network, so that nothing is remembered from the last, except
the highway router's answers.
"""

import gc
import json
import random
import resource
import runpy
import statistics
import time

import numpy as np

from evplanner import Node, load_trip, solve
from evplanner.geo.roads import Roads
from evplanner.model.charging import bands
from evplanner.model.distance import EARTH_RADIUS_KM
from evplanner.solvers.exact import trip_search
from tests import registers
from tests.registers import register_trip, with_four_speeds
from tests.solvers.exact.checks import loss_h
from tests.support import SHARED

CASES = SHARED / "cases"
REALISTIC = SHARED / "realistic"
LARGE = ("amsterdam-barcelona", "new-york-los-angeles")
REAL_REGISTERS = ("seattle-spokane", "new-york-buffalo", "hamburg-munich")
MADE_UP_REGISTERS = {
    1200: registers.SEATTLE_SPOKANE,
    3000: registers.NEW_YORK_BUFFALO,
    8000: registers.HAMBURG_MUNICH,
    30_000: registers.AMSTERDAM_BARCELONA,
}


def seconds(work, rounds=5):
    gc.collect()  # so that neither side pays for the other's garbage
    spans = []
    for _ in range(rounds):
        started_s = time.perf_counter()
        work()
        spans.append(time.perf_counter() - started_s)
    return statistics.median(spans)


def peak_mb():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def fresh(trip, **changes):
    return trip.replace(network=trip.network.replace(nodes=list(trip.network.nodes), **changes))


def solve_seconds(trip, rounds=5):
    copies = [fresh(trip) for _ in range(rounds)]
    return seconds(lambda: solve(copies.pop()), rounds)


def yardstick_s(rounds=5):
    """The time of networkx's search from Amsterdam to Barcelona, or of one with as many edges."""
    path = CASES / "large/amsterdam-barcelona.json"
    if path.exists():
        trip = load_trip(path)
    else:
        rng = random.Random(1)
        places = [
            Node(id=str(n), lat=rng.uniform(40, 54.3), lon=rng.uniform(0, 20)) for n in range(1344)
        ]
        trip = register_trip(0, registers.AMSTERDAM_BARCELONA)
        trip = trip.replace(network=trip.network.replace(nodes=[*trip.network.nodes, *places]))
    return seconds(lambda: dijkstra_over_drives(trip), rounds)


def small():
    """Against the epsilon method, less the start of its child process."""
    paths = sorted(CASES.glob("small/[lc]*.json"))
    easiest = load_trip(CASES / "small/linear-05.json")
    start_s = seconds(lambda: solve(easiest, "epsilon", settings={"objective": "time"}), 3)
    ours, whole = [], []
    for trip in map(load_trip, paths):
        ours.append(solve_seconds(trip))
        whole.append(seconds(lambda trip=trip: solve(trip, "epsilon", settings={"points": 20}), 1))
    ratio, net_ratio = (np.median((np.array(whole) - less_s) / ours) for less_s in (0, start_s))
    return (
        f"exact {np.median(ours) * 1e3:.1f} ms, epsilon {np.median(whole):.2f} s: {ratio:.0f} "
        f"times faster, or {net_ratio:.0f} without its start of {start_s:.2f} s; {peak_mb():.0f} MB"
    )


def frvcp():
    from frvcpy.solver import Solver

    ours, theirs = [], []
    for trip in map(load_trip, sorted(CASES.glob("frvcp/*.json"))):
        problem = frvcpy_problem(trip)
        assert abs(Solver(*problem).solve()[0] - solve(trip).plans[0].time_h) < 1e-3
        ours.append(solve_seconds(trip))
        theirs.append(seconds(lambda problem=problem: Solver(*problem).solve()))
    ours_ms, theirs_ms = np.mean(ours) * 1e3, np.mean(theirs) * 1e3
    return (
        f"exact {ours_ms:.2f} ms a route, frvcpy {theirs_ms:.2f} ms: "
        f"{theirs_ms / ours_ms:.2f} times faster; {peak_mb():.0f} MB"
    )


def frvcpy_problem(trip):
    """The instance, route and starting charge, as frvcpy takes them."""
    network, journey, vehicle, roads = trip.network, trip.journey, trip.vehicle, Roads(trip)
    km = np.array(
        [[0 if a is b else roads.leg(a.id, b.id).km for b in network.nodes] for a in network.nodes]
    )
    stations = [index for index, node in enumerate(network.nodes) if node.chargers]
    curves = [bands(vehicle, network.nodes[index].chargers[0]) for index in stations]
    kinds, capacity = list(dict.fromkeys(curves)), vehicle.capacity_kwh
    stays = {via.node: via.stay_h for via in journey.via}
    instance = {
        "energy_matrix": (km * vehicle.soc_per_km * capacity).tolist(),
        "time_matrix": (km / vehicle.speed_kmh).tolist(),
        "process_times": [stays.get(node.id, 0) for node in network.nodes],
        "max_q": capacity,
        "t_max": 10,  # as in the published instance
        "css": [
            {"node_id": i, "cs_type": kinds.index(c)} for i, c in zip(stations, curves, strict=True)
        ],
        "breakpoints_by_type": [
            {
                "cs_type": number,
                "charge": [0, *(band.high_soc * capacity for band in curve)],
                "time": [
                    0,
                    *np.cumsum([(high - low) * capacity / kw for low, high, kw in curve]).tolist(),
                ],
            }
            for number, curve in enumerate(kinds)
        ],
    }
    route = [journey.origin, *(via.node for via in journey.via), journey.destination]
    return instance, [network.index_of[node] for node in route], capacity


def large(name):
    trip = load_trip(CASES / f"large/{name}.json")
    front = solve(trip)
    memory_mb = peak_mb()
    # By turns, since a machine's speed drifts.
    rounds = [
        (solve_seconds(trip, 1), seconds(lambda: dijkstra_over_drives(trip), 1)) for _ in range(7)
    ]
    ours_s, theirs_s = np.median(rounds, axis=0)
    return (
        f"{front.quality} in {ours_s:.3f} s and {memory_mb:.0f} MB, networkx {theirs_s:.2f} s: "
        f"{theirs_s / ours_s:.1f} times faster"
    )


def watched(trip):
    """The front, the seconds that it took, and each whole front on the way with its own."""
    news = []
    started_s = time.perf_counter()

    def note(progress):
        if progress.front and progress.whole:
            news.append((time.perf_counter() - started_s, progress.front))

    front = solve(trip, progress=note)
    ended_s = time.perf_counter() - started_s
    return front, ended_s, [*news, (ended_s, front)]


def in_stages(trip, holds=None):
    """A first solve, and the first front after a change of starting charge, in yardsticks."""
    # Loading the map and joining the stations to it count towards the first solve alone.
    front, first_ended_s, news = watched(trip)
    memory_mb = peak_mb()
    changes = [trip.replace(journey=trip.journey.replace(start_soc=soc)) for soc in (0.8, 0.7, 0.6)]
    change_s = statistics.median(watched(each)[2][0][0] for each in changes)
    unit_s = yardstick_s()
    figures = {"first front": news[0][0]}
    if holds:
        figures["holds"] = next((at_s for at_s, each in news if holds(each)), float("inf"))
    figures |= {"end": first_ended_s, "change of charge": change_s}
    times = ", ".join(
        f"{name} {at_s:.2f} s ({at_s / unit_s:.1f})" for name, at_s in figures.items()
    )
    return (
        f"{times}; {len(front.plans)} plans, {front.quality}, {memory_mb:.0f} MB; "
        f"yardstick {unit_s:.2f} s"
    )


def real_register(name, roads):
    path = REALISTIC / f"registers/{name}.json"
    checker = runpy.run_path(str(SHARED / "check_front.py"))

    def holds(front):
        try:
            checker["check"](json.loads(path.read_bytes()), front.to_dict())
        except checker["Fault"]:
            return False
        return True

    return in_stages(fresh(load_trip(path), roads=roads), holds if roads == "straight" else None)


def made_up_register(count, roads):
    return in_stages(register_trip(count, MADE_UP_REGISTERS[count], roads=roads))


def new_trip_defaults(count):
    """With what a new trip has: highways, four speeds and a least charge."""
    trip = register_trip(count, MADE_UP_REGISTERS[count], roads="highways", min_charge_soc=0.1)
    return in_stages(with_four_speeds(trip))


def speeds():
    return repeated(with_four_speeds(on_highways()))


def clock():
    return repeated(with_four_speeds(load_trip(REALISTIC / "clock/amsterdam-barcelona-at-8.json")))


def highways():
    return repeated(on_highways())


def repeated(trip):
    front, first_s, _ = watched(trip)
    rounds = [(solve_seconds(trip, 1), yardstick_s(1)) for _ in range(7)]
    solve_s, unit_s = np.median(rounds, axis=0)
    return (
        f"{solve_s:.2f} s ({solve_s / unit_s:.1f}), the first time {first_s:.2f} s "
        f"({first_s / unit_s:.1f}); {len(front.plans)} plans, {front.quality}; "
        f"yardstick {unit_s:.2f} s"
    )


def selection_loss():
    """What choosing stations loses against the proven front, on registers small enough for both."""
    trips = [
        register_trip(700, ends, seed, battery_kwh)
        for seed, ends in enumerate(list(MADE_UP_REGISTERS.values())[:3])
        for battery_kwh in (40, 55, 70, 90)
    ]
    proven = [solve(trip, settings={"prove": True}, time_limit=20) for trip in trips]
    trip_search.AT_ONCE_DRIVES = trip_search.WHOLE_DRIVES = 0
    lost_min = [
        60 * loss_h(solve(each.trip), each, 0.25) for each in proven if each.quality == "exact"
    ]
    return (
        f"{len(lost_min)} of {len(trips)} proven in 20 s; with 0.25 more to spend, "
        f"the selection is slower by {max(statistics.median(lost_min), 0):.1f} min in the median "
        f"and {max(lost_min):.1f} at worst"
    )


def dijkstra_over_drives(trip):
    """Ignores charging: only builds the graph of drives in range, and searches it by length."""
    import networkx

    network, journey = trip.network, trip.journey
    lat, lon = np.radians([(node.lat, node.lon) for node in network.nodes]).T
    range_km = (journey.max_soc - journey.reserve_soc) / trip.vehicle.soc_per_km
    graph = networkx.DiGraph()
    for tail in range(len(lat)):
        across = np.cos(lat) * np.cos(lat[tail]) * np.sin((lon - lon[tail]) / 2) ** 2
        km = np.arcsin(np.sqrt(np.sin((lat - lat[tail]) / 2) ** 2 + across))
        km *= 2 * EARTH_RADIUS_KM * network.road_factor
        heads = np.flatnonzero(km <= range_km)
        graph.add_weighted_edges_from(
            zip([tail] * len(heads), heads.tolist(), km[heads].tolist(), strict=True)
        )
    return networkx.single_source_dijkstra_path_length(graph, network.index_of[journey.origin])


def on_highways():
    return fresh(load_trip(CASES / "large/amsterdam-barcelona.json"), roads="highways")
