"""The random layered networks of Rajesh, Jain and Kotecha."""

import random
from itertools import pairwise
from statistics import NormalDist
from typing import Annotated, NamedTuple

from pydantic import Field

from evplanner.model.formatting import count
from evplanner.model.journey import Journey
from evplanner.model.network import Charger, Link, Network, Node
from evplanner.model.trip import Trip
from evplanner.model.vehicle import Vehicle
from evplanner.solvers.settings import MAX_SEED, Settings

MIN_POWER_KW, MAX_POWER_KW = 0.1, 10_000
Power = Annotated[float, Field(ge=MIN_POWER_KW, le=MAX_POWER_KW)]


class Spread(NamedTuple):
    """A normal distribution."""

    mean: float
    deviation: float


LINK_KM, WAIT_H = Spread(300, 50), Spread(1, 0.1)
DETOUR_KM, PRICE_PER_KWH = Spread(10, 1), Spread(0.134, 0.02)
# Draws are cut off here, so that no value is negative and a full battery covers any link.
_MAX_DEVIATIONS = 5
_CAR = Vehicle(name="Study car", battery_kwh=100, consumption_kwh_per_100km=100 / 6, speed_kmh=50)
_ROW_KM = 200


class Recipe(Settings):
    """What to generate. The same recipe always gives the same trip."""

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


def generate(recipe: Recipe) -> Trip:
    """A trip from S to D in which every station lies on a route that the car can drive."""
    dice = _Dice(recipe.seed)
    levels = [[Node(id="S", x=0, y=0)]]
    for level in range(1, recipe.levels + 1):
        size = 1 + dice.below(recipe.max_nodes)
        levels.append([_station(recipe, dice, level, row, size) for row in range(size)])
    levels.append([Node(id="D", x=LINK_KM.mean * len(levels), y=0)])
    links = [link for pair in pairwise(levels) for link in _links(recipe, dice, *pair)]
    nodes = [node for level in levels for node in level]
    return Trip(
        name=f"{count(len(nodes) - 2, 'station')} on {count(recipe.levels, 'level')}",
        currency="USD",
        vehicle=_CAR,
        journey=Journey(origin="S", destination="D"),
        network=Network(nodes=tuple(nodes), links=tuple(links)),
        meta={"generator": recipe.model_dump(mode="json")},
    )


class _Dice:
    """Uses `random()` alone: only its sequence is promised to stay the same in every Python."""

    def __init__(self, seed: int) -> None:
        self.share = random.Random(seed).random

    def below(self, bound: int) -> int:
        return int(self.share() * bound)

    def normal(self, spread: Spread, decimals: int) -> float:
        tail = NormalDist().cdf(-_MAX_DEVIATIONS)
        share = min(max(self.share(), tail), 1 - tail)
        return round(NormalDist(*spread).inv_cdf(share), decimals)


def _station(recipe: Recipe, dice: _Dice, level: int, row: int, size: int) -> Node:
    power_kw = recipe.powers_kw[dice.below(len(recipe.powers_kw))]
    return Node(
        id=f"N{level}-{row + 1}",
        x=LINK_KM.mean * level,
        y=_ROW_KM * ((size - 1) / 2 - row),
        wait_h=dice.normal(WAIT_H, 2),
        detour_km=dice.normal(DETOUR_KM, 1),
        chargers=(Charger(power_kw=power_kw, price_per_kwh=dice.normal(PRICE_PER_KWH, 3)),),
        illustrative=True,
    )


def _links(recipe: Recipe, dice: _Dice, tails: list[Node], heads: list[Node]) -> list[Link]:
    rows, columns = range(len(tails)), range(len(heads))
    pairs = {(i, j) for i in rows for j in columns if dice.share() < recipe.edge_probability}
    for i in sorted(set(rows) - {i for i, _ in pairs}):
        pairs.add((i, dice.below(len(heads))))
    for j in sorted(set(columns) - {j for _, j in pairs}):
        pairs.add((dice.below(len(tails)), j))
    return [
        Link(start=tails[i].id, end=heads[j].id, km=dice.normal(LINK_KM, 1))
        for i, j in sorted(pairs)
    ]
