"""Choosing a car, and saving one's own."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from evplanner.files.json_file import parse_json, validate
from evplanner.gui.document import Document
from evplanner.gui.main_window import MainWindow
from evplanner.gui.preferences import Preferences
from evplanner.gui.theme import Theme
from evplanner.gui.vehicles import speeds
from evplanner.model.errors import InputError
from evplanner.model.vehicle import Vehicle

if TYPE_CHECKING:
    from evplanner.sources.vehicles.car import Car

_USUAL_KEY = "vehicles/usual"


def install(main_window: MainWindow) -> None:
    """Add the commands for cars to the window."""
    document = main_window.document
    preferences = main_window.preferences
    main_window.add_command(
        "car",
        "Choose a Ca&r…",
        lambda: change_car(main_window, document, preferences, main_window.theme),
        shortcut="Ctrl+K",
        icon_name="car-side",
    )
    main_window.add_command(
        "car",
        "Sa&ve This Car…",
        lambda: save_car(main_window, document, preferences, main_window.show_status),
    )


def choose_car(
    parent: QWidget, preferences: Preferences, theme: Theme, on_chosen: Callable[[Vehicle], object]
) -> None:
    """Open the list of cars, and call `on_chosen` with the choice."""
    _open_chooser(parent, preferences, theme, lambda car: on_chosen(car.for_trip()))


def change_car(parent: QWidget, document: Document, preferences: Preferences, theme: Theme) -> None:
    """Open the list of cars, and put the choice into the open trip."""

    def use(car: "Car") -> None:
        vehicle = car.for_trip()
        trip = document.trip
        if car.source != "own":
            # These belong to the trip more than to the model.
            vehicle = vehicle.replace(
                speed_kmh=speeds.top_speed_kmh(trip),
                consumption_factor=trip.vehicle.consumption_factor,
            )
        document.edit("Choose car", speeds.with_vehicle(trip, vehicle, preferences.miles))

    _open_chooser(parent, preferences, theme, use)


def save_car(
    parent: QWidget,
    document: Document,
    preferences: Preferences,
    show_status: Callable[[str], object],
) -> None:
    """Ask for a name, and save the open trip's car. Confirms with `show_status`."""
    from evplanner.gui.vehicles.save_dialog import SaveCarDialog

    def use(vehicle: Vehicle) -> None:
        _remember(preferences, vehicle)
        document.edit("Name car", document.trip.replace(vehicle=vehicle))
        show_status(f"“{vehicle.name}” is now at the top of Plan > Choose a Car")

    dialog = SaveCarDialog(document.trip.vehicle, parent)
    dialog.saved.connect(use)
    dialog.open()


def usual_vehicle(preferences: Preferences) -> Vehicle:
    """The car that was last chosen or saved, or else a typical one."""
    from evplanner.sources.vehicles import default_vehicle

    try:
        fields = parse_json(str(preferences.store.value(_USUAL_KEY, "")), _USUAL_KEY)
        return validate(Vehicle, fields, _USUAL_KEY)
    except InputError:
        return default_vehicle()


def _open_chooser(
    parent: QWidget, preferences: Preferences, theme: Theme, on_chosen: Callable[["Car"], object]
) -> None:
    from evplanner.gui.vehicles.chooser import CarChooser

    def use(car: "Car") -> None:
        _remember(preferences, car.for_trip())
        on_chosen(car)

    dialog = CarChooser(parent, preferences, theme)
    dialog.chosen.connect(use)
    dialog.open()


def _remember(preferences: Preferences, vehicle: Vehicle) -> None:
    preferences.store.setValue(_USUAL_KEY, vehicle.model_dump_json(exclude_defaults=True))
