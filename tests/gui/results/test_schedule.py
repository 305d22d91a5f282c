import time
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog

from evplanner.gui import planner
from evplanner.gui.results.pane import ResultsPane
from evplanner.model.front import Front
from evplanner.model.replay import replay
from evplanner.model.tariffs import Card
from evplanner.solvers.run import Progress
from tests.fronts import alone, busy_day, crowded_front, drive, long_haul, two_speeds, with_nodes
from tests.gui.user import command
from tests.support import make_trip, segment_trip

LEFT = Qt.MouseButton.LeftButton
SIX_NAMES = [f"Aire de Saint-Parres-aux-Tertres {number}, France" for number in range(6)]


def rows_in_view(schedule):
    view = schedule.viewport().rect()
    boxes = [schedule.visualItemRect(schedule.item(row)) for row in range(len(schedule.rows))]
    return [row for row, box in enumerate(boxes) if box.bottom() <= view.bottom()]


def test_six_stops_with_tolls_fit_beside_the_plot_on_a_screen_of_1600_by_900(show, qtbot):
    haul = long_haul(SIX_NAMES)
    trip = haul.trip.replace(network=haul.trip.network.replace(roads="straight", links=()))
    legs = [leg._replace(toll=14.2, estimated=True) for leg in haul.plan.legs]
    window, pane = show(alone(trip, replay(trip, legs, haul.plan.charges)).front)
    window.resize(1600, 840)
    qtbot.wait(20)
    assert pane.plot.isVisible()
    assert rows_in_view(pane.plan_view.schedule)[:7] == list(range(7))


def test_a_click_or_space_opens_a_stop_to_its_details(show, qtbot):
    trip = with_nodes(busy_day().trip, A={"address": "Kade 1, Luik", "stalls": 8})
    _, pane = show(alone(trip, drive(trip, "SAVD", A=0.76)).front)
    schedule = pane.plan_view.schedule
    closed = schedule.delegate.shown_texts(1)
    assert "160 km · 1 h 36 · drive at 100 · 32 kWh · toll or fare €7.00" in closed
    assert {"<b>A&B</b>", "€11.40", "assumed"} <= set(closed)
    assert closed[-1].startswith("36 % to 76 % in 24 min · €0.40/kWh")
    closed_box = schedule.visualItemRect(schedule.item(1))
    qtbot.mouseClick(schedule.viewport(), LEFT, pos=closed_box.center())
    assert schedule.delegate.shown_texts(1)[-3:] == [
        "Kade 1, Luik · 8 stalls",
        "Price assumed",
        "Backup: =Spare · 75 km · in reach on the reserve",
    ]
    assert schedule.visualItemRect(schedule.item(1)).height() > closed_box.height()
    qtbot.keyClick(schedule, Qt.Key.Key_Space)
    assert schedule.delegate.shown_texts(1) == closed


def test_the_schedule_takes_the_full_height_and_gives_it_back(show, qtbot):
    _, pane = show(long_haul().front)
    view = pane.plan_view
    shared_px = view.height()
    qtbot.mouseClick(view.full_height_button, LEFT)
    qtbot.waitUntil(lambda: view.height() > pane.height() - 50)
    assert not pane.plot.isVisible()
    qtbot.mouseClick(view.full_height_button, LEFT)
    qtbot.waitUntil(lambda: view.height() == shared_px)
    assert pane.plot.isVisible()


def test_slower_plans_have_other_symbols_and_a_legend_in_the_chosen_unit(show):
    window, pane = show(two_speeds())
    [drawing] = pane.plot.drawings
    fast, slow = drawing.dots.values()
    assert (list(fast.data["x"]), len(slow.data)) == ([pytest.approx(4.3)], 1)
    assert fast.opts["symbol"] != slow.opts["symbol"]
    assert [label.text for _, label in pane.plot.legend.items] == ["100 km/h", "80 km/h"]
    window.preferences.set_miles(True)
    assert [label.text for _, label in pane.plot.legend.items] == ["62 mph", "50 mph"]
    assert pane.plot.chosen.position == window.planner.position


def test_a_crowded_front_shows_dots_that_lie_apart_and_more_on_zooming_in(show):
    plot = show(crowded_front())[1].plot

    def times_shown():
        return [time_h for dots in plot.drawings[0].dots.values() for time_h in dots.data["x"]]

    assert 20 < len(times_shown()) < 80
    before = [time_h for time_h in times_shown() if 5 <= time_h <= 5.2]
    plot.view_box.setRange(xRange=(5, 5.2), yRange=(17, 21), padding=0)
    plot.grab()
    assert len(times_shown()) > 5 * len(before)


