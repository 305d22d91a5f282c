"""The accuracy of the built-in map's roads: the tables of docs/reference/map.md.

`python -m tests.benchmarks.road_accuracy`. It needs the data in `../shared`. Each table of
reference values is split by a hash of each pair's names. Only the "fitted" half may be used to
choose a figure or to mend a corridor, and `--worst` lists that half's largest errors alone.
"""

import argparse
import csv
import json
import math
import re
import statistics
import zlib
from typing import NamedTuple

import numpy as np

from evplanner.geo.countries import countries
from evplanner.geo.highways.figures import LIMITS, LIMITS_KMH, SECONDS_ABOARD, TOLL_CENTS
from evplanner.geo.highways.graph import world
from evplanner.geo.highways.hierarchy import Metric
from evplanner.geo.highways.lookup import road_km
from evplanner.geo.highways.router import shared_router
from evplanner.geo.places import find_place
from evplanner.model.distance import great_circle_km
from tests.geo.driven import CHECKED_CITY_PAIRS
from tests.support import SHARED

DATA = SHARED / "data" / "roads"
TOP_KMH = 130  # Google's times are those of a driver who keeps up with the traffic.
MAX_CAPITOL_KM = 800
MIN_TOLL_KM = 100
DIRECT_EUR_PER_KM = 0.16  # a dear motorway that is a quarter longer than the straight line


class Comparison(NamedTuple):
    pair: tuple[str, str]
    reference: float
    estimate: float

    @property
    def error(self):
        return self.estimate / self.reference - 1

    @property
    def is_fitted(self):
        return zlib.crc32("|".join(sorted(self.pair)).encode()) % 2 == 0


def read_rows(name, delimiter):
    with (DATA / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


def fastest_roads(pairs, position_of):
    """The figures of the fastest road between each pair of names."""
    router = shared_router()
    tails, heads = (
        router.join([(*position_of[name], None) for name in names])
        for names in zip(*pairs, strict=True)
    )
    return router.best_roads(tails, heads, Metric()).figures


def hours(figures, top_kmh=TOP_KMH):
    driving_h = figures[:, :LIMITS] @ (0.001 / np.minimum(LIMITS_KMH, top_kmh))
    return driving_h + figures[:, SECONDS_ABOARD] / 3600


def capitol_comparisons(top_kmh=TOP_KMH):
    """Driving times and distances between state capitols."""
    rows = read_rows("us-capitols.tsv", "\t")
    rows = [row for row in rows if int(row["distance_m"]) < 1000 * MAX_CAPITOL_KM]
    pairs = [(town_of(row["waypoint1"]), town_of(row["waypoint2"])) for row in rows]
    figures = fastest_roads(pairs, {town: find_place(town).lat_lon for p in pairs for town in p})
    reference_h = [float(row["duration_s"]) for row in rows]  # The column holds hours.
    reference_m = [int(row["distance_m"]) for row in rows]
    return (
        list(map(Comparison, pairs, reference_h, hours(figures, top_kmh))),
        list(map(Comparison, pairs, reference_m, figures[:, :LIMITS].sum(axis=1))),
    )


def town_of(address):
    town, state = re.search(r"([^,]+), ([A-Z]{2}) \d{5}$", address).groups()
    return f"{town.strip()}, {state}"


def toll_comparisons(max_eur_per_km=math.inf):
    """A car's toll between French toll booths, with each pair once.

    A listed price is that of a drive that never leaves the toll roads, however far round that is.
    A limit on the price for each km of the straight line leaves out most such drives.
    """
    booths = read_rows("french-toll-booths.csv", ";")
    position_of = {
        row["name"]: (float(row["lat"]), float(row["lon"])) for row in booths if row["lat"]
    }
    euros = {}
    for row in read_rows("french-toll-prices.csv", ";"):
        pair = tuple(sorted((row["name_from"], row["name_to"])))
        ends = [position_of[name] for name in pair if name in position_of]
        km = great_circle_km(*ends[0], *ends[1]) if len(ends) == 2 else 0
        if km > MIN_TOLL_KM and float(row["price1"]) <= max_eur_per_km * km:
            euros[pair] = float(row["price1"])
    figures = fastest_roads(list(euros), position_of)
    return list(map(Comparison, euros, euros.values(), figures[:, TOLL_CENTS] / 100))


def print_row(name, comparisons, tolerance, worst):
    cells = []
    for is_fitted in (True, False):
        errors = [each.error for each in comparisons if each.is_fitted == is_fitted]
        within = np.mean(np.abs(errors) <= tolerance)
        cells.append(
            f"{within:.0%} of {len(errors):,}, median error {statistics.median(errors):+.1%}"
        )
    print(f"| {name} within {tolerance:.0%} | {' | '.join(cells)} |")
    fitted = [each for each in comparisons if each.is_fitted]
    for each in sorted(fitted, key=lambda each: -abs(each.error))[:worst]:
        print(f"    {' to '.join(each.pair)}: {each.reference:.2f}, {each.error:+.1%}")


def print_city_pairs():
    errors = [
        road_km(find_place(start).lat_lon, find_place(end).lat_lon) / km - 1
        for start, end, km in CHECKED_CITY_PAIRS
    ]
    within = sum(abs(error) <= 0.07 for error in errors)
    median = statistics.median(errors)
    print(f"\nCity pairs: {within} of {len(errors)} within 7 %, median error {median:+.1%}")


def print_observed_speeds():
    """The map's mean speeds by country against those observed on rural roads."""
    observed = {
        row.get("iso3166-1"): row["rural"]["way"]
        for row in json.loads((DATA / "observed-speeds.json").read_text(encoding="utf-8"))
        if "iso3166-2" not in row
    }
    graph = world()
    km = graph.figures[:, :LIMITS].sum(axis=1) / 1000
    driving_h = hours(graph.figures) - graph.figures[:, SECONDS_ABOARD] / 3600
    ratios = {"motorways": [], "other highways": [], "countries without corridors": []}
    for index, country in enumerate(countries()):
        motorway, trunk, primary, *_ = observed.get(country.code, [None] * 3)
        if not (motorway and trunk and primary):
            continue
        here = graph.country == index
        groups = {"countries without corridors": (here, (motorway + trunk + primary) / 3)}
        if country.has_corridors:
            groups = {
                "motorways": (here & graph.is_motorway, motorway),
                "other highways": (here & ~graph.is_motorway, (trunk + primary) / 2),
            }
        for name, (edges, observed_kmh) in groups.items():
            if km[edges].sum() > 100:
                ratios[name].append(km[edges].sum() / driving_h[edges].sum() / observed_kmh)
    print("\nSpeeds against observed ones, quartiles over the countries:")
    for name, values in ratios.items():
        quartiles = ", ".join(f"{each - 1:+.0%}" for each in statistics.quantiles(values))
        print(f"  {name} ({len(values)}): {quartiles}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--worst", type=int, default=0, metavar="N")
    worst = parser.parse_args().worst
    times, distances = capitol_comparisons()
    print("| check | fitted half | half kept out |\n| --- | --- | --- |")
    print_row("driving time", times, 0.08, worst)
    print_row("the same at 110 km/h at most", capitol_comparisons(110)[0], 0.08, 0)
    print_row("distance", distances, 0.07, worst)
    print_row("toll", toll_comparisons(), 0.25, 0)
    print_row("toll of a direct drive", toll_comparisons(DIRECT_EUR_PER_KM), 0.25, worst)
    print_city_pairs()
    print_observed_speeds()


if __name__ == "__main__":
    main()
