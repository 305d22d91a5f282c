import re
from dataclasses import replace
from datetime import datetime

import pytest
from PySide6.QtCore import QPoint, QPointF, QRectF, QSizeF, Qt

from evplanner.gui.results import chooser
from evplanner.gui.results.battery_chart import BatteryChart
from evplanner.gui.results.front_plot import FrontPlot
from evplanner.gui.results.pane import ResultsPane
from evplanner.gui.results.series_drawing import Series
from evplanner.gui.theme import Theme
from evplanner.model.front import Front
from tests.fronts import busy_day, segment_front
from tests.support import segment_trip

LEFT, Key = Qt.MouseButton.LeftButton, Qt.Key


def click(qtbot, plot, time_h, cost):
    qtbot.mouseClick(plot.viewport(), LEFT, pos=plot.pixel_of(time_h, cost).toPoint())


def point_at(qtbot, view, pixel):
    qtbot.mouseMove(view.viewport(), pixel + QPoint(1, 0))
    qtbot.mouseMove(view.viewport(), pixel)


def enter(qtbot, pane, rule, text):
    pane.chooser.rule.setCurrentText(rule)
    editor = pane.chooser.fields[rule].editor
    editor.selectAll()
    qtbot.keyClicks(editor, text)
    qtbot.keyClick(editor, Key.Key_Return)


def test_clicking_a_point_a_segment_a_label_and_empty_space(show, qtbot):
    window, pane = show()
    click(qtbot, pane.plot, 7.79, 13.05)
    assert pane.plan_view.headline.text() == "7 h 48 · €13.00 · 2 stops"
    assert pane.plan_view.against.text() == "1 h 12 slower, saves €9.00, which is €7.50 an hour"
    click(qtbot, pane.plot, 6.9, 19.75)
    assert window.planner.position == pytest.approx(0.25, abs=0.01)
    click(qtbot, pane.plot, 6.65, 13.5)
    assert window.planner.position == pytest.approx(0.25, abs=0.01)
    label = pane.plot.labels[0]
    assert label.toPlainText() == "Fastest, fewest stops"
    qtbot.mouseClick(pane.plot.viewport(), LEFT, pos=label.sceneBoundingRect().center().toPoint())
    assert pane.chooser.buttons["Fastest"].isChecked()


def test_labels_of_close_picks_stand_in_order_inside_the_plot(show):
    trip, plan = segment_front().trip, segment_front().plans[0]
    figures = [(6, 30, 2), (6.01, 29.9, 1), (6.02, 29, 2), (60, 28.9, 2)]
    plans = tuple(replace(plan, time_h=h, cost=c, stops=plan.stops[:n]) for h, c, n in figures)
    plot = show(Front(trip, "exact", "exact", plans))[1].plot
    boxes = [label.sceneBoundingRect() for label in plot.labels.values()]
    assert len(boxes) == 4
    assert boxes[0].bottom() <= boxes[1].top() + 0.01
    assert all(plot.sceneRect().contains(box) for box in boxes)


@pytest.mark.parametrize("height_px", [130, 400])
@pytest.mark.parametrize(
    "figures",
    [
        [(6, 30), (6.1, 29.9), (6.2, 29.8), (6.3, 29.7), (7, 10), (12, 9)],
        [
            (15, 186),
            (16, 150),
            (17, 108),
            (17.4, 104),
            (17.7, 101),
            (17.9, 100),
            (18, 94),
            (18.1, 81),
        ],
    ],
)
def test_no_label_touches_a_plan_or_the_ring(show, qtbot, height_px, figures):
    trip, plan = segment_front().trip, segment_front().plans[0]
    plans = tuple(replace(plan, time_h=h, cost=c) for h, c in figures)
    plot = show(Front(trip, "exact", "exact", plans), position=0)[1].plot
    plot.setFixedHeight(height_px)
    qtbot.wait(1)
    dots = [QRectF(plot.pixel_of(*each) - QPointF(4, 4), QSizeF(8, 8)) for each in figures]
    dots.append(dots[0].adjusted(-6, -6, 6, 6))
    for label in plot.labels.values():
        assert plot.sceneRect().contains(label.sceneBoundingRect())
        assert not any(label.sceneBoundingRect().intersects(dot) for dot in dots)


@pytest.mark.parametrize("reserve_soc", [0, 0.1])
def test_the_battery_charts_keys_stand_clear_of_every_line(open_window, qtbot, reserve_soc):
    window = open_window(segment_trip(reserve_soc=reserve_soc))
    qtbot.mouseClick(window.findChild(ResultsPane).plan_view.pin_button, LEFT)
    chart = window.findChild(BatteryChart)
    reserve, pinned = (key.sceneBoundingRect() for key in (chart.reserve_key, chart.pinned_key))
    assert chart.reserve_key.toPlainText() == f"Reserve\n{reserve_soc * 100:.0f} %"
    assert reserve.center().y() == pytest.approx(chart.pixel_of(0, reserve_soc).y(), abs=1)
    for box in reserve, pinned:
        assert box.left() >= chart.view_box.sceneBoundingRect().right() - 1
        assert box.right() <= chart.width() + 1 and box.bottom() <= chart.height()


