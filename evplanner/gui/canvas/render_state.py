"""The immutable input of one rendering of the canvas."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from evplanner.gui.canvas.layer import Layer
from evplanner.gui.canvas.scene import DETAILED_RADIUS_PX, Mask, Scene
from evplanner.gui.canvas.station_styles import stop_caption
from evplanner.gui.canvas.viewport import Viewport
from evplanner.gui.document import Selection
from evplanner.gui.theme import Colours
from evplanner.model.infeasibility import Infeasibility
from evplanner.model.plan import Plan
from evplanner.model.trip import Trip

Route = tuple[Trip, Plan]  # a plan, with the state of the trip that it was made for


@dataclass(frozen=True, eq=False)
class RenderState:
    """A scene, what is marked in it, and how it is to be painted."""

    scene: Scene
    colours: Colours
    miles: bool = False
    layers: tuple[Layer, ...] = ()
    legend: bool = True
    selection: Selection = field(default_factory=Selection)
    chosen: Route | None = None
    stale: bool = False  # the chosen plan belongs to an older state of the trip
    pinned: Route | None = None
    infeasibility: Infeasibility | None = None

    @cached_property
    def selected_nodes(self) -> Mask:
        """The selected nodes."""
        return self.scene.node_mask(self.selection.nodes)

    @cached_property
    def selected_links(self) -> Mask:
        """The selected links."""
        scene = self.scene
        keys = self.selection.links
        if not keys:
            return np.zeros(len(scene.starts), dtype=bool)
        return np.array([link.key in keys for link in scene.network.links], dtype=bool)

    @cached_property
    def key_rows(self) -> list[int]:
        """The rows of the journey's points and the plans' stops, the most important first.

        These nodes are drawn at full size, and labelled first, at any zoom.
        """
        journey = self.scene.trip.journey
        ids = [journey.origin, journey.destination, *(via.node for via in journey.via)]
        if self.infeasibility:
            ids += [*self.infeasibility.path[-1:], *self.infeasibility.gap[-1:]]
        for route in self.chosen, self.pinned:
            ids += [stop.node for stop in route[1].stops] if route else []
        return self.scene.rows(dict.fromkeys(ids))

    def caption(self, row: int) -> tuple[str, bool]:
        """The line beneath a node's name, and whether it holds a guess.

        A stop of the chosen plan shows what is paid there, and any other station what it offers.
        """
        if self.chosen and not self.stale:
            trip, plan = self.chosen
            node_id = self.scene.network.nodes[row].id
            for stop in plan.stops:
                if stop.node == node_id:
                    return stop_caption(trip, stop)
        return self.scene.styles.caption(row)

    def shown_nodes(self, view: Viewport) -> Mask:
        """The nodes that are drawn and can be clicked. Among dots, excluded stations are not."""
        scene = self.scene
        if scene.radius_px(view) >= DETAILED_RADIUS_PX:
            return np.ones(len(scene.xy), dtype=bool)
        shown = ~scene.styles.excluded | self.selected_nodes | scene.linked
        shown[self.key_rows] = True
        return shown

    @cached_property
    def out_of_reach(self) -> Mask:
        """The nodes that the car cannot get to, when no plan exists."""
        if self.infeasibility and self.infeasibility.reached:
            return ~self.scene.node_mask(self.infeasibility.reached)
        return np.zeros(len(self.scene.xy), dtype=bool)
