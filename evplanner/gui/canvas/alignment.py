"""The commands that align and distribute the selected nodes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Floats
from evplanner.gui.canvas.snapping import X, Y


class Alignment(NamedTuple):
    """One command. `positions` maps the nodes' coordinates on `axis` to their new ones."""

    text: str  # in the menu
    axis: int
    positions: Callable[[Floats], Floats | float]
    min_nodes: int = 2

    @property
    def step_name(self) -> str:
        """The name of its undo step."""
        return self.text.replace("&", "").capitalize()

    def apply(self, points: Floats) -> Floats:
        """The new positions of some points."""
        result = points.copy()
        result[:, self.axis] = self.positions(points[:, self.axis])
        return result


def _middle(values: Floats) -> float:
    return float(values.min() + values.max()) / 2


def _evenly_spaced(values: Floats) -> Floats:
    ranks = values.argsort(kind="stable").argsort()
    return np.linspace(values.min(), values.max(), len(values))[ranks]


ALIGNMENTS = (
    Alignment("Align &Left", X, np.min),
    Alignment("Align &Centre", X, _middle),
    Alignment("Align &Right", X, np.max),
    Alignment("Align &Top", Y, np.max),
    Alignment("Align &Middle", Y, _middle),
    Alignment("Align &Bottom", Y, np.min),
    Alignment("Distribute &Horizontally", X, _evenly_spaced, min_nodes=3),
    Alignment("Distribute &Vertically", Y, _evenly_spaced, min_nodes=3),
)
