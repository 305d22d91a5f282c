"""The Plan menu's commands for solving, and for choosing and pinning a plan."""

import functools
from typing import NamedTuple

from PySide6.QtGui import QAction

from evplanner.gui.main_window import MainWindow
from evplanner.gui.planner import Planner
from evplanner.gui.theme import icon
from evplanner.model import choosing

AUTO_SOLVE_KEY = "solve/automatically"


class SolveCommands(NamedTuple):
    """The actions that the results pane offers as buttons too."""

    solve: QAction
    cancel: QAction
    prove: QAction
    auto_solve: QAction


def add_solve_commands(main_window: MainWindow) -> SolveCommands:
    """Add Solve, Cancel, Prove and the switch for auto-solve, which is remembered."""
    planner = main_window.planner
    store = main_window.preferences.store
    add = functools.partial(main_window.add_command, "solve")

    def switch_auto_solve() -> None:
        store.setValue(AUTO_SOLVE_KEY, auto_solve.isChecked())
        planner.set_auto_solve(auto_solve.isChecked())

    def refresh() -> None:
        cancel.setEnabled(planner.busy)
        prove.setEnabled(_can_prove(planner))
        auto_solve.setChecked(planner.auto_solve)

    solve = add("&Solve", planner.solve, shortcut="F5", icon_name="play", toolbar="solve")
    cancel = add("&Cancel", planner.cancel, shortcut="Shift+F5", icon_name="stop", toolbar="solve")
    prove = add("Prove the &Front", planner.prove, icon_name="check-decagram-outline")
    prove.setIconText("Prove")
    prove.setToolTip("Search all stations, to prove how good the front is. This may take minutes")
    auto_solve = add("Solve After Each &Edit", switch_auto_solve)
    auto_solve.setCheckable(True)
    planner.auto_solve = bool(store.value(AUTO_SOLVE_KEY, True, bool))
    planner.state_changed.connect(refresh)
    refresh()
    return SolveCommands(solve, cancel, prove, auto_solve)


def add_choosing_commands(main_window: MainWindow) -> QAction:
    """Add the commands, and return the one that pins."""
    planner = main_window.planner
    add = functools.partial(main_window.add_command, "choose")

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
    pin.setIconText("Pin")
    pin.setToolTip("Keep this plan, to compare others with it")

    def refresh() -> None:
        for action in actions:
            action.setEnabled(planner.plan is not None)
        pin.setEnabled(bool(planner.plan or planner.pinned))
        pin.setChecked(planner.pinned is not None)

    planner.plan_changed.connect(refresh)
    refresh()
    return pin


def add_full_height_command(main_window: MainWindow) -> QAction:
    """Add the switch that gives the schedule the results pane's full height."""
    action = main_window.add_command(
        "layout", "Full-&Height Schedule", lambda: None, shortcut="Ctrl+Shift+H"
    )
    action.setCheckable(True)

    def refresh(full_height: bool) -> None:
        action.setIcon(icon("chevron-double-down" if full_height else "chevron-double-up"))
        action.setToolTip(
            "Show the plot again" if full_height else "Give the schedule the full height"
        )

    action.toggled.connect(refresh)
    refresh(False)
    return action


def _can_prove(planner: Planner) -> bool:
    """Whether the exact method has ended on this trip without proving its front."""
    front = planner.front
    if front is None or planner.busy or planner.stale:
        return False
    by_exact_method = front.method == planner.request.method == "exact"
    return by_exact_method and front.quality in ("heuristic", "tolerance")
