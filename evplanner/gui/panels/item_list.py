"""A short list within a form, and the small buttons that go with it."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QLabel, QListWidget, QSizePolicy, QToolButton, QWidget

from evplanner.gui.theme import icon


def small_button(icon_name: str, name: str, slot: Callable[[], object]) -> QToolButton:
    """A button that shows only an icon."""
    button = QToolButton(autoRaise=True)
    button.setToolTip(name)
    button.setAccessibleName(name)
    button.setIcon(icon(icon_name))
    button.clicked.connect(lambda: slot())
    return button


def word_beside(text: str, field: QWidget) -> QLabel:
    """A label for `row_of`, as tall as a field is without a refusal."""
    label = QLabel(f" {text} ")
    label.setMinimumHeight(field.sizeHint().height())
    return label


def row_of(*widgets: QWidget) -> QHBoxLayout:
    """Widgets side by side, the first taking the spare room, level at the top."""
    row = QHBoxLayout()
    row.setSpacing(2)
    for index, widget in enumerate(widgets):
        row.addWidget(widget, 0 if index else 1, Qt.AlignmentFlag.AlignTop)
    return row


class ItemList(QListWidget):
    """As tall as its items, up to a few.

    `keys` holds what key presses do in it. Backspace does what "Del" does.
    """

    def __init__(self, name: str, max_rows: int = 5) -> None:
        super().__init__()
        self.setUniformItemSizes(True)
        self.setAccessibleName(name)
        self.keys: dict[str, Callable[[], object]] = {}
        self._max_rows = max_rows
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def set_texts(self, texts: Sequence[str]) -> None:
        """Show these items, keeping the current row where it can."""
        row = self.currentRow()
        blocked = self.blockSignals(True)
        while self.count() > len(texts):
            self.takeItem(self.count() - 1)
        for index in range(self.count()):
            self.item(index).setText(texts[index])
        self.addItems(texts[self.count() :])
        row_size = QSize(0, self.fontMetrics().height() + 5)
        for index in range(self.count()):
            self.item(index).setSizeHint(row_size)
        self.setCurrentRow(min(max(row, 0), len(texts) - 1))
        self.blockSignals(blocked)
        if texts:
            rows = min(len(texts), self._max_rows)
            self.setFixedHeight(rows * self.sizeHintForRow(0) + 2 * self.frameWidth())

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() != QEvent.Type.KeyRelease:
            keys = QKeySequence(event.keyCombination()).toString()
            action = self.keys.get("Del" if keys == "Backspace" else keys)
            if action and event.type() == QEvent.Type.KeyPress:
                action()
            if action:
                event.accept()
                return True
        return super().event(event)
