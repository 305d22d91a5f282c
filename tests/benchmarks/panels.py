"""How long the forms and tables hold the window up: `python -m tests.benchmarks.panels`.

One trip has 30,000 stations, the other 5,000 stations and 20,000 links. The window has only the
panels. Each figure is the longest turn of the event loop, repaint included, until the action
has ended. Without a display, the window is painted off screen.
"""

import argparse
import os
import tempfile
import time

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from evplanner.gui import panels
from evplanner.gui.gc_guard import collect_on_this_thread
from evplanner.gui.main_window import MainWindow
from evplanner.gui.panels.inspector import LinkPanel, NodePanel
from evplanner.gui.tasks import Task
from evplanner.model.journey import Journey
from evplanner.model.network import Charger, Network, Node
from evplanner.model.tariffs import PricePeriod
from evplanner.model.trip import Trip
from evplanner.sources.vehicles import default_vehicle
from tests.benchmarks.canvas import large_trip
from tests.gui.panels.interaction import form_of, open_tab, select

TARGET_MS = 100


def register_trip(count):
    """Stations as an import leaves them, with no links."""
    periods = [PricePeriod(from_h=20, to_h=9, price_per_kwh=0.26)]
    nodes = [
        Node(
            id=f"n{number}",
            name=f"Ladepark Mühlenstraße {number * 7919 % count}",
            operator=f"Stadtwerke {number % 1500}",
            address=f"Mühlenstraße {number}",
            lat=47 + number % 173 / 25,
            lon=6 + number / count * 8,
            chargers=[
                Charger(power_kw=150, price_per_kwh=0.59, price_periods=periods),
                Charger(power_kw=22, ac=True, customers_only=number % 9 == 0),
            ][: 1 + number % 2],
        )
        for number in range(count)
    ]
    journey = Journey(origin="n0", destination=f"n{count - 1}")
    network = Network(roads="straight", nodes=nodes)
    return Trip(vehicle=default_vehicle(), journey=journey, network=network)


def enter(panel, field, value):
    panel.fields[field].enter(value)


def station_actions(window):
    ids = list(window.document.trip.network.index_of)

    def stations():
        return open_tab(window, "stations")

    def sort_stations(column):
        stations().view.horizontalHeader().setSortIndicator(column, Qt.SortOrder.AscendingOrder)

    def type_price(price):
        enter(form_of(window, NodePanel).chargers, "price_per_kwh", price)

    return {
        "unfold the filters": lambda: open_tab(window, "journey").filters.set_expanded(True),
        "type a reserve": lambda: enter(open_tab(window, "journey"), "reserve_soc", 0.1),
        "open the car": lambda: open_tab(window, "vehicle"),
        "type a top speed": lambda: enter(open_tab(window, "vehicle"), "speed_kmh", 120.0),
        "open the cards": window.findChild(QAction, "charging-cards").trigger,
        "close the cards": lambda: window.findChild(QDialog).reject(),
        "first selection": lambda: select(window, "n1"),
        "another selection": lambda: select(window, "n2"),
        "type a price": lambda: type_price(0.11),
        "open the stations": stations,
        "type a price beside them": lambda: type_price(0.12),
        "filter stations": lambda: stations().filter.setText("muhl"),
        "filter by more words": lambda: stations().filter.setText("muhl stadt 1"),
        "clear the filter": lambda: stations().filter.clear(),
        "sort stations by power": lambda: sort_stations(1),
        "sort stations by name": lambda: sort_stations(0),
        "select all stations": lambda: select(window, *ids),
        "type a price for all": lambda: type_price(0.13),
        "undo that": window.document.undo_stack.undo,
        "copy all stations": lambda: stations().copy(),
    }


def link_actions(window):
    keys = [link.key for link in window.document.trip.network.links]

    def links():
        return open_tab(window, "links")

    def sort_links(column):
        links().view.horizontalHeader().setSortIndicator(column, Qt.SortOrder.AscendingOrder)

    def paste_other_tolls():
        clipboard = QApplication.clipboard()
        clipboard.setText(clipboard.text().replace("\t2.5\t", "\t3.5\t"))
        links().paste()

    return {
        "open the links": links,
        "sort links by length": lambda: sort_links(2),
        "sort links by name": lambda: sort_links(1),
        "filter links": lambda: links().filter.setText("n1"),
        "clear the filter": lambda: links().filter.clear(),
        "scroll links": lambda: links().view.scrollToBottom(),
        "select one link": lambda: select(window, links=keys[:1]),
        "type a length": lambda: enter(form_of(window, LinkPanel), "km", 12.0),
        "select 5,000 scattered links": lambda: select(window, links=keys[::4]),
        "select all links": lambda: links().view.selectAll(),
        "type a toll for all": lambda: enter(form_of(window, LinkPanel), "toll", 2.5),
        "copy all links": lambda: links().copy(),
        "paste all links": paste_other_tolls,
        "undo that": window.document.undo_stack.undo,
    }


def measure(window, action, clock):
    """The longest turn, and the time until all background work has ended."""
    problems = window.findChild(panels.Panels).problems
    began, turns = time.perf_counter(), []

    def turn(work=lambda: None):
        start = clock()
        work()
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        turns.append(clock() - start)
        time.sleep(0.005)

    turn(action)
    while Task.any_running() or not problems.up_to_date:
        turn()
    total_s = time.perf_counter() - began
    for _ in range(80):  # for what was put off
        turn()
    return max(turns), total_s


def show_table(trip, actions, clock):
    window = MainWindow(trip)
    window.planner.auto_solve = False
    panels.install(window)
    window.bottom_tabs.setCurrentIndex(2)
    window.centre.insertWidget(0, QWidget())  # in the canvas's place
    window.centre.setSizes([400, 300])
    window.resize(1366, 740)
    window.show()
    QApplication.processEvents()
    print(f"\n{'action':30}{'longest block':>15}{'in all':>10}")
    for name, action in actions(window).items():
        block_s, total_s = measure(window, action, clock)
        miss = f"  over {TARGET_MS} ms" if block_s * 1000 > TARGET_MS else ""
        print(f"{name:30}{block_s * 1000:12.0f} ms{total_s:8.2f} s{miss}")
    window.close()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cpu", action="store_true", help="count this thread's CPU time only")
    clock = time.thread_time if parser.parse_args().cpu else time.perf_counter
    if not os.environ.get("DISPLAY"):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as home:
        os.environ["EVPLANNER_HOME"] = home
        collect_on_this_thread(QApplication([]))
        show_table(register_trip(30_000), station_actions, clock)
        show_table(large_trip(5000, 20_000), link_actions, clock)
        Task.stop_all()


if __name__ == "__main__":
    main()
