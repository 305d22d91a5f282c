import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLineEdit, QVBoxLayout, QWidget

from evplanner.gui.maps.place_field import PlaceField
from evplanner.gui.online.servers import ADDRESS_SEARCH
from evplanner.gui.preferences import open_store
from tests.sources.loopback import Reply
from tests.sources.test_addresses import HOUSE
from tests.support import make_trip, segment_trip, station

WAIT_MS = 60_000


@pytest.fixture
def field(qtbot):
    window, field = QWidget(), PlaceField("From")
    layout = QVBoxLayout(window)
    layout.addWidget(field)
    layout.addWidget(QLineEdit())
    qtbot.addWidget(window)
    with qtbot.waitActive(window):
        window.show()
        window.activateWindow()
    field.setFocus()
    field.show_choice("Home")
    field.selectAll()
    yield field
    window.close()


def press(qtbot, field, key):
    qtbot.keyClick(QApplication.activePopupWidget() or field, key)


def chosen_by(qtbot, field, act):
    with qtbot.waitSignal(field.chosen, timeout=WAIT_MS) as signal:
        act()
    assert not field.popup.isVisible()
    return signal.args[0]


def suggestions_for(qtbot, field, text):
    qtbot.keyClicks(field, text)
    qtbot.waitUntil(field.popup.isVisible, timeout=WAIT_MS)
    return [(row.title, row.detail) for row in field.suggestions]


def test_arrows_and_enter_choose_among_namesakes(qtbot, field):
    rows = suggestions_for(qtbot, field, "portland")
    assert rows[:2] == [("Portland", "Oregon, United States"), ("Portland", "Maine, United States")]
    press(qtbot, field, Qt.Key.Key_Down)
    assert chosen_by(qtbot, field, lambda: press(qtbot, field, Qt.Key.Key_Return)).region == "Maine"


def test_a_click_chooses(qtbot, field):
    suggestions_for(qtbot, field, "portland")
    row = field.popup.visualRect(field.popup.model().index(1, 0)).center()
    place = chosen_by(
        qtbot, field, lambda: qtbot.mouseClick(field.popup.viewport(), Qt.LeftButton, pos=row)
    )
    assert place.region == "Maine"


@pytest.mark.parametrize("key", [Qt.Key.Key_Return, Qt.Key.Key_Tab])
def test_a_quick_typist_gets_the_town_for_the_whole_text(qtbot, field, key):
    suggestions_for(qtbot, field, "mu")
    qtbot.keyClicks(field.popup, "nchen")
    assert chosen_by(qtbot, field, lambda: press(qtbot, field, key)).name == "Munich"


def test_escape_and_leaving_drop_the_typing(qtbot, field):
    with qtbot.assertNotEmitted(field.chosen):
        [(title, _), _] = suggestions_for(qtbot, field, "qxqxqx")
        assert title == "Nothing found"
        press(qtbot, field, Qt.Key.Key_Return)
        press(qtbot, field, Qt.Key.Key_Escape)
        assert (field.text(), field.popup.isVisible()) == ("Home", False)
        qtbot.keyClicks(field, "ber")
        field.clearFocus()
        assert field.text() == "Home"


def test_emptying_the_field_clears_it(qtbot, field):
    press(qtbot, field, Qt.Key.Key_Delete)
    with qtbot.waitSignal(field.cleared):
        press(qtbot, field, Qt.Key.Key_Return)


def test_a_plane_offers_its_own_nodes_alone(qtbot, field):
    field.set_network(segment_trip().network)
    assert suggestions_for(qtbot, field, "b") == [("B", "Station in this trip")]
    assert chosen_by(qtbot, field, lambda: press(qtbot, field, Qt.Key.Key_Return)) == "B"


def test_a_map_offers_the_town_and_then_its_stations(qtbot, field):
    nodes = [station("S", 50, 0.4, name="<b>Lyon&Co</b>", lat=45.7, lon=4.8)]
    field.set_network(make_trip(nodes, destination=None).network)
    titles = [title for title, _ in suggestions_for(qtbot, field, "lyon")]
    assert (titles[0], titles[-1]) == ("Lyon", "<b>Lyon&Co</b>")


@pytest.mark.parametrize("typed", ["newport, england", "san jose, philippines", "neustadt"])
def test_no_two_suggestions_read_the_same(qtbot, field, typed):
    rows = suggestions_for(qtbot, field, typed)
    assert len(set(rows)) == len(rows) > 3


def test_the_namesake_that_the_roads_reach_comes_first(qtbot, field):
    field.near = 29.76, -95.36  # Houston
    rows = suggestions_for(qtbot, field, "paris")
    assert rows[0] == ("Paris", "Texas, United States")
    assert ("Paris", "Île-de-France, France") in rows


ADDRESS = "Lindenlaan 7, Utrecht"


def ask_for_address(qtbot, field, server, reply):
    """Choose the look-up, and return the rows that it gives."""
    open_store().setValue(ADDRESS_SEARCH.key, server.url)
    server.script(reply)
    rows = suggestions_for(qtbot, field, ADDRESS)
    assert [title for title, _ in rows] == ["Nothing found", "Look up this address"]
    press(qtbot, field, Qt.Key.Key_Return)
    assert field.suggestions[0].title == "Nothing found"
    press(qtbot, field, Qt.Key.Key_Down)
    assert server.requests == []
    press(qtbot, field, Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: field.suggestions[0].title != "Looking up…", timeout=WAIT_MS)
    assert field.popup.isVisible()
    return [(row.title, row.detail) for row in field.suggestions]


def test_an_address_is_looked_up_only_on_request(qtbot, field, server):
    assert ask_for_address(qtbot, field, server, Reply([HOUSE])) == [
        ("Lindenlaan 7", "Utrecht, Nederland"),
        ("Found by Nominatim", "© OpenStreetMap contributors"),
    ]
    place = chosen_by(qtbot, field, lambda: press(qtbot, field, Qt.Key.Key_Return))
    assert place.lat == pytest.approx(52.090123)
    assert len(server.requests) == 1


def test_a_click_looks_an_address_up(qtbot, field, server):
    open_store().setValue(ADDRESS_SEARCH.key, server.url)
    server.script(Reply([HOUSE]))
    suggestions_for(qtbot, field, ADDRESS)
    row = field.popup.visualRect(field.popup.model().index(1, 0)).center()
    qtbot.mouseClick(field.popup.viewport(), Qt.LeftButton, pos=row)
    qtbot.waitUntil(lambda: field.suggestions[0].title == "Lindenlaan 7", timeout=WAIT_MS)
    assert field.popup.isVisible()


def test_a_failed_look_up_says_why_and_keeps_the_typing(qtbot, field, server):
    [(title, detail)] = ask_for_address(qtbot, field, server, Reply(status=429))
    assert (title, field.text()) == ("The search failed", ADDRESS)
    assert "too many requests" in detail
