"""Lines on the globe, as rows of latitude and longitude in degrees."""

import numpy as np
import polyline

from evplanner.geo.arcs import Floats
from evplanner.geo.points import points_on_globe

STORED_DECIMALS = 5  # about a metre


def decoded(text: str, decimals: int = STORED_DECIMALS) -> Floats:
    """The points of an encoded polyline."""
    return np.array(polyline.decode(text, decimals), float).reshape(-1, 2)


def encoded(points: Floats, decimals: int = STORED_DECIMALS) -> str:
    """The points as an encoded polyline."""
    return polyline.encode(points.tolist(), decimals)


def km_along(points: Floats) -> Floats:
    """How far along the line each of its points lies."""
    steps_km = np.linalg.norm(np.diff(points_on_globe(*points.T), axis=0), axis=1)
    return np.concatenate(([0.0], np.cumsum(steps_km)))


def nearest_on_line(points: Floats, position: Floats) -> tuple[float, float]:
    """How far along the line it comes nearest to a position, and how near, both in km."""
    line = points_on_globe(*points.T)
    target = points_on_globe(position[:1], position[1:])
    shares, gaps_km = _onto_segments(target, line[:-1], line[1:])
    segment = int(gaps_km.argmin())
    start_km, end_km = km_along(points)[segment : segment + 2]
    return float(start_km + shares[segment] * (end_km - start_km)), float(gaps_km[segment])


def simplified(points: Floats, tolerance_km: float) -> Floats:
    """The line with fewer points, nowhere further from it than a tolerance (Douglas–Peucker)."""
    line = points_on_globe(*points.T)
    kept = [0, len(points) - 1]
    spans = [(0, len(points) - 1)]
    while spans:
        first, last = spans.pop()
        _, gaps_km = _onto_segments(line[first + 1 : last], line[[first]], line[[last]])
        if gaps_km.max(initial=0) > tolerance_km:
            farthest = first + 1 + int(gaps_km.argmax())
            kept.append(farthest)
            spans += [(first, farthest), (farthest, last)]
    return points[sorted(kept)]


def _onto_segments(points: Floats, starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """For points in space: the share of the segment at its nearest point, and the gap to that."""
    direction = ends - starts
    offset = points - starts
    squared_length = np.maximum((direction**2).sum(axis=1), 1e-18)
    shares = np.clip((offset * direction).sum(axis=1) / squared_length, 0, 1)
    return shares, np.linalg.norm(offset - shares[:, None] * direction, axis=1)
