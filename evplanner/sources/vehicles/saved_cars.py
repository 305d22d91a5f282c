"""The cars that the user has saved."""

from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from evplanner.files.json_file import read_json, validate, write_json
from evplanner.files.user_data import check_version, make_folder, set_aside_if_damaged
from evplanner.locations import user_folder
from evplanner.model.base import FrozenModel
from evplanner.model.errors import InputError
from evplanner.model.vehicle import Vehicle
from evplanner.model.words import plain_words
from evplanner.sources.vehicles.car import Car

FORMAT = "evplanner-cars"
VERSION = 1


class _CarsFile(FrozenModel):
    format: Literal["evplanner-cars"]
    version: Literal[1]
    cars: tuple[Vehicle, ...]


def own_cars() -> tuple[Car, ...]:
    """The saved cars, by name. A damaged file is set aside, with an `InputError`."""
    path = _path()
    if not path.exists():
        return ()
    with set_aside_if_damaged(path):
        data = read_json(path)
        check_version(data, VERSION, path)
        return tuple(Car(vehicle, "own") for vehicle in validate(_CarsFile, data, path).cars)


def has_car(name: str) -> bool:
    """Whether saving under this name would replace a car."""
    return len(_all_but(name)) < len(own_cars())


def save_car(vehicle: Vehicle) -> None:
    """Save a car, in place of any with the same name."""
    if not vehicle.name.strip():
        raise InputError("give the car a name")
    _write([*_all_but(vehicle.name), vehicle])


def remove_car(name: str) -> None:
    """Remove a saved car."""
    _write(_all_but(name))


def _all_but(name: str) -> list[Vehicle]:
    return [car.vehicle for car in own_cars() if car.name.casefold() != name.casefold()]


def _write(vehicles: Iterable[Vehicle]) -> None:
    ordered = sorted(vehicles, key=lambda vehicle: plain_words(vehicle.name))
    cars = [vehicle.model_dump(mode="json", exclude_defaults=True) for vehicle in ordered]
    make_folder(user_folder())
    write_json(_path(), {"format": FORMAT, "version": VERSION, "cars": cars})


def _path() -> Path:
    return user_folder() / "my-cars.json"
