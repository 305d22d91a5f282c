"""Choosing a car, and saving one's own."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from evplanner.files.json_file import parse_json, validate
from evplanner.gui.main_window import MainWindow
from evplanner.model.errors import InputError
from evplanner.model.vehicle import Vehicle

_USUAL = "vehicles/usual"


def install(main_window: MainWindow) -> None:
    """Add the commands for cars to the window."""
    main_window.add_command(
        "car",
        "Choose a Ca&r…",
        lambda: choose_car(main_window),
        shortcut="Ctrl+K",
        icon_name="car-side",
    )
    main_window.add_command("car", "Sa&ve This Car…", lambda: save_car(main_window))


def choose_car(
    main_window: MainWindow,
    on_chosen: Callable[[Vehicle], object] | None = None,
    parent: QWidget | None = None,
) -> None:
    """Open the list of cars. The choice goes to `on_chosen`, or else into the open trip."""
    from evplanner.gui.vehicles.chooser import CarChooser
    from evplanner.sources.vehicles.car import Car

    def take(car: Car) -> None:
        vehicle, trip = car.for_trip(), main_window.document.trip
        _remember(main_window, vehicle)
        if on_chosen:
            on_chosen(vehicle)
            return
        if car.source != "own":
            # The speed, the weather and a trailer belong to the trip more than to the model.
            old = trip.vehicle
            vehicle = vehicle.replace(
                speed_kmh=old.speed_kmh, consumption_factor=old.consumption_factor
            )
        main_window.document.edit("Choose car", trip.replace(vehicle=vehicle))

    dialog = CarChooser(main_window, parent or main_window)
    dialog.chosen.connect(take)
    dialog.open()


def save_car(main_window: MainWindow) -> None:
    """Ask for a name, and keep the open trip's car under it for later trips."""
    from evplanner.gui.vehicles.naming import SaveCarDialog

    def take(vehicle: Vehicle) -> None:
        _remember(main_window, vehicle)
        main_window.document.edit("Name car", main_window.document.trip.replace(vehicle=vehicle))
        main_window.show_status(f"“{vehicle.name}” is now at the top of Plan > Choose a Car")

    dialog = SaveCarDialog(main_window.document.trip.vehicle, main_window)
    dialog.saved.connect(take)
    dialog.open()


def usual_vehicle(main_window: MainWindow) -> Vehicle:
    """The car that was last chosen or saved, or else a typical one."""
    from evplanner.sources.vehicles import default_vehicle

    try:
        fields = parse_json(str(main_window.preferences.store.value(_USUAL, "")), _USUAL)
        return validate(Vehicle, fields, _USUAL)
    except InputError:
        return default_vehicle()


def _remember(main_window: MainWindow, vehicle: Vehicle) -> None:
    main_window.preferences.store.setValue(_USUAL, vehicle.model_dump_json(exclude_defaults=True))
