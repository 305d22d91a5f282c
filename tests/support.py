"""Small trips, and the reference material that may lie beside the checkout."""

from pathlib import Path

import pytest

from evplanner.files.trip_file import trip_from_dict

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is absent")


def station(node_id, power_kw, price_per_kwh, **fields):
    return {
        "id": node_id,
        "chargers": [{"power_kw": power_kw, "price_per_kwh": price_per_kwh}],
        **fields,
    }


def link(start, end, km, **fields):
    return {"from": start, "to": end, "km": km, **fields}


def trip_data(nodes, links=(), *, vehicle=None, roads="links", **journey):
    """From S to D in a car of 50 kWh with a range of 250 km, at 100 km/h."""
    car = {"battery_kwh": 50, "consumption_kwh_per_100km": 20, "speed_kmh": 100}
    return {
        "format": "evplanner-trip",
        "version": 1,
        "currency": "EUR",
        "vehicle": car | (vehicle or {}),
        "journey": {"origin": "S", "destination": "D"} | journey,
        "network": {"roads": roads, "nodes": list(nodes), "links": list(links)},
    }


def make_trip(nodes, links=(), **options):
    return trip_from_dict(trip_data(nodes, links, **options), "test trip")


def segment_trip(**options):
    """A is cheap and slow, B dear and fast, and both are needed: the front is one segment.

    It runs from 6.6 h and 22 EUR (10 kWh at A, 40 at B) to 7.8 h and 13 EUR (40 at A, 10 at B).
    """
    nodes = [
        {"id": "S", "x": 0, "y": 0},
        station("A", 20, 0.2, x=200, y=30, wait_h=0.35),
        station("B", 100, 0.5, x=300, y=0, wait_h=0.35),
        {"id": "D", "x": 500, "y": 20},
    ]
    return make_trip(
        nodes, [link("S", "A", 200), link("A", "B", 100), link("B", "D", 200)], **options
    )
