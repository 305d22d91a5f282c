"""The Plan menu's commands for choosing and pinning a plan."""

import functools

from PySide6.QtGui import QAction

from evplanner.gui.main_window import MainWindow
from evplanner.model import choosing


def add_choosing_commands(main_window: MainWindow) -> QAction:
    """Add the commands, and return the one that pins."""
    planner, add = main_window.planner, functools.partial(main_window.add_command, "choose")

    def step(steps: int) -> None:
        if planner.front and planner.position is not None:
            planner.choose(choosing.step(planner.front, planner.position, steps))

    actions = [
        add(name.title(), functools.partial(planner.choose_by, pick), shortcut=f"Ctrl+{number}")
        for number, (name, pick) in enumerate(choosing.PICKS.items(), start=1)
    ]
    actions.append(add("Next Faster Plan", lambda: step(-1), shortcut="Ctrl+["))
    actions.append(add("Next Cheaper Plan", lambda: step(1), shortcut="Ctrl+]"))
    pin = add("&Pin This Plan", lambda: planner.pin(not planner.pinned), icon_name="pin-outline")
    pin.setCheckable(True)
    pin.setToolTip("Keep this plan, to compare others with it")

    def refresh() -> None:
        for action in actions:
            action.setEnabled(planner.plan is not None)
        pin.setEnabled(bool(planner.plan or planner.pinned))
        pin.setChecked(planner.pinned is not None)
        pin.setIconText("Unpin" if planner.pinned else "Pin")

    planner.plan_changed.connect(refresh)
    refresh()
    return pin
