"""Cars to choose from: presets, the Open EV Data catalogue, and the user's own."""

from evplanner.sources.vehicles.estimates import with_speed_and_hills
from evplanner.sources.vehicles.presets import default_vehicle
from evplanner.sources.vehicles.search import find_vehicle

__all__ = ["default_vehicle", "find_vehicle", "with_speed_and_hills"]
