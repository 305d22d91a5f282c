"""The route on paper: over land and roads if it has coordinates, else over its network."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox

from evplanner.files.exports.itinerary import Itinerary
from evplanner.files.exports.navigation import first_without_coordinates, track
from evplanner.files.exports.printing.printed_page import (
    ACCENT,
    GRID,
    MUTED,
    TEXT,
    PrintedPage,
    StyledText,
    draw_badge,
)
from evplanner.geo import basemap, places
from evplanner.geo.arcs import Floats
from evplanner.geo.projection import project, unproject

WATER = "#dbe9f4"
LAND = "#f8f7f3"
BORDER = "#b4aebd"
ROAD = "#e6dccb"
LEAST_SPAN_KM = 30
MAX_LABEL_LETTERS = 28


class RouteMap:
    """Draws in a box of a page. Inside, a place is given in points from the box's bottom left."""

    def __init__(self, page: PrintedPage, x: float, y: float, width: float, height: float) -> None:
        self._fonts = page.fonts
        self._width = width
        self._size = np.array([width, height])
        self._axes: Axes = page.axes(x, y, width, height)
        self._axes.set(xticks=[], yticks=[], xlim=(0, width), ylim=(0, height))
        self._centre = np.zeros(2)
        self._scale = 1.0
        self._occupied: list[Bbox] = []
        self._route = Path(np.zeros((1, 2)))

    def draw(self, itinerary: Itinerary) -> None:
        """The route with its numbered stops, and as many names as there is room for."""
        on_globe = not first_without_coordinates(itinerary)
        line, points = self._over_land(itinerary) if on_globe else self._over_network(itinerary)
        self._axes.plot(*line.T, color=ACCENT, linewidth=2.2, zorder=5, solid_capstyle="round")
        self._route = Path(line)
        self._occupied += [Bbox([point - 6, point + 6]) for point in points]
        for visit, point in zip(itinerary.visits, points, strict=True):
            if visit.stop_index is None:
                fill = TEXT if visit.kind == "destination" else "white"
                self._axes.plot(*point, "o", ms=7, mfc=fill, mec=TEXT, mew=1.4, zorder=6)
            else:
                x, y = point
                draw_badge(self._axes, x, y, visit.stop_index + 1)
        named = {row.name: point for row, point in zip(itinerary.rows, points, strict=True)}
        main_places = {row.name for row in itinerary.rows if row.visit.kind != "stop"}
        # The ends and via points get the first choice of room.
        for name in sorted(named, key=lambda name: name not in main_places):
            self._label(named[name], StyledText(name, 7, TEXT, bold=name in main_places), gap=8)
        if on_globe:
            self._draw_towns(set(named))

    def _over_land(self, itinerary: Itinerary) -> tuple[Floats, Floats]:
        line = _projected(np.array(track(itinerary)))
        self._frame(line)
        box = self._box()
        axes = self._axes
        axes.set_facecolor(WATER)
        for rings, colour in ((basemap.land_in(box), LAND), (basemap.lakes_in(box), WATER)):
            if rings:
                shape = Path.make_compound_path(*(Path(self._from_degrees(ring)) for ring in rings))
                axes.add_artist(PathPatch(shape, facecolor=colour, linewidth=0))
        for lines, colour in ((basemap.highways_in(box), ROAD), (basemap.borders_in(box), BORDER)):
            if lines:  # One broken line draws far faster than thousands.
                joined = np.concatenate([part for each in lines for part in (each, [[np.nan] * 2])])
                axes.plot(*self._from_degrees(joined).T, color=colour, linewidth=0.5)
        axes.text(self._width - 3, 3, basemap.CREDIT, size=5.5, color=MUTED, ha="right")
        self._occupied.append(Bbox.from_bounds(0, 0, self._width, 10))
        points = np.array([(visit.node.lat, visit.node.lon) for visit in itinerary.visits])
        return self._from_plane(line), self._from_degrees(points)

    def _over_network(self, itinerary: Itinerary) -> tuple[Floats, Floats]:
        network = itinerary.trip.network
        known = np.array([(node.x, node.y) for node in network.nodes], dtype=float)
        if np.isnan(known).any():
            from evplanner.geo.layout import fill_in  # Its libraries are slow to load.

            known = fill_in(network, known, itinerary.plan.path[0])
        path = [network.index_of[node_id] for node_id in itinerary.plan.path]
        self._frame(known[path])
        nodes = self._from_plane(known)
        ends = [nodes[[network.index_of[end] for end in link.key]] for link in network.links]
        self._axes.add_collection(LineCollection(ends, color=GRID, linewidth=0.7))
        self._axes.plot(*nodes.T, "o", ms=2.5, color=BORDER)
        return nodes[path], nodes[[path[visit.path_index] for visit in itinerary.visits]]

    def _draw_towns(self, named: set[str]) -> None:
        for town in places.towns_in(self._box(), 24):
            [point] = self._from_degrees(np.array([(town.lat, town.lon)]))
            dot = Bbox([point - 1.5, point + 1.5])
            clear = town.name not in named and not dot.count_overlaps(self._occupied)
            if clear and self._label(point, StyledText(town.name, 6, MUTED), gap=3):
                self._axes.plot(*point, "o", ms=1.8, color=MUTED)

    def _label(self, point: Floats, styled: StyledText, gap: float) -> bool:
        """Write beside a place, on the first side that is free, if any is."""
        text = styled.text
        text = text if len(text) <= MAX_LABEL_LETTERS else text[: MAX_LABEL_LETTERS - 1] + "…"
        width = self._fonts.width(text, styled.size, styled.bold)
        height = styled.size * 1.2
        sides = (
            (gap, -height / 2), (-gap - width, -height / 2),
            (-width / 2, gap), (-width / 2, -gap - height),
            (gap / 2, gap), (-gap / 2 - width, gap), (gap / 2, -gap - height),
        )  # fmt: skip
        for left, bottom in point + np.array(sides):
            box = Bbox.from_bounds(left, bottom, width, height)
            if self._is_free(box):
                text, font = self._fonts.fit(text, styled.size, styled.bold)
                self._axes.text(
                    box.x0,
                    box.y0 + 0.25 * height,
                    text,
                    fontproperties=font,
                    color=styled.colour,
                    zorder=7,
                    path_effects=[withStroke(linewidth=2, foreground="white")],
                )
                self._occupied.append(box)
                return True
        return False

    def _is_free(self, box: Bbox) -> bool:
        inside = min(box.min) > 0 and (box.max < self._size).all()
        crossed = box.count_overlaps(self._occupied) or self._route.intersects_bbox(
            box, filled=False
        )
        return bool(inside and not crossed)

    def _frame(self, line: Floats) -> None:
        low = line.min(axis=0)
        high = line.max(axis=0)
        self._centre = (low + high) / 2
        self._scale = ((self._size - (90, 56)) / np.maximum(high - low, LEAST_SPAN_KM)).min()

    def _box(self) -> basemap.Box:
        half = self._size / 2 / self._scale
        (south, north), (west, east) = unproject(
            *np.array([self._centre - half, self._centre + half]).T
        )
        return basemap.Box(south, west, north, east)

    def _from_plane(self, points: Floats) -> Floats:
        return (points - self._centre) * self._scale + self._size / 2

    def _from_degrees(self, degrees: Floats) -> Floats:
        return self._from_plane(_projected(degrees))


def _projected(degrees: Floats) -> Floats:
    return np.column_stack(project(*degrees.T))
