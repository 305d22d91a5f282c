"""What must hold in every tab, form and dialog."""

from collections import Counter

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import (
    QAccessible,
    QAction,
    QKeySequence,
    QShortcut,
    QTextDocumentFragment,
)
from PySide6.QtGui import Qt as GuiQt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QComboBox,
    QGraphicsTextItem,
    QGraphicsView,
    QHeaderView,
    QLabel,
    QLineEdit,
    QWidget,
)

from evplanner.gui.canvas import Canvas
from evplanner.model import edits
from tests.gui.tour import tour
from tests.support import segment_trip

NAME = "<b>A&B</b>"


@pytest.fixture
def walk(qtbot, open_window, user, tmp_path):
    """Tours a window in which the trip, its car, its start and a station are called `NAME`."""
    trip = segment_trip()
    spots = {
        node.id: {"lat": 50.0, "lon": 6.0 + index, "x": None, "y": None}
        for index, node in enumerate(trip.network.nodes)
    }
    trip = edits.change_each_node(trip, spots)
    trip = edits.change_nodes(trip, ["S", "A"], name=NAME, operator=NAME)
    window = open_window(trip.replace(name=NAME, vehicle=trip.vehicle.replace(name=NAME)))
    window.planner.hover(0)
    (file := tmp_path / "stations.csv").write_text(f"name,lat,lon,kw\n{NAME},50,7,150\n")
    return tour(qtbot, window, user, file)


def on_show(view, kind=QWidget):
    return [each for each in view.findChildren(kind) if each.isVisible() and each.window() is view]


def controls(view):
    return [
        each
        for each in on_show(view)
        if each.focusPolicy() & Qt.FocusPolicy.TabFocus and not each.focusProxy()
    ]


def spoken_name(control):
    name = QAccessible.queryAccessibleInterface(control).text(QAccessible.Text.Name)
    # On Linux, Qt names a box that has no name after its current choice.
    return control.accessibleName() if isinstance(control, QComboBox) else name


def reached_by_tab(view):
    seen = []
    view.focusNextChild()
    while view.focusWidget() not in seen:
        seen.append(view.focusWidget())
        view.focusNextChild()
    return seen


def keys_in(view):
    actions = {each for holder in (view, *view.findChildren(QWidget)) for each in holder.actions()}
    everywhere = Qt.ShortcutContext.WindowShortcut
    keys = [
        key
        for action in actions
        if action.shortcutContext() == everywhere
        for key in action.shortcuts()
    ]
    keys += [each.key() for each in view.findChildren(QShortcut)]
    marked = [each for each in on_show(view, QLabel) if each.buddy()]
    marked += on_show(view, QAbstractButton)
    marked += [menu.menuAction() for menu in getattr(view, "menus", ())]
    keys += [QKeySequence.mnemonic(each.text()) for each in marked]
    return [key.toString() for key in keys if not key.isEmpty()]


def test_every_control_has_a_name_and_no_keys_clash(walk):
    faults, checked = set(), set()
    for view in walk:
        title = view.windowTitle()
        for control in controls(view):
            checked.add(control)
            if not spoken_name(control).strip():
                where = f"{type(control).__name__} in {type(control.parent()).__name__}"
                faults.add(f"{title}: {where} has no name")
        faults |= {f"{title}: {key} twice" for key, n in Counter(keys_in(view)).items() if n > 1}
    assert not faults, "\n".join(sorted(faults))
    assert len(checked) > 150


def test_tab_reaches_every_control(walk):
    faults = set()
    for view in walk:
        reached = reached_by_tab(view)
        missed = [each for each in controls(view) if each.isEnabled() and each not in reached]
        faults |= {f"{view.windowTitle()}: {spoken_name(each)}" for each in missed}
    assert not faults, "\n".join(sorted(faults))


def rendered(text):
    """What Qt shows where it guesses whether a text is HTML."""
    rich = GuiQt.mightBeRichText(text)
    return QTextDocumentFragment.fromHtml(text).toPlainText() if rich else text


def without_marks(text):
    return text.replace("&&", "\0").replace("&", "").replace("\0", "&")


def label_text(label):
    text = label.text()
    if label.textFormat() == Qt.TextFormat.RichText:
        text = QTextDocumentFragment.fromHtml(text).toPlainText()
    elif label.textFormat() == Qt.TextFormat.AutoText:
        text = rendered(text)
    return without_marks(text) if label.buddy() else text


def texts_in(view):
    """Each text as it is shown, with the kind of thing that shows it."""
    yield "title", view.windowTitle()
    for action in view.findChildren(QAction):
        yield "menu", without_marks(action.text())
    for widget in on_show(view):
        yield "tooltip", rendered(widget.toolTip())
        match widget:
            case QLabel():
                yield "label", label_text(widget)
            case QAbstractButton():
                yield "button", without_marks(widget.text())
            case QLineEdit():
                yield "field", widget.text()
            case Canvas():
                yield "canvas", widget.accessibleDescription()
            case QGraphicsView():
                items = [item for item in widget.items() if isinstance(item, QGraphicsTextItem)]
                yield from (("plot", item.toPlainText()) for item in items)
            case QAbstractItemView() if not isinstance(widget, QHeaderView):
                yield from cell_texts(widget.model())


def cell_texts(model):
    for row in range(model.rowCount()):
        column = 0
        while (index := model.index(row, column)).isValid():
            yield "cell", str(index.data() or "")
            yield "tooltip", rendered(index.data(Qt.ItemDataRole.ToolTipRole) or "")
            column += 1


def test_a_name_that_looks_like_markup_appears_as_typed(walk):
    shown = {each for view in walk for each in texts_in(view)}
    remains = "A&", "AB", "<b>", "</b>", "&lt;"
    spoilt = [each for each in shown if any(x in each[1].replace(NAME, "") for x in remains)]
    assert spoilt == []
    kinds = {kind for kind, text in shown if NAME in text}
    assert kinds >= {"title", "label", "field", "cell", "plot", "canvas"}


def test_the_control_with_the_focus_shows_it(walk):
    faults, checked = set(), set()
    for view in walk:
        for control in set(controls(view)) - checked:
            if not (control.isVisible() and control.isEnabled()):
                continue
            checked.add(control)
            control.clearFocus()
            without = control.grab().toImage()
            control.setFocus(Qt.FocusReason.TabFocusReason)
            if control.hasFocus() and control.grab().toImage() == without:
                faults.add(f"{type(control).__name__}: {spoken_name(control)}")
    assert not faults, "\n".join(sorted(faults))
