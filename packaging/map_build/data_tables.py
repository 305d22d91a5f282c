"""Reads the tables in the folder `tables`."""

import csv
from pathlib import Path

import numpy as np

from evplanner.geo.arcs import Floats

FOLDER = Path(__file__).parent / "tables"


def rows_of(path: Path) -> list[dict[str, str]]:
    """The rows of a CSV file, by column name. A line that starts with `#` is a comment."""
    lines = path.read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def point_of(text: str) -> Floats:
    """The latitude and longitude in a text such as `47.005 11.507`."""
    return np.array(text.split(), float)
