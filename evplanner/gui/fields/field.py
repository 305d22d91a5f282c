"""What all fields share: a value, and a refusal explained right beneath it."""

from collections.abc import Callable
from typing import Any, Final, Literal

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLabel, QSizePolicy, QVBoxLayout, QWidget

from evplanner.gui.text import NO_BREAK_SPACE, unbroken
from evplanner.model.errors import InputError

# The value of a field that stands for several items which differ in it.
MIXED: Final = object()

Tone = Literal["plain", "muted", "warning", "danger"]


def sentence(cause: str) -> str:
    """A cause such as "must be at most 100 %", with a capital and a full stop."""
    return cause[:1].upper() + cause[1:] + ("" if cause.endswith((".", "?")) else ".")


class Note(QLabel):
    """Wrapped plain text in one of the theme's colours, which takes no room while empty."""

    def __init__(self, text: str = "", tone: Tone = "muted") -> None:
        super().__init__(unbroken(text), wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.setProperty("tone", tone)  # for the style sheet
        # A long word is cut off sooner than widen the whole form.
        policy = self.sizePolicy()
        policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
        self.setSizePolicy(policy)
        if not text:
            self.hide()

    def say(self, text: str) -> None:
        """Show a text, or with "" nothing."""
        self.setText(unbroken(text))
        self.setVisible(bool(text))

    def text(self) -> str:
        """What it says, with ordinary spaces."""
        return super().text().replace(NO_BREAK_SPACE, " ")


class Field(QWidget):
    """One value that the user can change.

    `apply` is called with each value that the user enters, and refuses it by raising
    `InputError`. A subclass shows `value` in `_display`, and hands entries to `enter`.
    """

    edited = Signal(object)  # the new value, once accepted; never for `set_value`

    def __init__(self, name: str, control: QWidget) -> None:
        super().__init__()
        self.name = name
        self.value: Any = None
        self.apply: Callable[[Any], object] = lambda value: None
        self.merge_token: object = None  # that of the latest entry
        self._control = control
        self._refusal = Note(tone="danger")
        control.setAccessibleName(name)
        self.setFocusProxy(control)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(control)
        layout.addWidget(self._refusal)

    @property
    def refusal(self) -> str:
        """Why the last entry was refused, or ""."""
        return self._refusal.text()

    def set_value(self, value: Any) -> None:
        """Show a value, or `MIXED`, in place of whatever was entered."""
        self.value = value
        self.refuse("")
        self._display()

    def refuse(self, cause: str) -> None:
        """Explain beneath the field what is wrong with it; "" takes that away."""
        self._refusal.say(cause and sentence(cause))
        self._control.setAccessibleDescription(self.refusal)

    def enter(self, value: Any, merge_token: object = None) -> bool:
        """Take a value from the user, and say whether it was accepted.

        Entries in a row with the same `merge_token`, such as those of a drag, make one undo step.
        """
        before = self.value
        self.value = value
        self.merge_token = merge_token
        try:
            self.apply(value)  # may call `set_value`, with a tidied value
        except InputError as error:
            self.value = before
            self.refuse(str(error))
            return False
        self.set_value(self.value)
        self.edited.emit(self.value)
        return True

    def _display(self) -> None:
        raise NotImplementedError
