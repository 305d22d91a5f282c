"""Land, lakes, borders and highways within a box, with as much detail as suits its size."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evplanner.geo import map_files
from evplanner.geo.arcs import Floats

CREDIT = "© OpenStreetMap contributors · GeoNames · Natural Earth"

# A point nearer to the last than this share of the box's width is left out.
DETAIL = 1 / 2000
# Highways are graded from 0, between large cities, to 2. Each is drawn up to a width of the box.
WIDEST_DEGREES = (200.0, 35.0, 8.0)


class Box(NamedTuple):
    """A range of latitude and longitude, in degrees."""

    south: float
    west: float
    north: float
    east: float

    def sides(self, points: Floats) -> NDArray[np.int8]:
        """A bit for each side beyond which a point lies: 0 inside."""
        lat, lon = points.T
        beyond = lat < self.south, lon < self.west, lat > self.north, lon > self.east
        return np.bitwise_or.reduce([side.view(np.int8) << bit for bit, side in enumerate(beyond)])


class Lines:
    """Many lines or rings in one array of latitude and longitude."""

    def __init__(self, points: Floats, sizes: NDArray[np.int32]) -> None:
        self.points = points
        self.sizes = sizes  # the number of points in each line
        self._starts = np.cumsum(sizes) - sizes
        # Column by column: NumPy is slow along rows of two, and keeps the window waiting.
        self._south, self._west = (np.minimum.reduceat(each, self._starts) for each in points.T)
        self._north, self._east = (np.maximum.reduceat(each, self._starts) for each in points.T)
        self._extent = np.maximum(self._north - self._south, self._east - self._west)

    def within(self, box: Box, detail: float = DETAIL, least_steps: float = 0) -> "Drawing":
        """The lines that may touch a box, thinned. Inside the box, a ring encloses what it did.

        Args:
            box: What is to be drawn.
            detail: The step between points that are kept, as a share of the box's width.
            least_steps: A line that spans fewer steps than this is left out.
        """
        step = max((box.east - box.west) * detail, 1e-9)
        touch = (self._north >= box.south) & (self._south <= box.north)
        touch &= (self._east >= box.west) & (self._west <= box.east)
        touch &= self._extent >= least_steps * step
        sizes = self.sizes[touch]
        ends = np.cumsum(sizes)
        rows = np.arange(sizes.sum()) + np.repeat(self._starts[touch] - (ends - sizes), sizes)
        points = self.points[rows]
        sides = box.sides(points)
        cells = np.floor(points / step)
        keep = np.zeros(len(points), bool)
        keep[1:] = (cells[1:, 0] != cells[:-1, 0]) | (cells[1:, 1] != cells[:-1, 1])
        # Of a run of points beyond the same sides, only the first and last matter.
        turn = np.flatnonzero(sides[1:] != sides[:-1])
        keep &= sides == 0
        keep[np.concatenate([turn, turn + 1, ends - 1, ends - sizes])] = True
        return Drawing(points[keep], np.cumsum(keep)[ends - 1])


class Drawing(NamedTuple):
    """Lines or closed rings, one after the other."""

    points: Floats  # rows of latitude and longitude
    ends: NDArray[np.int64]  # the row after each line's last

    def split(self) -> list[Floats]:
        """An array for each line."""
        return np.split(self.points, self.ends)[:-1]


def land_in(box: Box) -> list[Floats]:
    """The coasts as closed rings, to be filled by the even-odd rule."""
    return outlines()["land"].within(box, least_steps=2).split()


def lakes_in(box: Box) -> list[Floats]:
    """The shores of large lakes as closed rings, to be filled over the land."""
    return outlines()["lakes"].within(box, least_steps=2).split()


def borders_in(box: Box) -> list[Floats]:
    """The borders between countries."""
    return outlines()["borders"].within(box).split()


def highways_in(box: Box) -> list[Floats]:
    """The highways: only the main ones in a large box."""
    grades = [grade for grade, most in enumerate(WIDEST_DEGREES) if box.east - box.west <= most]
    return [line for grade in grades for line in highway_lines()[grade].within(box).split()]


@map_files.once
def outlines() -> dict[str, Lines]:
    """The world's "land", "lakes", "borders" and "states"."""
    return lines_of(map_files.read("outlines"))


def lines_of(table: map_files.Table) -> dict[str, Lines]:
    """The lines in a file's arrays, by their kind."""
    return {
        name: Lines(points / map_files.UNITS_PER_DEGREE, table[f"{name} sizes"])
        for name, points in table.items()
        if f"{name} sizes" in table
    }


@map_files.once
def highway_lines() -> list[Lines]:
    """The world's highways of each grade, as lines of two points."""
    table = map_files.read("highways")
    points = table["points"] / map_files.UNITS_PER_DEGREE
    graded = (table["ends"][table["grade"] == grade] for grade in range(len(WIDEST_DEGREES)))
    return [Lines(points[ends.ravel()], np.full(len(ends), 2, np.int32)) for ends in graded]
