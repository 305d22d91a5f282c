import csv

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QPushButton

from evplanner.gui.research.compare_dialog import CompareDialog
from evplanner.gui.research.generator_dialog import GeneratorDialog
from evplanner.gui.research.search_tab import SearchTab
from evplanner.gui.research.solver_panel import SolverPanel
from evplanner.model.edits import change_journey
from evplanner.solvers.generator import GeneratorSettings, generate
from tests.gui.user import command
from tests.support import link, make_trip, segment_trip

LEFT = Qt.MouseButton.LeftButton
TIMEOUT_MS = 120_000


@pytest.fixture
def window(open_window):
    window = open_window(segment_trip(reserve_soc=0.001))
    window.planner.set_auto_solve(False)
    return window


@pytest.fixture
def panel(qtbot, window):
    bar = window.side_tabs.tabBar()
    index = [bar.tabText(index) for index in range(bar.count())].index("Solver")
    qtbot.mouseClick(bar, LEFT, pos=bar.tabRect(index).center())
    return window.findChild(SolverPanel)


def type_in(qtbot, field, text):
    field.editor.selectAll()
    qtbot.keyClicks(field.editor, text)
    qtbot.keyClick(field.editor, Qt.Key.Key_Tab)
    field.commit()


def pick(qtbot, box, label):
    while (steps := box.findText(label) - box.currentIndex()) != 0:
        qtbot.keyClick(box, Qt.Key.Key_Down if steps > 0 else Qt.Key.Key_Up)


def brief_ga(qtbot, panel):
    pick(qtbot, panel.method.box, "Genetic")
    qtbot.mouseClick(panel.research.heading, LEFT)
    type_in(qtbot, panel.forms["ga"].fields["epochs"], "5")
    type_in(qtbot, panel.forms["ga"].fields["weights"], "3")


def test_the_toolbar_and_the_panel_set_one_request(qtbot, window, panel):
    toolbar_box = window.toolbar.findChild(QComboBox)
    assert not panel.research.isVisible()
    pick(qtbot, toolbar_box, "Swarm")
    assert (window.planner.request.method, panel.method.value) == ("pso", "pso")
    assert panel.research.isVisible()
    assert not panel.research.expanded
    brief_ga(qtbot, panel)
    type_in(qtbot, panel.seed, "7")
    type_in(qtbot, panel.time_limit, "2,5")
    pick(qtbot, panel.method.box, "Exact")
    assert (toolbar_box.currentText(), window.planner.request.settings) == ("Exact", {})
    pick(qtbot, toolbar_box, "Genetic")
    request = window.planner.request
    assert (request.seed, request.time_limit_s) == (7, 2.5)
    assert request.settings == {"epochs": 5, "weights": 3}


def test_a_preset_fills_the_fields_which_stay_editable(qtbot, window, panel):
    brief_ga(qtbot, panel)
    fields = panel.forms["ga"].fields
    pick(qtbot, fields["preset"].box, "As in the paper")
    assert (fields["epochs"].editor.text(), fields["repair"].box.isChecked()) == ("1000", False)
    qtbot.keyClick(fields["repair"].box, Qt.Key.Key_Space)
    type_in(qtbot, fields["population"], "11")
    assert fields["population"].refusal == "Must be a multiple of 2, not 11."
    assert window.planner.request.settings == {"preset": "paper", "repair": True}
    qtbot.mouseClick(panel.reset, LEFT)
    assert (window.planner.request.settings, fields["preset"].value) == ({}, "default")
    assert (fields["population"].editor.text(), fields["population"].refusal) == ("50", "")


def test_a_search_is_plotted_until_a_setting_changes(qtbot, window, panel, settle):
    tab = window.findChild(SearchTab)
    assert not tab.isVisible()
    brief_ga(qtbot, panel)
    command(window, "Solve").trigger()
    settle(window)
    front, plots = window.planner.front, tab.content
    assert (front.method, tab.isVisible()) == ("ga", True)
    epochs, costs = plots.cost.curves[0].getData()
    assert (list(epochs), costs[-1]) == (list(range(1, 16)), pytest.approx(front.plans[-1].cost))
    exploration, exploitation = (curve.getData()[1] for curve in plots.balance.curves)
    assert list(exploration + exploitation) == pytest.approx([100] * 15)

    window.planner.set_auto_solve(True)
    type_in(qtbot, panel.forms["ga"].fields["weights"], "2")
    assert not tab.epochs
    assert window.planner.busy
    pick(qtbot, panel.method.box, "Exact")
    assert not tab.isVisible()


def test_the_generator_opens_its_network(qtbot, window):
    command(window, "Generate Network").trigger()
    dialog = window.findChild(GeneratorDialog)
    type_in(qtbot, dialog.form.fields["levels"], "0")
    qtbot.mouseClick(dialog.button, LEFT)
    assert (dialog.isVisible(), dialog.form.fields["levels"].refusal) == (
        True,
        "Must be at least 1.",
    )
    type_in(qtbot, dialog.form.fields["levels"], "3")
    type_in(qtbot, dialog.form.fields["seed"], "9")
    with qtbot.waitSignal(window.document.was_reset, timeout=TIMEOUT_MS):
        qtbot.mouseClick(dialog.button, LEFT)
    assert window.document.trip == generate(GeneratorSettings(levels=3, seed=9))


