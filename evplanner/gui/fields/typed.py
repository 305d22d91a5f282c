"""Fields that are typed into. Enter or leaving commits, and Esc takes the typing back."""

import dataclasses
from typing import Any, Protocol, runtime_checkable

from PySide6.QtCore import QEvent, QLocale, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QPalette
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QHBoxLayout, QLabel, QLineEdit

from evplanner.gui.fields.field import MIXED, Field
from evplanner.gui.fields.numbers import Quantity, Unit
from evplanner.model.base import LARGEST
from evplanner.model.errors import InputError

_NO_UNIT = Unit()


@runtime_checkable
class TextInput(Protocol):
    """A widget that holds back what is typed into it, or into a child, until Enter."""

    def commit(self) -> object:
        """Enter what was typed."""


def commit_typing() -> None:
    """Commit what is being typed. Menus and toolbars leave the focus where it is."""
    widget = QApplication.focusWidget()
    if isinstance(widget, QAbstractSpinBox):
        widget.interpretText()
    while widget and not widget.isWindow():
        if isinstance(widget, TextInput):
            widget.commit()
            return
        widget = widget.parentWidget()


def local_decimal_marks() -> str:
    """The marks that cannot stand for thousands: the point, and the one of the user's locale."""
    return "." + QLocale().decimalPoint()


class TextField(Field):
    """One line of text."""

    def __init__(self, name: str, value: Any = "", *, placeholder: str = "") -> None:
        self.editor = QLineEdit()
        super().__init__(name, self.editor)
        self._placeholder = placeholder
        self._typed = False
        self.editor.textChanged.connect(self._text_changed)
        self.editor.editingFinished.connect(self.commit)
        self.editor.installEventFilter(self)
        self.set_value(value)

    def commit(self) -> bool:
        """Enter what was typed, and say whether the field now holds an accepted value."""
        if not self._typed:
            return True
        try:
            value = self._read(self.editor.text())
        except InputError as error:
            self.refuse(str(error))
            return False
        return self.enter(value)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent):
            return False
        if event.type() == QEvent.Type.KeyPress:
            return self._press(event)
        if event.type() != QEvent.Type.ShortcutOverride:
            return False
        keys = QKeySequence.StandardKey
        if self._typed and event.key() == Qt.Key.Key_Escape:
            event.accept()
        # With no typing to take back, Undo and Redo are the window's.
        return not self._typed and (event.matches(keys.Undo) or event.matches(keys.Redo))

    def _press(self, event: QKeyEvent) -> bool:
        if self._typed and event.key() == Qt.Key.Key_Escape:
            self.set_value(self.value)
            return True
        # A refused entry keeps Enter from a dialog's OK button.
        return event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not self.commit()

    def _text_changed(self) -> None:
        self._typed = True

    def _display(self) -> None:
        text = "" if self.value is MIXED or self.value is None else self._write(self.value)
        if text != self.editor.text():
            self.editor.setText(text)
            if not self.editor.hasFocus():
                self.editor.setCursorPosition(0)
        self.editor.setPlaceholderText("mixed" if self.value is MIXED else self._placeholder)
        self._typed = False

    def _read(self, text: str) -> Any:
        return text.strip()

    def _write(self, value: Any) -> str:
        return str(value)


class NumberField(TextField):
    """A number with its unit. The value, its limits and `step` are as stored, not as shown.

    An `optional` one may be emptied, for None. With a `step`, Up and Down change the value.
    """

    def __init__(
        self,
        name: str,
        unit: Unit = _NO_UNIT,
        value: float | None = None,
        *,
        low: float = 0.0,
        high: float = LARGEST,
        optional: bool = False,
        whole: bool = False,
        step: float = 0.0,
        placeholder: str = "",
    ) -> None:
        self.quantity = Quantity(unit, low, high, optional, whole)
        super().__init__(name, value, placeholder=placeholder)
        self._step = step
        self._symbol = QLabel(textFormat=Qt.TextFormat.PlainText)
        self._symbol.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        inside = QHBoxLayout(self.editor)
        inside.setContentsMargins(0, 0, 6, 0)
        inside.addWidget(self._symbol, alignment=Qt.AlignmentFlag.AlignRight)
        self.set_unit(unit)

    def set_unit(self, unit: Unit) -> None:
        """Show the same value in another unit."""
        self.set_quantity(dataclasses.replace(self.quantity, unit=unit), self._step)

    def set_quantity(self, quantity: Quantity, step: float) -> None:
        """Change the unit, the limits and the step."""
        self.quantity = quantity
        self._step = step
        symbol = quantity.unit.symbol
        self._symbol.setText(symbol)
        self.editor.setTextMargins(0, 0, self._symbol.sizeHint().width() + 6 if symbol else 0, 0)
        self.editor.setAccessibleName(f"{self.name} in {symbol}" if symbol else self.name)
        self.set_value(self.value)

    def _press(self, event: QKeyEvent) -> bool:
        if not self._step or event.key() not in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            return super()._press(event)
        if self.commit() and isinstance(self.value, int | float):
            step = self._step if event.key() == Qt.Key.Key_Up else -self._step
            value = min(max(round(self.value + step, 12), self.quantity.low), self.quantity.high)
            self.enter(value, merge_token=self)
        return True

    def _read(self, text: str) -> float | None:
        return self.quantity.read(text, local_decimal_marks())

    def _write(self, value: float) -> str:
        return self.quantity.unit.show(value)
