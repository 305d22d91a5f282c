"""Snaps a dragged point to its neighbours: into their row or column, and to even gaps."""

from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Floats

X, Y = 0, 1
# Nodes are in one row or column if they differ by less than the rounding of coordinates.
SAME_LINE_KM = 0.002


class Snap(NamedTuple):
    """Where a point has snapped to, and the neighbours to which a guide line is drawn."""

    point: Floats
    neighbours: list[Floats]


def snap(
    point: Floats, others: Floats, reach_km: float, free_axes: tuple[int, ...] = (X, Y)
) -> Snap:
    """Move a point by at most `reach_km` along each free axis, so that it lines up with others.

    It takes the x or y of the nearest node that has one within reach. Along a row or column, it
    otherwise snaps to the middle between two nodes, or to one more gap beyond them.
    """
    snapped = point.astype(float)
    neighbours = []
    unaligned = []
    for axis in free_axes:
        near = others[abs(others[:, axis] - point[axis]) <= reach_km]
        if len(near):
            nearest = near[np.hypot(*(near - point).T).argmin()]
            snapped[axis] = nearest[axis]
            neighbours.append(nearest)
        else:
            unaligned.append(axis)
    for axis in unaligned:
        across = Y if axis == X else X
        line = others[abs(others[:, across] - snapped[across]) <= SAME_LINE_KM]
        line = line[line[:, axis].argsort()]
        before = line[:-1, axis]
        after = line[1:, axis]
        # A column for each pair of adjacent nodes.
        targets = np.array([(before + after) / 2, 2 * before - after, 2 * after - before])
        misses_km = abs(targets - point[axis])
        if misses_km.size and misses_km.min() <= reach_km:
            kind, pair = np.unravel_index(misses_km.argmin(), targets.shape)
            snapped[axis] = targets[kind, pair]
            neighbours += [line[pair], line[pair + 1]]
    return Snap(snapped, neighbours)
