from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from evplanner.gui.maps.place_field import PlaceField
from tests.support import make_trip


def test_a_town_is_chosen_near_the_other_end_as_that_is_now(qtbot, open_window):
    nodes = [{"id": "S", "lat": -32.5, "lon": 115.7}, {"id": "D", "lat": -33.3, "lon": 115.6}]
    window = open_window(make_trip(nodes, roads="straight"))
    fields = {field.accessibleName(): field for field in window.findChildren(PlaceField)}

    def type_into(name, text):
        field = fields[name]
        field.setFocus()
        field.selectAll()
        qtbot.keyClicks(field, text)
        with qtbot.waitSignal(field.chosen, timeout=60_000) as chosen:
            qtbot.keyClick(QApplication.activePopupWidget() or field, Qt.Key.Key_Return)
        return chosen.args[0]

    assert type_into("From", "Edinburgh, Scotland").region == "Scotland"
    assert type_into("To", "Perth").region == "Scotland"
