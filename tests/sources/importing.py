"""Short ways to import a sample, or a text written on the spot."""

import json
from pathlib import Path

from evplanner.sources.options import Options
from evplanner.sources.stations import read_stations

FILES = Path(__file__).parent / "station_files"
PLAIN_CHOICES = {"tariff": "other", "price_per_kwh": 0.59, "power_kw": 50, "ac_power_kw": 7.4}


def read(*files, area=None, **choices):
    """For a car that is no Tesla, with stand-ins that do not depend on operator and country."""
    return read_with_defaults(*files, area=area, **(PLAIN_CHOICES | choices))


def read_with_defaults(*files, area=None, **choices):
    """Each file is the name of a sample, or a path."""
    return read_stations([FILES / file for file in files], Options(**choices), area)


def records(name):
    return json.loads((FILES / name).read_text("utf-8"))


def written(folder, content, name="table.csv", encoding="utf-8"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return path


def by_name(stations):
    return {node.label: node for node in stations.nodes}


def offers(node):
    """Each charger as (kW, plugs, price per kWh). A guessed number stands in a list."""
    return [
        (
            [each.power_kw] if each.power_assumed else each.power_kw,
            " ".join(each.plugs) + " AC" * each.ac,
            [each.price_per_kwh] if each.price_assumed else each.price_per_kwh,
        )
        for each in node.chargers
    ]
