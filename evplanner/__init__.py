"""Plan a long electric-car trip on the exact trade-off between time and money.

The names below are the library. The submodules are the application's own and may change.
"""

from typing import TYPE_CHECKING, Any

from evplanner.files.trip_file import load_trip, save_trip
from evplanner.library import export_plan, generate_trip, pick_plan
from evplanner.model.errors import InputError, NoPlanError, PlannerError
from evplanner.model.front import Front
from evplanner.model.journey import Journey, Via
from evplanner.model.measured_road import EstimateCorrection, MeasuredRoad
from evplanner.model.network import Charger, Link, Network, Node
from evplanner.model.plan import Leg, Plan, Stop
from evplanner.model.tariffs import Card, PricePeriod, Tariff
from evplanner.model.trip import Trip
from evplanner.model.vehicle import Vehicle
from evplanner.solvers import solve

if TYPE_CHECKING:
    from evplanner.sources.new_trip import new_trip

__all__ = [
    "Card",
    "Charger",
    "EstimateCorrection",
    "Front",
    "InputError",
    "Journey",
    "Leg",
    "Link",
    "MeasuredRoad",
    "Network",
    "NoPlanError",
    "Node",
    "Plan",
    "PlannerError",
    "PricePeriod",
    "Stop",
    "Tariff",
    "Trip",
    "Vehicle",
    "Via",
    "export_plan",
    "generate_trip",
    "load_trip",
    "new_trip",
    "pick_plan",
    "save_trip",
    "solve",
]


def __getattr__(name: str) -> Any:
    if name == "new_trip":  # The importers and the map behind it are slow to load.
        from evplanner.sources.new_trip import new_trip

        return new_trip
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
