"""`python -m evplanner.warm_up` compiles the kernels now, so that no solve has to wait for it."""

from evplanner import Charger, Journey, Network, Node, Trip, Vehicle, load_trip, solve
from evplanner.geo.roads import Roads
from evplanner.locations import FIRST_EXAMPLE


def warm_up() -> None:
    """Run every kernel once. Numba keeps what it compiles on disk."""
    example = load_trip(FIRST_EXAMPLE)
    first_leg = solve(example).plans[0].legs[0]
    Roads(example).shape(first_leg.start, first_leg.end)
    line = _stations_in_line()
    solve(line)
    solve(line.replace(journey=line.journey.replace(min_charge_soc=0.1)))


def _stations_in_line() -> Trip:
    """A trip on straight roads with enough drives to be reduced before it is searched."""
    chargers = [Charger(power_kw=50, price_per_kwh=0.3), Charger(power_kw=150, price_per_kwh=0.6)]
    nodes = [
        Node(id=str(km), x=km, y=km % 17, wait_h=0.1, chargers=(chargers[km % 2],))
        for km in range(0, 600, 3)
    ]
    return Trip(
        vehicle=Vehicle(battery_kwh=60, consumption_kwh_per_100km=20, speed_kmh=100),
        journey=Journey(origin=nodes[0].id, destination=nodes[-1].id, max_extra_h=1),
        network=Network(roads="straight", nodes=tuple(nodes)),
    )


if __name__ == "__main__":
    warm_up()
