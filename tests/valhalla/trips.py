"""Trips in the valley, for a car that goes 100 km on a charge."""

from tests.support import make_trip, station
from tests.valhalla import valley

CAR = {"battery_kwh": 20, "consumption_kwh_per_100km": 20, "speed_kmh": 120}


def place(node_id, position, **fields):
    return {"id": node_id, "lat": position[0], "lon": position[1], **fields}


def charger(node_id, position, power_kw, price_per_kwh):
    return station(node_id, power_kw, price_per_kwh, lat=position[0], lon=position[1])


def valley_trip(start, end, stations=(), roads="straight", **journey):
    nodes = [place("S", start, name="Start"), *stations, place("D", end, name="End")]
    return make_trip(nodes, vehicle=CAR, roads=roads, **{"reserve_soc": 0.1} | journey)


def hilltop_trip(**journey):
    """By air, the cheap and fast charger on the hilltop lies on the way. By road it does not."""
    stations = [
        charger("Hilltop", valley.HILLTOP, 150, 0.2),
        charger("Middle", valley.MIDDLE, 50, 0.6),
    ]
    return valley_trip(valley.SOUTH, valley.NORTH, stations, **{"start_soc": 0.58} | journey)
