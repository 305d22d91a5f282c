from evplanner.model import edits, link_edits
from tests.gui.panels.interaction import LEFT, open_tab


def problems_after(qtbot, window, trip):
    problems = open_tab(window, "problems")
    window.document.edit("Edit", trip)
    qtbot.waitUntil(lambda: problems.up_to_date, timeout=30_000)
    return problems


def click_first(qtbot, problems):
    spot = problems.list.visualItemRect(problems.list.item(0)).center()
    qtbot.mouseClick(problems.list.viewport(), LEFT, pos=spot)


def test_the_list_follows_edits_and_a_click_selects_the_culprit(qtbot, window):
    sound, tabs = window.document.trip, window.bottom_tabs
    problems = problems_after(qtbot, window, link_edits.change_links(sound, [("A", "B")], km=900))
    assert tabs.tabText(tabs.currentIndex()) == "Problems (1)"
    with qtbot.waitSignal(window.document.reveal_requested):
        click_first(qtbot, problems)
    assert window.document.selection.links == {("A", "B")}
    assert problems_after(qtbot, window, sound).problems == []
    assert tabs.tabText(tabs.currentIndex()) == "Problems"


def test_a_click_on_a_setting_unfolds_and_focuses_its_field(qtbot, window):
    open_tab(window, "vehicle")
    trip = edits.change_journey(window.document.trip, min_power_kw=999)
    click_first(qtbot, problems_after(qtbot, window, trip))
    field = window.focusWidget()
    assert field.isVisible() and field.accessibleName() == "Least power in kW"
