"""The random layered networks of Rajesh, Jain and Kotecha."""

import random
from itertools import pairwise
from statistics import NormalDist
from typing import Annotated

from pydantic import Field

from evplanner.model.formatting import count
from evplanner.model.journey import Journey
from evplanner.model.network import Charger, Link, Network, Node
from evplanner.model.trip import Trip
from evplanner.model.vehicle import Vehicle
from evplanner.solvers.settings import MAX_SEED, Settings

MIN_POWER_KW = 0.1
MAX_POWER_KW = 10_000
Power = Annotated[float, Field(ge=MIN_POWER_KW, le=MAX_POWER_KW)]


LINK_KM = NormalDist(300, 50)
WAIT_H = NormalDist(1, 0.1)
DETOUR_KM = NormalDist(10, 1)
PRICE_PER_KWH = NormalDist(0.134, 0.02)
# Draws are cut off here, so that no value is negative and a full battery covers any link.
_MAX_DEVIATIONS = 5
# With no reference speed and no mass, its consumption is flat, as in the paper.
_CAR = Vehicle(name="Study car", battery_kwh=100, consumption_kwh_per_100km=100 / 6, speed_kmh=50)
_ROW_KM = 200


class GeneratorSettings(Settings):
    """What to generate. The same settings always give the same trip."""

    levels: Annotated[int, Field(ge=1, le=50)] = 4
    """Layers of stations between the origin and the destination"""
    max_nodes: Annotated[int, Field(ge=1, le=30)] = 5
    """The most stations on one level"""
    edge_probability: Annotated[float, Field(ge=0, le=1)] = 0.5
    """The chance of each link between neighbouring levels"""
    seed: Annotated[int, Field(ge=0, le=MAX_SEED)] = 0
    """Picks one of the possible networks"""
    powers_kw: tuple[Power, Power, Power] = (7.4, 22, 50)
    """The power of the charger levels L1, L2 and L3"""


def generate(settings: GeneratorSettings) -> Trip:
    """A trip from S to D in which every station lies on a route that the car can drive."""
    sampler = _SeededSampler(settings.seed)
    levels = [[Node(id="S", x=0, y=0)]]
    for level in range(1, settings.levels + 1):
        size = 1 + sampler.below(settings.max_nodes)
        levels.append([_station(settings, sampler, level, row, size) for row in range(size)])
    levels.append([Node(id="D", x=LINK_KM.mean * len(levels), y=0)])
    links = [link for pair in pairwise(levels) for link in _links(settings, sampler, *pair)]
    nodes = [node for level in levels for node in level]
    return Trip(
        name=f"{count(len(nodes) - 2, 'station')} on {count(settings.levels, 'level')}",
        currency="USD",
        vehicle=_CAR,
        journey=Journey(origin="S", destination="D"),
        network=Network(nodes=tuple(nodes), links=tuple(links)),
        meta={"generator": settings.model_dump(mode="json")},
    )


class _SeededSampler:
    """Uses `random()` alone: only its sequence is promised to stay the same in every Python."""

    def __init__(self, seed: int) -> None:
        self.uniform = random.Random(seed).random

    def below(self, bound: int) -> int:
        return int(self.uniform() * bound)

    def normal(self, distribution: NormalDist, decimals: int) -> float:
        tail = NormalDist().cdf(-_MAX_DEVIATIONS)
        share = min(max(self.uniform(), tail), 1 - tail)
        return round(distribution.inv_cdf(share), decimals)


def _station(
    settings: GeneratorSettings, sampler: _SeededSampler, level: int, row: int, size: int
) -> Node:
    power_kw = settings.powers_kw[sampler.below(len(settings.powers_kw))]
    return Node(
        id=f"N{level}-{row + 1}",
        x=LINK_KM.mean * level,
        y=_ROW_KM * ((size - 1) / 2 - row),
        wait_h=sampler.normal(WAIT_H, 2),
        detour_km=sampler.normal(DETOUR_KM, 1),
        chargers=(Charger(power_kw=power_kw, price_per_kwh=sampler.normal(PRICE_PER_KWH, 3)),),
        illustrative=True,
    )


def _links(
    settings: GeneratorSettings, sampler: _SeededSampler, tails: list[Node], heads: list[Node]
) -> list[Link]:
    rows = range(len(tails))
    columns = range(len(heads))
    pairs = {(i, j) for i in rows for j in columns if sampler.uniform() < settings.edge_probability}
    for i in sorted(set(rows) - {i for i, _ in pairs}):
        pairs.add((i, sampler.below(len(heads))))
    for j in sorted(set(columns) - {j for _, j in pairs}):
        pairs.add((sampler.below(len(tails)), j))
    return [
        Link(start=tails[i].id, end=heads[j].id, km=sampler.normal(LINK_KM, 1))
        for i, j in sorted(pairs)
    ]