def test_mostly_assumed_prices_replace_the_savings_and_lead_to_the_cards(show, qtbot):
    window, pane = show(busy_day().front)
    assert not pane.trade_off.isVisible()
    assert pane.assumed_prices.text().startswith("The price is assumed at the stop, so costs")
    qtbot.mouseClick(pane.cards_button, LEFT)
    [dialog] = (each for each in window.findChildren(QDialog) if each.isVisible())
    assert "Cards" in dialog.windowTitle()
    dialog.reject()

    trip = busy_day().trip.replace(cards=[Card(name="Roamer", dc_price_per_kwh=0.45)])
    window.planner.show(alone(trip, drive(trip, "SAVD", A=0.76)).front)
    assert not (pane.assumed_prices.isVisible() or pane.cards_button.isVisible())
    assert "€0.45/kWh Roamer" in pane.plan_view.schedule.rows[1].brief


def test_the_proof_is_one_click_on_a_front_that_is_only_the_best_found(
    open_window, settle, qtbot, monkeypatch
):
    def solve(trip, *_, settings, **__):
        quality = "exact" if settings.get("prove") else "heuristic"
        return replace(two_speeds(), trip=trip, quality=quality)

    monkeypatch.setattr(planner, "solve", solve)
    window = open_window(two_speeds().trip)
    status = window.findChild(ResultsPane).status
    assert (status.label.text(), status.button.text()) == ("2 plans · the best found", "Prove")
    qtbot.mouseClick(status.button, LEFT)
    settle(window)
    assert (status.label.text(), status.button.isVisible()) == ("2 plans · exact", False)
    assert not command(window, "Prove the Front").isEnabled()


def test_a_bar_that_would_stand_still_keeps_moving_and_the_seconds_are_counted(
    open_window, qtbot, monkeypatch
):
    def solve(trip, *_, progress, cancel, **__):
        progress(Progress("Searching", 0.5))
        while not cancel():
            time.sleep(0.01)
        return Front(trip, "exact", "cut_short", ())

    monkeypatch.setattr(planner, "solve", solve)
    status = open_window(segment_trip(), solved=False).findChild(ResultsPane).status
    qtbot.waitUntil(lambda: status.label.text().endswith(" s"), timeout=30_000)
    assert (status.label.text().startswith("Searching… "), status.bar.maximum()) == (True, 0)


def test_a_method_that_finds_nothing_leads_to_the_exact_one(open_window, settle, qtbot):
    window = open_window(segment_trip())
    window.planner.set_request(planner.SolveRequest("ga"))
    window.planner.show(Front(window.document.trip, "ga", "heuristic", ()))
    [button] = window.findChild(ResultsPane).notice.buttons
    qtbot.mouseClick(button, LEFT)
    settle(window)
    assert (window.planner.front.method, len(window.planner.front.plans)) == ("exact", 2)


def test_the_reason_for_no_plan_follows_the_unit(open_window):
    window = open_window(segment_trip(start_soc=0.5))
    body = window.findChild(ResultsPane).notice.body
    assert "200 km" in body.text()
    window.preferences.set_miles(True)
    assert ("124 mi" in body.text(), " km" in body.text()) == (True, False)


def test_estimated_roads_end_with_a_button_that_checks_them(show, qtbot, user):
    towns = [{"id": "S", "lat": 52.0, "lon": 5.0}, {"id": "D", "lat": 51.0, "lon": 5.5}]
    trip = make_trip(towns, roads="straight")
    window, pane = show(alone(trip, drive(trip, "SD")).front)
    button = pane.plan_view.schedule.footer_button
    qtbot.waitUntil(button.isVisible)
    user.answers.append("Cancel")
    qtbot.mouseClick(button, LEFT)
    assert user.messages[-1].startswith("Check this plan on real roads?")
    window.open_trip(segment_trip())
    qtbot.waitUntil(lambda: not button.isVisible())


def test_a_deadline_is_on_the_destinations_clock(show, qtbot):
    trip = with_nodes(
        segment_trip(departure="2027-07-01T08:00"),
        S={"time_zone": "Europe/London"},
        D={"time_zone": "Europe/Paris"},
    )
    ends = tuple(drive(trip, "SABD", A=soc, B=0.8) for soc in (0.4, 1.0))
    window, pane = show(Front(trip, "exact", "exact", ends, ((0, 1),)), 0)
    pane.chooser.rule.setCurrentText("Arrive by")
    pane.chooser.deadline.setCurrentSection(pane.chooser.deadline.Section.HourSection)
    qtbot.keyClick(pane.chooser.deadline, Qt.Key.Key_Up)
    assert window.planner.plan.time_h == pytest.approx(7.6)
    assert pane.plan_view.schedule.rows[-1].arrive == "16:36"


def test_a_closed_stop_leaves_out_what_does_not_fit_and_cuts_no_number(show, qtbot):
    _, pane = show(busy_day().front)
    schedule = pane.plan_view.schedule
    seen = set()
    for width in range(330, 560, 10):
        schedule.setFixedWidth(width)
        qtbot.wait(1)
        seen.add(schedule.delegate.shown_texts(1)[-1])
    whole = "36 % to 76 % in 24 min · €0.40/kWh · 50 kW"
    assert whole in seen
    assert seen - {whole} <= {whole.rsplit(" · ", parts)[0] for parts in (1, 2)}
    assert len(seen) > 1
