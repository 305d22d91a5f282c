"""Lists what programs may rely on, one fact a line.

At a release, `python -m tests.library.surface > tests/library/released/VERSION.txt` records it.
"""

import argparse
import contextlib
import csv
import importlib
import inspect
import io
import json
import tempfile
from pathlib import Path

from pydantic import BaseModel

import evplanner
from evplanner import cli
from evplanner.solvers.settings import SETTINGS

# What Python and pydantic give to every class is theirs to promise.
INHERITED = {*dir(BaseModel), *dir(tuple), *dir(Exception)}

TRIP = {
    "vehicle": {"battery_kwh": 50, "consumption_kwh_per_100km": 20, "speed_kmh": 100},
    "journey": {
        "origin": "S",
        "destination": "D",
        "via": [{"node": "A", "stay_h": 0.5}],
        "reserve_soc": 0.1,
        "departure": "2027-07-01T08:00",
    },
    "network": {
        "nodes": [
            {"id": "S", "lat": 52, "lon": 5},
            {"id": "A", "lat": 50.5, "lon": 5, "chargers": [{"power_kw": 50}]},
            {"id": "B", "lat": 50.5, "lon": 5.1, "chargers": [{"power_kw": 11}]},
            {"id": "D", "lat": 49, "lon": 5},
        ],
        "links": [
            {"from": "S", "to": "A", "km": 200, "toll": 3},
            {"from": "A", "to": "B", "km": 8},
            {"from": "A", "to": "D", "km": 200},
        ],
    },
}


def facts():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "trip.json")
        path.write_text(json.dumps(TRIP))
        return {*command_facts(), *output_facts(path), *library_facts(path)}


def command_facts():
    for name in ("window", *cli.COMMANDS):
        parser = argparse.ArgumentParser()
        importlib.import_module(f"evplanner.cli.{name}").add_arguments(parser)
        required = [each.metavar for each in parser._actions if each.required]
        yield f"command {name} requires {required}"
        for action in parser._actions:
            for flag in action.option_strings or [action.metavar]:
                yield f"command {name} {flag} takes {1 if action.nargs is None else action.nargs}"
                yield from (f"command {name} {flag} {choice}" for choice in action.choices or ())
    for method, settings in SETTINGS.items():
        yield from (f"setting {method} {name}" for name in settings.model_fields)


def output_facts(trip_path):
    yield from json_facts("front", json.loads(printed("solve", trip_path, "--json")))
    for suffix in ("json", "geojson"):
        route_path = trip_path.with_name(f"route.{suffix}")
        printed("solve", trip_path, "-o", route_path)
        yield from json_facts(route_path.name, json.loads(route_path.read_text(encoding="utf-8")))
    table_path = trip_path.with_name("table.csv")
    for command, *flags in (["solve", "-o"], ["compare", "--method", "exact", "--csv"]):
        printed(command, trip_path, *flags, table_path)
        columns = next(csv.reader(table_path.read_text(encoding="utf-8-sig").splitlines()))
        yield from (f"csv {command} {column}" for column in columns)


def printed(*words):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert cli.main([str(word) for word in words]) == 0
    return output.getvalue()


def json_facts(place, value):
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"json {place}.{key}"
            yield from json_facts(f"{place}.{key}", item)
    elif isinstance(value, list):
        for item in value:
            yield from json_facts(f"{place}[]", item)


def library_facts(trip_path):
    for name in evplanner.__all__:
        yield f"name evplanner.{name}"
        value = getattr(evplanner, name)
        if inspect.isfunction(value):
            yield from signature_facts(name, value)
        elif issubclass(value, Exception):
            yield from (f"error {name} is a {base.__name__}" for base in value.__mro__[1:-2])
    for name, value in returned_objects(evplanner.load_trip(trip_path)).items():
        yield from object_facts(name, value)


def returned_objects(trip):
    front = evplanner.solve(trip)
    plan = front.plans[0]
    reports = []
    brief = {"epochs": 1, "population": 10, "weights": 1}
    evplanner.solve(trip, "ga", settings=brief, progress=reports.append)
    try:
        evplanner.solve(trip.replace(journey=trip.journey.replace(reserve_soc=0.25)))
    except evplanner.NoPlanError as raised:
        error = raised
    return {
        "Trip": trip,
        "Vehicle": trip.vehicle,
        "Journey": trip.journey,
        "Via": trip.journey.via[0],
        "Network": trip.network,
        "Node": trip.network.nodes[1],
        "Charger": trip.network.nodes[1].chargers[0],
        "Link": trip.network.links[0],
        "Front": front,
        "Plan": plan,
        "Leg": plan.legs[0],
        "Stop": plan.stops[0],
        "Stay": plan.stays[0],
        "Plan.charges[]": plan.charges[0],
        "Progress": reports[-1],
        "Progress.epochs[]": next(epoch for report in reports for epoch in report.epochs),
        "NoPlanError": error,
        "NoPlanError.impasse": error.impasse,
        "NoPlanError.impasse.fixes[]": error.impasse.fixes[0],
    }


def object_facts(name, value):
    for attribute in set(dir(value)) - INHERITED:
        if not attribute.startswith("_"):
            yield f"attribute {name}.{attribute}"
            if inspect.ismethod(method := getattr(value, attribute)):
                yield from signature_facts(f"{name}.{attribute}", method)
    if isinstance(value, BaseModel):
        fields = type(value).model_fields
        yield f"call {name} requires {[key for key in fields if fields[key].is_required()]}"
    elif isinstance(value, tuple):
        yield from (f"item {name}[{index}] is {key}" for index, key in enumerate(value._fields))
    elif name in ("Front", "Plan"):
        yield from signature_facts(name, type(value))


def signature_facts(name, function):
    parameters = inspect.signature(function).parameters.values()
    yield f"call {name} requires {[each.name for each in parameters if each.default is each.empty]}"
    for index, parameter in enumerate(parameters):
        yield f"call {name} takes {parameter.name}"
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            yield f"call {name} takes {parameter.name} at position {index}"
        if parameter.default is not parameter.empty:
            yield f"call {name} takes {parameter.name} = {parameter.default!r}"


if __name__ == "__main__":
    print("\n".join(sorted(facts())))
