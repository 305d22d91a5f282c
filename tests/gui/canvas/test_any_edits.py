"""Any sequence of edits, undone, restores the document; saving and loading lose nothing."""

import random

import pytest
from PySide6.QtWidgets import QApplication

from evplanner.files.trip_file import load_trip, save_trip
from evplanner.model import edits, link_edits
from evplanner.model.distance import straight_km
from evplanner.model.errors import InputError
from tests.gui.canvas.driver import NO_KEYS, Keys
from tests.gui.canvas.trips import empty_trip, map_trip, unplaced_trip
from tests.support import segment_trip

ACTS = 50
NAMES = ("<b>A&B</b>", "=1+1", "Łódź 東京", 'a "b" \\ c', " ", "A")
CHORDS = ("Ins", "L", "Ctrl+D", "Ctrl+C", "Ctrl+X", "Ctrl+V", "Del", "Home", "End", "Shift+Up")


class RandomEditor:
    """Makes edits at random: on the canvas by mouse and keys, and as the panels do."""

    def __init__(self, driver, seed):
        self.driver = driver
        self.random = random.Random(seed)

    def act(self):
        anywhere = [self.add, self.drag, self.menu, self.chord, self.parameter]
        on_nodes = [self.link, self.link, self.move, self.type, self.figures, self.chord]
        self.random.choice(anywhere + on_nodes if self.driver.network.nodes else [self.add])()

    def anywhere_on_canvas(self):
        return self.driver.at(self.random.random(), self.random.random())

    def node(self):
        return self.random.choice(self.driver.network.nodes).id

    def item(self):
        return self.random.choice(
            [self.node(), *(link.key for link in self.driver.network.links[-2:])]
        )

    def keys(self):
        return self.random.choice([NO_KEYS, NO_KEYS, Keys.ShiftModifier])

    def add(self):
        self.driver.keys(self.random.choice(["Alt+2", "Alt+2", "Alt+3"]))
        self.driver.click(self.anywhere_on_canvas())
        self.driver.keys("Esc")

    def drag(self):
        self.driver.drag(self.anywhere_on_canvas(), self.anywhere_on_canvas(), keys=self.keys())

    def link(self):
        self.driver.drag(self.node(), self.node(), keys=self.keys())

    def move(self):
        self.driver.drag(self.node(), self.anywhere_on_canvas())

    def chord(self):
        self.driver.click(self.item(), keys=self.keys())
        self.driver.keys(self.random.choice(CHORDS))
        if not self.driver.canvas.hasFocus():  # A letter has begun to rename the node.
            self.driver.keys("Return")

    def type(self):
        self.driver.double_click(self.item())
        if QApplication.focusWidget() is not self.driver.canvas:
            self.driver.type(self.random.choice(["12,5", "300", "-1", "x y"]))
            self.driver.keys("Return", "Esc")

    def menu(self):
        menu = self.driver.menu(
            self.random.choice([self.item(), self.item(), self.anywhere_on_canvas()])
        )
        actions = [
            a for a in menu.actions() if a.text() and a.isEnabled() and "Layout" not in a.text()
        ]
        action = self.random.choice(actions)
        action = self.random.choice(action.menu().actions()) if action.menu() else action
        menu.close()
        action.trigger()
        self.driver.refocus()
        self.driver.keys("Esc")

    def parameter(self):
        share = self.random.random()
        self.edit(
            lambda trip: edits.change_journey(trip, start_soc=share, reserve_soc=share / 3),
            lambda trip: edits.change_journey(trip, departure="2027-07-01T08:30", max_extra_h=0),
            lambda trip: edits.change_vehicle(trip, charging_curve=[(share, 99), (1, 1 / 3)]),
            lambda trip: edits.change_network(trip, road_factor=1 + share),
            lambda trip: trip.replace(meta={"note": [share, None]}),
        )

    def figures(self):
        node = self.node()
        name = self.random.choice(NAMES)
        share = self.random.random()
        keys = [link.key for link in self.driver.network.links[::2]]
        self.edit(
            lambda trip: edits.change_id(trip, node, name),
            lambda trip: edits.change_nodes(trip, [node], name=name, wait_h=share),
            lambda trip: edits.change_chargers(trip, [node], 0, session_fee=share, plugs=["nacs"]),
            lambda trip: link_edits.change_links(
                trip, keys, toll=share, speed_kmh=90, extra_h=share
            ),
        )

    def edit(self, *choices):
        try:
            self.driver.document.edit("Change", self.random.choice(choices)(self.driver.trip))
        except InputError as error:
            assert "already has the id" in str(error)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("start", [empty_trip, segment_trip, map_trip, unplaced_trip])
def test_any_edits_are_undone_redone_and_saved_whole(open_canvas, tmp_path, start, seed):
    driver = open_canvas(start())
    editor = RandomEditor(driver, f"{start.__name__} {seed}")
    stack = driver.document.undo_stack
    QApplication.clipboard().clear()
    # Kept as text, so that a change made in place to an earlier trip would show.
    states = [driver.trip.model_dump_json()]
    for _ in range(ACTS):
        editor.act()
        QApplication.processEvents()
        if (state := driver.trip.model_dump_json()) != states[-1]:
            states.append(state)
        assert stack.index() == len(states) - 1
        network = driver.network
        for link in (link for link in network.links if link.km_estimated):
            if (crow_km := straight_km(*map(network.node, link.key))) is not None:
                assert link.km == pytest.approx(crow_km * network.road_factor, abs=0.002)
    assert len(states) > ACTS / 3
    assert all(driver.steps)

    for state in states[-2::-1]:
        save_trip(driver.trip, tmp_path / "trip.json")
        assert load_trip(tmp_path / "trip.json") == driver.trip
        stack.undo()
        assert driver.trip.model_dump_json() == state
    assert driver.trip == start()
    assert not driver.document.modified
    for state in states[1:]:
        stack.redo()
        assert driver.trip.model_dump_json() == state
