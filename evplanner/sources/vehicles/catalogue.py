"""The user's copy of the Open EV Data catalogue, imported or downloaded."""

import json
from pathlib import Path

from evplanner.files.disk import read_bytes, write_atomically
from evplanner.files.json_file import parse_json, read_json
from evplanner.files.user_data import make_folder, set_aside_if_damaged
from evplanner.locations import user_folder
from evplanner.sources.download import Request, download
from evplanner.sources.progress import NO_REPORTER, Reporter
from evplanner.sources.tables.decoding import decode
from evplanner.sources.vehicles.open_ev_data import Catalogue, read_catalogue

SERVICE = "Open EV Data"
BASE_URL = "https://raw.githubusercontent.com/KilowattApp/open-ev-data/master"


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
    """Fetch the catalogue, and keep it in place of the stored one."""
    url = f"{base_url.strip().rstrip('/')}/data/ev-data.json"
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
