"""The published methods against the exact one: `python -m tests.benchmarks.methods [PART...]`.

Times are CPU seconds of the whole child process, so they depend little on the machine's load.
"""

import argparse
import resource
import statistics
import time

from evplanner import load_trip, solve
from evplanner.solvers.comparison.scores import gap_h, hypervolume_share
from evplanner.solvers.generator import GeneratorSettings, generate
from tests.solvers.published.cases import LAYERED, confirm, small_case
from tests.support import SHARED


def timed(trip, method, **options):
    def spent_s():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before_s = spent_s()
    return solve(trip, method, **options), spent_s() - before_s


def against_exact(method, names):
    if not SHARED.is_dir():
        print("skipped: ../shared is absent")
        return
    for name in names:
        front, cpu_s = timed(small_case(name), method)
        confirm(name, front)
        exact = solve(front.trip)
        ends_h = max(abs(front.plans[end].time_h - exact.plans[end].time_h) for end in (0, -1))
        ends_cost = max(abs(front.plans[end].cost - exact.plans[end].cost) for end in (0, -1))
        print(
            f"{method} {name}: {len(front.plans)} plans, {front.quality}, "
            f"gap {gap_h(front, exact):.1e} h, ends off by {ends_h:.1e} h and {ends_cost:.1e}, "
            f"{cpu_s:.1f} s",
            flush=True,
        )


def over_seeds(name, trip, seeds):
    exact = solve(trip)
    for method in ("ga", "pso"):
        runs = [timed(trip, method, seed=seed) for seed in seeds]
        shares = [hypervolume_share(front, exact) for front, _ in runs]
        print(
            f"{method} {name}: hypervolume median {statistics.median(shares):.2%}, "
            f"least {min(shares):.2%}, at most {max(cpu_s for _, cpu_s in runs):.1f} s",
            flush=True,
        )


def epsilon():
    kinds = "linear", "curved", "driving", "stops"
    against_exact("epsilon", [f"{kind}-0{number}" for kind in kinds for number in range(1, 9)])


def minlp():
    against_exact("minlp", [f"linear-0{n}" for n in range(1, 5)])


def examples():
    for path in LAYERED:
        over_seeds(path.stem, load_trip(path), range(5))


def study():
    paper = {"preset": "paper", "epochs": 20}  # as many individuals as the default preset tries
    for path in LAYERED:
        exact = solve(load_trip(path))
        print(f"exact {path.stem}: {exact.plans[0].time_h:.3f} h, ${exact.plans[-1].cost:.2f}")
        for method, settings in ("epsilon", {}), ("minlp", {}), ("ga", paper), ("pso", paper):
            front, cpu_s = timed(exact.trip, method, settings=settings)
            ends = f"{front.plans[0].time_h:.3f} h, ${front.plans[-1].cost:.2f}"
            print(
                f"{method} {settings}: {len(front.plans)} plans, {front.quality}, {ends}, "
                f"hypervolume {hypervolume_share(front, exact):.1%}, "
                f"gap {gap_h(front, exact):.3f} h, {cpu_s:.1f} s",
                flush=True,
            )


def unseen():
    for seed in range(100, 106):
        over_seeds(f"8 levels, seed {seed}", generate(GeneratorSettings(levels=8, seed=seed)), [0])


def cancel():
    trip = load_trip(LAYERED[2])
    for method in ("epsilon", "minlp", "ga", "pso"):
        delays_s = []
        for after_s in (0.1, 1, 3):
            due_s = time.monotonic() + after_s
            solve(trip, method, cancel=lambda due_s=due_s: time.monotonic() > due_s)
            delays_s.append(time.monotonic() - due_s)
        print(f"{method}: back at most {max(delays_s):.2f} s after Cancel, on the clock")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (epsilon, minlp, examples, study, unseen, cancel)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; default: all")
    for chosen in parser.parse_args().parts or parts:
        parts[chosen]()
