"""Compares the table of typical chargers with what public station files state.

Run `python -m tests.benchmarks.typical_chargers`. It needs `../shared`.
"""

from collections import defaultdict
from statistics import median

from evplanner.geo.localities import localities_at
from evplanner.sources.currency import convert
from evplanner.sources.progress import NO_REPORTER
from evplanner.sources.stations import open_file, read_batches
from evplanner.sources.tariffs import MIDDAY_H
from evplanner.sources.typical import typical_for
from tests.support import SHARED

FILES = (
    "superchargers-europe-prices.json",
    "superchargers-world.json",
    "bnetza-2019.xlsx",
    "afdc-washington.csv",
    "ocpi-2.1.1-fastned.json",
)


def ratios(name):
    """For each kind of figure that a file states, the typical value over each stated one."""
    batches = read_batches(open_file(SHARED / "data/stations" / name, ""), "EUR", NO_REPORTER)
    sites = [site for batch in batches for site in batch.sites.values()]
    localities = localities_at([site.lat for site in sites], [site.lon for site in sites])
    found = defaultdict(list)
    for site, locality in zip(sites, localities, strict=True):
        typical = typical_for(site.operator, site.country or locality.country_code, "EUR")
        for ac, current in (True, "AC"), (False, "DC"):
            outlets = [outlet for outlet in site.outlets if outlet.ac is ac]
            if power_kw := max((outlet.power_kw or 0 for outlet in outlets), default=0):
                found[f"{current} power"].append(
                    (typical.ac_kw if ac else typical.dc_kw) / power_kw
                )
            for price in outlets[0].prices if outlets else ():
                euros = convert(price.per_kwh, price.currency, "EUR")
                guess = typical.ac_price if ac else typical.dc_price
                if price.tariff == "tesla":
                    guess = typical.tesla_dc_price or guess
                if euros and price.holds_at(MIDDAY_H):
                    found[f"{current} price"].append(guess / euros)
    return found


def main():
    for name in FILES:
        for kind, values in sorted(ratios(name).items()):
            error = median(abs(value - 1) for value in values)
            too_high = sum(value > 1.25 for value in values) / len(values)
            print(
                f"{name:34} {kind}: {len(values):5} stated, median ratio {median(values):.2f}, "
                f"median error {error:4.0%}, over a quarter too high {too_high:4.0%}"
            )


if __name__ == "__main__":
    main()