def test_the_model_is_written_for_gams(qtbot, window, user, tmp_path):
    user.files.append(path := tmp_path / "trip.gms")
    command(window, "Write Model").trigger()
    qtbot.waitUntil(path.exists, timeout=TIMEOUT_MS)
    assert "USING mip minimizing" in path.read_text()


def test_methods_are_compared_clicked_and_exported(qtbot, window, panel, user, tmp_path):
    brief_ga(qtbot, panel)
    command(window, "Compare Methods").trigger()
    dialog = window.findChild(CompareDialog)
    results_view = dialog.results_view
    for method in ("epsilon", "pso"):
        qtbot.keyClick(dialog.check_boxes[method], Qt.Key.Key_Space)
    qtbot.mouseClick(dialog.start, LEFT)
    qtbot.waitUntil(lambda: not dialog.busy, timeout=TIMEOUT_MS)
    rows = [[results_view.table.item(row, column).text() for column in (0, 7)] for row in range(3)]
    assert rows == [["Exact", "exact"], ["MINLP", "refused"], ["Genetic", "heuristic"]]
    assert results_view.table.item(0, 5).text() == "all (2 points, 1 segment)"
    assert [name for name, _, _ in results_view.run_times.bars] == ["Exact", "Genetic"]
    assert results_view.tabs.tabText(1) == "Genetic search"

    plan = results_view.results[2].front.plans[0]
    spot = results_view.plot.pixel_of(plan.time_h, plan.cost).toPoint()
    qtbot.mouseClick(results_view.plot.viewport(), LEFT, pos=spot)
    assert any(window.planner.front is result.front for result in results_view.results)
    assert window.planner.plan.time_h == pytest.approx(plan.time_h, abs=0.01)
    first_row = results_view.table.visualItemRect(results_view.table.item(0, 0)).center()
    qtbot.mouseClick(results_view.table.viewport(), LEFT, pos=first_row)
    assert [series.name for series in results_view.plot.series] == ["Exact"]

    user.files.append(tmp_path / "study.csv")
    qtbot.mouseClick(dialog.export, LEFT)
    qtbot.waitUntil(lambda: "3 figures" in dialog.status.text(), timeout=TIMEOUT_MS)
    with (tmp_path / "study.csv").open(encoding="utf-8-sig") as file:
        assert [row["quality"] for row in csv.DictReader(file)] == ["exact", "refused", "heuristic"]

    window.document.edit("Reserve", change_journey(window.document.trip, reserve_soc=0.1))
    assert ("has changed" in dialog.status.text(), dialog.export.isEnabled()) == (True, False)


def test_cancel_and_another_trip_end_a_comparison(qtbot, window):
    command(window, "Compare Methods").trigger()
    dialog = window.findChild(CompareDialog)
    qtbot.mouseClick(dialog.start, LEFT)
    qtbot.waitUntil(lambda: "ε-constraint" in dialog.status.text(), timeout=TIMEOUT_MS)
    qtbot.mouseClick(dialog.start, LEFT)
    qtbot.waitUntil(lambda: not dialog.busy, timeout=TIMEOUT_MS)
    assert [result.front.quality for result in dialog.results_view.results] == [
        "exact",
        "cut_short",
    ]
    qtbot.mouseClick(dialog.start, LEFT)
    window.document.reset(segment_trip())
    assert (dialog.busy, dialog.results_view.table.rowCount(), dialog.start.text()) == (
        False,
        0,
        "Compare",
    )


def test_the_proof_is_asked_for_in_the_solver_tab_and_for_one_trip_only(qtbot, window, panel):
    prove = panel.forms["exact"].fields["prove"].box
    assert (prove.isVisible(), prove.isChecked()) == (True, False)
    qtbot.keyClick(prove, Qt.Key.Key_Space)
    assert window.planner.request.settings == {"prove": True}
    pick(qtbot, panel.method.box, "Swarm")
    assert (prove.isVisible(), window.planner.request.settings) == (False, {})
    pick(qtbot, panel.method.box, "Exact")
    assert prove.isChecked()
    window.document.reset(segment_trip())
    assert not prove.isChecked()


def test_a_trip_on_the_map_opens_with_the_exact_method(qtbot, window, panel, settle):
    brief_ga(qtbot, panel)
    type_in(qtbot, panel.time_limit, "30")
    nodes = [{"id": "S", "lat": 52, "lon": 5}, {"id": "D", "lat": 51, "lon": 5}]
    window.document.reset(make_trip(nodes, [link("S", "D", 120)]))
    settle(window)
    assert window.planner.front.method == "exact"
    assert window.toolbar.findChild(QComboBox).currentText() == "Exact"
    assert (panel.method.value, panel.time_limit.value) == ("exact", None)
    assert not window.findChild(SearchTab).isVisible()


def test_a_refusal_has_a_button_that_uses_the_exact_method(qtbot, window, panel, settle):
    pick(qtbot, panel.method.box, "MINLP")
    command(window, "Solve").trigger()
    settle(window)
    assert "a reserve" in str(window.planner.error)
    qtbot.wait(1)
    buttons = window.findChildren(QPushButton)
    [button] = (each for each in buttons if each.isVisible() and "Exact Method" in each.text())
    qtbot.mouseClick(button, LEFT)
    settle(window)
    assert (window.planner.front.method, panel.method.value) == ("exact", "exact")
    assert window.toolbar.findChild(QComboBox).currentText() == "Exact"