def test_hovering_shows_time_and_cost_without_choosing(show, qtbot):
    window, pane = show(position=0)
    point_at(qtbot, pane.plot, pane.plot.pixel_of(7.8, 13).toPoint())
    assert pane.plot.callout.isVisible()
    assert pane.plot.callout.toPlainText().startswith("7 h 48 · €13.00")
    assert window.planner.position == 0


def test_keys_step_along_the_front(show, qtbot):
    window, pane = show(position=0)
    plain, shift = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier
    for key, modifier, position in [
        (Key.Key_Right, plain, 1), (Key.Key_Right, plain, 1), (Key.Key_Left, shift, 0.9),
        (Key.Key_Left, plain, 0), (Key.Key_End, plain, 1), (Key.Key_Home, plain, 0),
    ]:  # fmt: skip
        qtbot.keyClick(pane.plot, key, modifier)
        assert window.planner.position == position


def test_overlaid_fronts_are_each_clickable(qtbot):
    exact = segment_front()
    other = Front(exact.trip, "ga", "heuristic", (segment_front(extra_stop_h=0.3).plans[0],))
    plot = FrontPlot(Theme())
    qtbot.addWidget(plot)
    plot.set_series([Series(exact, "exact"), Series(other, "<b>ga</b>", 1)])
    with qtbot.waitExposed(plot):
        plot.show()
    for front, position in ((other, 0), (exact, 1)):
        with qtbot.waitSignal(plot.picked) as picked:
            click(qtbot, plot, front.plans[position].time_h, front.plans[position].cost)
        assert picked.args == [front, position]


def test_the_picks_are_one_click(show, qtbot):
    window, pane = show()
    for name, time_h in (
        ("Cheapest", 7.8),
        ("Fastest", 6.6),
        ("Balanced", 7.2),
        ("Fewest stops", 6.6),
    ):
        qtbot.mouseClick(pane.chooser.buttons[name], LEFT)
        assert window.planner.plan.time_h == pytest.approx(time_h)
        assert [n for n, button in pane.chooser.buttons.items() if button.isChecked()] == [name]


def test_choosing_by_worth_budget_and_time(show, qtbot):
    window, pane = show()
    for rule, text, time_h, warning in [
        (chooser.WORTH, "7", 7.8, ""),
        (chooser.WORTH, "8", 6.6, ""),
        (chooser.BUDGET, "19,00", 7.0, ""),
        (chooser.BUDGET, "5", 7.8, "the cheapest needs €13.00"),
        (chooser.TIME, "7:24", 7.4, ""),
        (chooser.TIME, "7,5", 7.5, ""),
        (chooser.TIME, "6 h 45", 6.75, ""),
        (chooser.TIME, "90 min", 6.6, "the fastest needs 6 h 36"),
    ]:
        enter(qtbot, pane, rule, text)
        assert window.planner.plan.time_h == pytest.approx(time_h)
        assert pane.chooser.note.text().partition(": ")[2].rstrip(".") == warning
    qtbot.mouseClick(pane.chooser.buttons["Cheapest"], LEFT)
    assert (pane.chooser.fields[chooser.TIME].value, pane.chooser.note.text()) == (None, "")


def test_choosing_by_the_time_of_arrival(show, qtbot):
    window, pane = show(segment_front(departure="2027-03-27T20:00"), 0)
    pane.chooser.rule.setCurrentText(chooser.DEADLINE)
    deadline = pane.chooser.deadline
    assert deadline.dateTime().toPython().replace(tzinfo=None) == datetime(2027, 3, 28, 2, 36)
    deadline.setCurrentSection(deadline.Section.HourSection)
    qtbot.keyClick(deadline, Key.Key_Up)
    assert window.planner.plan.time_h == pytest.approx(7.6)
    assert [row.day for row in pane.plan_view.schedule.rows] == [
        "Sat 27 Mar",
        "",
        "Sun 28 Mar",
        "Sun 28 Mar",
    ]
    assert pane.plan_view.schedule.rows[-1].arrive == "03:36"
    deadline.setSelectedSection(deadline.Section.MinuteSection)
    qtbot.keyClicks(deadline, "12")
    qtbot.keyClick(deadline, Key.Key_Return)
    assert window.planner.plan.time_h == pytest.approx(7.2)


