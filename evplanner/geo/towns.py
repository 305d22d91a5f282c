"""The table of towns, largest first, and the indexes by which they are found."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evplanner.geo import map_files
from evplanner.geo.arcs import Floats
from evplanner.geo.spelling import fold
from evplanner.model.distance import EARTH_RADIUS_KM

LatLon = tuple[float, float]  # in degrees

# What stands before each folded name in a line of a `NameIndex`.
OWN_NAME = b"\n"
OTHER_NAME = b"|"


@dataclass(frozen=True)
class Place:
    """A town, an address, or any point on the globe."""

    name: str
    lat: float
    lon: float
    region: str = ""
    country: str = ""
    country_code: str = ""
    population: int = 0
    currency: str = ""
    district: str = ""  # given only where the name and the region do not identify the place
    time_zone: str = ""  # the IANA name

    @property
    def lat_lon(self) -> LatLon:
        """The position, in degrees."""
        return self.lat, self.lon

    @property
    def whereabouts(self) -> str:
        """`Bavaria, Germany`, or `Isle of Wight, England, United Kingdom`."""
        parts = dict.fromkeys((self.district, self.region, self.country))
        return ", ".join(part for part in parts if part not in ("", self.name))

    @property
    def label(self) -> str:
        """`Munich, Bavaria, Germany`."""
        return f"{self.name}, {self.whereabouts}" if self.whereabouts else self.name


class Region(NamedTuple):
    """A state, province or the like."""

    name: str
    country: str
    country_code: str
    currency: str
    other_names: list[str]  # of the region or its country, and their codes


class TextLines:
    """Lines of text, kept as one block of bytes, which loads and searches quickly.

    A line break stands before each line and at the end of the block.
    """

    def __init__(self, block: NDArray[np.uint8]) -> None:
        self.text = block.tobytes()
        self.starts = np.flatnonzero(block == ord("\n"))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, line: int) -> str:
        return self.text[self.starts[line] + 1 : self.starts[line + 1]].decode()


class NameIndex(TextLines):
    """A line for each town or district: its folded names, each followed by `|`."""

    def lines_with(self, piece: bytes, limit: int) -> NDArray[np.intp]:
        """The numbers of the first `limit` lines that hold a piece of text."""
        offsets: list[int] = []
        offset = self.text.find(piece)
        while offset >= 0 and len(offsets) < limit:
            offsets.append(offset)
            next_line = self.text.find(OWN_NAME, offset + 1)
            offset = self.text.find(piece, next_line)
        return np.searchsorted(self.starts, offsets, "right") - 1


class Towns:
    """The towns as arrays. A town is a row number."""

    def __init__(self, table: map_files.Table) -> None:
        self.points: Floats = table["points"] / map_files.UNITS_PER_DEGREE
        self.population: NDArray[np.int32] = table["population"]
        self.region: NDArray[np.uint16] = table["region"]
        self.district: NDArray[np.uint16] = table["district"]  # a county or the like
        self.time_zone: NDArray[np.uint16] = table["time_zone"]
        self.time_zone_names = _split_lines(table["time_zones"])
        self.regions = [_region(line) for line in _split_lines(table["regions"])]
        self.names = TextLines(table["names"])
        self._district_names = TextLines(table["districts"])
        self._has_namesake_in_region: NDArray[np.bool_] = table["has_namesake_in_region"]

    def place(self, town: int) -> Place:
        """All that is known of a town."""
        region = self.regions[self.region[town]]
        district = self._district_names[int(self.district[town])]
        lat, lon = self.points[town].tolist()
        return Place(
            name=self.names[town],
            lat=lat,
            lon=lon,
            region=region.name,
            country=region.country,
            country_code=region.country_code,
            population=int(self.population[town]),
            currency=region.currency,
            district=district if self._has_namesake_in_region[town] else "",
            time_zone=self.time_zone_names[self.time_zone[town]],
        )

    def km_from(self, lat: float, lon: float, towns: NDArray[np.intp]) -> Floats:
        """The great-circle distances of some towns from a point."""
        north, east = np.radians(self.points[towns].T)
        across = np.cos(north) * np.cos(np.radians(lat)) * np.cos(east - np.radians(lon))
        cosine = np.sin(north) * np.sin(np.radians(lat)) + across
        return EARTH_RADIUS_KM * np.arccos(np.clip(cosine, -1, 1))

    @cached_property
    def region_names(self) -> list[str]:
        """For each region, its own and its country's folded names and codes, each within `|`."""
        lines = []
        for region in self.regions:
            names = region.name, region.country, region.country_code, *region.other_names
            lines.append("|" + "|".join(map(fold, names)) + "|")
        return lines


class TownIndex(NamedTuple):
    """The names by which towns and their districts are found."""

    towns: NameIndex
    districts: NameIndex


@map_files.once
def towns() -> Towns:
    """The towns of the built-in map."""
    return Towns(map_files.read("towns"))


@map_files.once
def town_index() -> TownIndex:
    """The index of the built-in map's towns."""
    table = map_files.read("town-index")
    return TownIndex(NameIndex(table["towns"]), NameIndex(table["districts"]))


def _split_lines(block: NDArray[np.uint8]) -> list[str]:
    return block.tobytes().decode().split("\n")[1:-1]


def _region(line: str) -> Region:
    name, country, country_code, currency, *other_names = line.split("|")
    return Region(name, country, country_code, currency, other_names)
