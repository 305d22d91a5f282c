"""Made-up station registers, like the real ones that countries publish.

Stations cluster in towns. Most are slow, a few prices are shared by nearly all, and some are free,
so that countless plans tie. Fast ones also stand beside the roads between towns.
"""

import math
import random

from evplanner import Charger, Journey, Network, Node, Trip, Vehicle
from evplanner.model.distance import great_circle_km

SEATTLE_SPOKANE = (47.606, -122.332), (47.659, -117.426)
NEW_YORK_BUFFALO = (40.713, -74.006), (42.886, -78.878)
HAMBURG_MUNICH = (53.551, 9.994), (48.137, 11.575)
AMSTERDAM_BARCELONA = (52.374, 4.890), (41.389, 2.159)

CURVE = ((0.3, 150), (0.5, 115), (0.65, 90), (0.8, 70), (0.9, 40), (1, 20))
KM_PER_DEGREE = 111.2
STATIONS_PER_TOWN = 40
SLOW = ((7.4, 11, 22), (0, 0.39, 0.39, 0.49, 0.49, 0.49, 0.59))  # powers, and prices
FAST = ((50, 50, 50, 150, 150, 300), (0, *[0.49, 0.59, 0.59, 0.69, 0.79] * 6))


def register_trip(count, ends=HAMBURG_MUNICH, seed=1, battery_kwh=70, roads="straight", **journey):
    """A trip between two positions with so many stations around its way."""
    rng = random.Random(seed)
    (start_lat, start_lon), (end_lat, end_lon) = ends
    width_km = min(great_circle_km(*ends[0], *ends[1]) / 6, 100)

    def along(share):
        return start_lat + share * (end_lat - start_lat), start_lon + share * (end_lon - start_lon)

    def near(centre, spread_km):
        lat = centre[0] + rng.gauss(0, spread_km) / KM_PER_DEGREE
        lon = centre[1] + rng.gauss(0, spread_km) / KM_PER_DEGREE / math.cos(math.radians(lat))
        return round(lat, 5), round(lon, 5)

    def charger(is_fast):
        powers_kw, prices = FAST if is_fast else SLOW
        return Charger(power_kw=rng.choice(powers_kw), price_per_kwh=rng.choice(prices))

    # The ends are the largest towns, and the others shrink by Zipf's law.
    towns = [
        *ends,
        *(near(along(rng.random()), width_km) for _ in range(count // STATIONS_PER_TOWN)),
    ]
    sizes = [1 / rank for rank in range(2, len(towns) + 2)]
    nodes = [Node(id=name, lat=lat, lon=lon) for name, (lat, lon) in zip("SD", ends, strict=True)]
    for number, town in enumerate(rng.choices(range(len(towns)), sizes, k=count)):
        by_the_road = rng.random() < 0.06
        if by_the_road:
            lat, lon = near(along(rng.random()), width_km)
        else:
            lat, lon = near(towns[town], 2 + 15 * math.sqrt(sizes[town]))
        chargers = [charger(by_the_road or rng.random() < 0.06)]
        if rng.random() < 0.1:
            chargers.append(charger(is_fast=False))
        nodes.append(
            Node(id=str(number), lat=lat, lon=lon, wait_h=1 / 12, chargers=tuple(chargers))
        )
    limits = {"start_soc": 0.9, "reserve_soc": 0.1, "max_extra_h": 3.0}
    return Trip(
        vehicle=Vehicle(
            battery_kwh=battery_kwh,
            consumption_kwh_per_100km=19,
            speed_kmh=110,
            charging_curve=CURVE,
        ),
        journey=Journey(origin="S", destination="D", **limits | journey),
        network=Network(roads=roads, road_factor=1.25, nodes=tuple(nodes)),
    )


def with_four_speeds(trip):
    """The trip at 100 to 130 km/h, in a car whose consumption follows speed and hills."""
    vehicle = trip.vehicle.replace(speed_kmh=130, reference_speed_kmh=110, mass_kg=2100)
    return trip.replace(
        vehicle=vehicle, journey=trip.journey.replace(speeds_kmh=[130, 120, 110, 100])
    )