def test_the_schedule_the_bar_and_the_chart(show):
    window, pane = show(busy_day().front)
    assert pane.plan_view.schedule.item(1).text().splitlines()[2:] == [
        "1. <b>A&B</b>",
        "€11.40",
        "36 % to 76 % · 20.0 kWh in 24 min · 15 min wait · 30 min allowance",
        "50 kW · €0.40/kWh + €0.10/min + €1.00 fee · 10 km detour",
        "Price assumed",
        "Backup: =Spare · 75 km · in reach on the reserve",
    ]
    assert pane.plan_view.time_bar.accessibleDescription() == (
        "3 h 06 driving, 24 min charging, 15 min waiting, 2 h 00 stays, 30 min stop allowance"
    )
    assert (
        pane.plan_view.totals.text() == "310 km · charging €11.40 (20 kWh) · tolls and fares €7.00"
    )
    chart = window.findChild(BatteryChart)
    assert window.bottom_tabs.widget(0) is chart
    assert chart.reserve.value() == 0.1
    assert list(chart.level.yData) == pytest.approx([1, 0.4, 0.4, 0.36, 0.76, 0.56, 0.56, 0.16])
    window.preferences.set_miles(True)
    assert "193 mi" in pane.plan_view.totals.text()
    assert chart.level.xData[-1] == pytest.approx(192.6, abs=0.1)


def test_pointing_at_a_stop_marks_it_elsewhere(show, qtbot):
    window, pane = show()
    chart, schedule = window.findChild(BatteryChart), pane.plan_view.schedule
    point_at(qtbot, schedule, schedule.visualItemRect(schedule.item(1)).center())
    assert window.planner.hovered_stop == 0
    assert (chart.highlight.isVisible(), chart.highlight.xData[0]) == (True, 200)
    assert chart.callout.toPlainText().startswith("1. A\n20 % to 70 %")
    assert chart.sceneRect().contains(chart.callout.sceneBoundingRect())
    point_at(qtbot, chart, chart.pixel_of(300, 0.5).toPoint())
    assert window.planner.hovered_stop == 1
    point_at(qtbot, chart, chart.pixel_of(100, 0.5).toPoint())
    assert (window.planner.hovered_stop, chart.highlight.isVisible()) == (None, False)


def test_a_pinned_plan_stands_beside_the_chosen_one(show, qtbot):
    window, pane = show(position=0)
    qtbot.mouseClick(pane.plan_view.pin_button, LEFT)
    qtbot.mouseClick(pane.chooser.buttons["Cheapest"], LEFT)
    table, chart = pane.plan_view.comparison, window.findChild(BatteryChart)
    assert table.isVisible()
    assert [[table.item(row, column).text() for column in range(4)] for row in range(3)] == [
        ["Time", "7 h 48", "6 h 36", "+1 h 12"],
        ["Cost", "€13.00", "€22.00", "−€9.00"],
        ["Stops", "2", "2", ""],
    ]
    assert (chart.pinned_level.yData[4], chart.level.yData[4]) == (0.4, 1.0)
    qtbot.mouseClick(pane.plan_view.pin_button, LEFT)
    assert (pane.plan_view.schedule.isVisible(), len(chart.pinned_level.yData)) == (True, 0)


def test_a_fronts_quality_and_notes_are_shown_even_with_no_plan(show):
    trip, plans = segment_front().trip, segment_front().plans
    window, pane = show(Front(trip, "ga", "heuristic", plans, notes=("No revisits.",)))
    assert pane.status.label.text() == "2 plans · the best found"
    assert (pane.notes.text(), pane.notes.isVisible()) == ("No revisits.", True)
    window.planner.show(Front(trip, "ga", "heuristic", (), notes=("All broke down.",)))
    assert pane.notice.isVisible()
    assert pane.notice.body.text().endswith("All broke down.")


def test_one_click_mends_an_impossible_trip_and_can_be_undone(open_window, settle, qtbot):
    window = open_window(segment_trip(start_soc=0.5))
    notice = window.findChild(ResultsPane).notice
    assert notice.heading.text() == "No plan exists"
    assert window.planner.error.infeasibility.reason in notice.body.text()
    qtbot.mouseClick(notice.buttons[0], LEFT)
    settle(window)
    assert window.planner.plan
    assert not notice.isVisible()
    window.document.undo_stack.undo()
    assert window.document.trip.journey.start_soc == 0.5


def test_the_notice_keeps_numbers_with_their_units(open_window):
    shown = open_window(segment_trip(start_soc=0.45)).findChild(ResultsPane).notice.body
    assert "45\N{NO-BREAK SPACE}%" in shown.property("text")
    assert not re.search(r"\d (%|km)", shown.property("text"))


def test_the_notice_follows_the_choice_of_ends(open_window):
    window = open_window(segment_trip(origin=None, destination=None))
    notice = window.findChild(ResultsPane).notice
    assert notice.heading.text() == "Choose a start and a destination"
    window.document.edit("Start here", segment_trip(destination=None))
    assert notice.heading.text() == "Choose a destination"


def test_an_unfinished_trip_says_what_to_do(open_window):
    notice = open_window(segment_trip(destination=None)).findChild(ResultsPane).notice
    assert notice.heading.text() == "Choose a destination"


def test_sentences_that_wrap_do_not_push_the_buttons_over_the_plot(show, qtbot):
    window, pane = show(replace(segment_front(), notes=("A long note of the method's. " * 6,)))
    window.resize(1366, 700)
    qtbot.wait(20)
    assert pane.plot.geometry().bottom() < pane.chooser.geometry().top()
