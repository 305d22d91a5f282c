"""The user's copy of the Open EV Data catalogue, imported or downloaded.

It is replaced only once the new one has been read, so a failure keeps the earlier copy.
"""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from evplanner.files.disk import read_bytes, write_atomically
from evplanner.files.json_file import parse_json, read_json
from evplanner.files.user_data import make_folder, set_aside_if_damaged
from evplanner.locations import user_folder
from evplanner.model import formatting
from evplanner.model.errors import InputError
from evplanner.sources.download import Request, download
from evplanner.sources.progress import NO_REPORTER, Reporter
from evplanner.sources.tables.decoding import decode
from evplanner.sources.vehicles import open_ev_data, open_ev_dataset
from evplanner.sources.vehicles.car import Car
from evplanner.sources.vehicles.specification import car_from

SERVICE = "Open EV Data"
BASE_URL = "https://raw.githubusercontent.com/KilowattApp/open-ev-data/master"
MAX_ROWS = 20_000
_SKIPS_LISTED = 5


@dataclass(frozen=True)
class Catalogue:
    """The cars that were read, by name, and why each other row was left out."""

    cars: tuple[Car, ...] = ()
    skipped: tuple[str, ...] = ()
    credit: str = ""  # the source and its licence

    @property
    def summary(self) -> str:
        """What was read, flagged and skipped."""
        lines = [f"Read {formatting.count(len(self.cars), 'car')}."]
        if doubtful := sum(bool(car.doubts) for car in self.cars):
            lines.append(f"Flagged {doubtful:,} as doubtful: some figure is probably wrong.")
        if self.skipped:
            lines.append(f"Left out {formatting.count(len(self.skipped), 'row')}:")
            lines += self.skipped[:_SKIPS_LISTED]
            if len(self.skipped) > _SKIPS_LISTED:
                lines.append("…")
        return "\n".join(lines)


def read_catalogue(data: Any, source: str, reporter: Reporter = NO_REPORTER) -> Catalogue:
    """The catalogue in JSON data of either edition. `source` names it in errors."""
    key = "vehicles" if isinstance(data, dict) and "vehicles" in data else "data"
    rows = data.get(key) if isinstance(data, dict) else data
    if not isinstance(rows, list) or not rows:
        raise InputError(
            f'{source}: has no list of cars under "data" or "vehicles". Choose '
            "data/ev-data.json of KilowattApp/open-ev-data, or the JSON file of a release of "
            "open-ev-data/open-ev-data-dataset"
        )
    if len(rows) > MAX_ROWS:
        raise InputError(f"{source}: has more than the limit of {MAX_ROWS:,} cars")
    is_dataset = any(isinstance(row, dict) and "charge_ports" in row for row in rows)
    edition = open_ev_dataset if is_dataset else open_ev_data
    cars = []
    skipped = []
    for index, fields in enumerate(rows):
        if index % 100 == 0:
            reporter.report("Reading the cars", index / len(rows))
        try:
            cars.append(car_from(edition.read_row(fields, f"{key}[{index}]")))
        except InputError as error:
            skipped.append(str(error))
    if not cars:
        raise InputError(f"{source}: holds no usable car: {skipped[0]}")
    cars.sort(key=lambda car: car.name.casefold())
    return Catalogue(tuple(cars), tuple(skipped), edition.CREDIT)


def stored_catalogue(reporter: Reporter = NO_REPORTER) -> Catalogue:
    """The catalogue that was last imported or downloaded, or an empty one."""
    path = _path()
    if not path.exists():
        return Catalogue()
    with set_aside_if_damaged(path):
        return read_catalogue(read_json(path), str(path), reporter)


def import_catalogue(path: Path, reporter: Reporter = NO_REPORTER) -> Catalogue:
    """Read a file, and keep it in place of the stored catalogue."""
    return _keep(read_bytes(path), str(path), reporter)


def download_catalogue(base_url: str = BASE_URL, reporter: Reporter = NO_REPORTER) -> Catalogue:
    """Fetch a JSON file, or the catalogue under a base address, in place of the stored one."""
    url = base_url.strip().rstrip("/")
    if not url.casefold().endswith(".json"):
        url += "/data/ev-data.json"
    return _keep(download(Request(SERVICE, url), reporter), SERVICE, reporter)


def _keep(content: bytes, source: str, reporter: Reporter) -> Catalogue:
    data = parse_json(decode(content, source)[0], source)
    catalogue = read_catalogue(data, source, reporter)
    reporter.check()
    make_folder(user_folder())
    # Kept in the source's own format, so that a later version's checks apply to it too.
    write_atomically(_path(), json.dumps(data))
    return catalogue


def _path() -> Path:
    return user_folder() / "open-ev-data.json"
