"""Labels, tooltips, menu texts and message boxes in which users' text stays text.

Qt guesses whether a string is HTML, and reads `&` in menus and buttons as a shortcut mark.
"""

import html
import re

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QMessageBox, QWidget

APP_NAME = "EV Planner"
NO_BREAK_SPACE = "\N{NO-BREAK SPACE}"
_TOOLTIP_LINE_CHARS = 70
_SPACE_IN_A_FIGURE = re.compile(
    r"(?<=\d) (?=%|(?:km|mi|mph|kWh|kW|h|min|s|[A-Z]{3})\b)|(?<=\d h) (?=\d\d\b)"
    r"|(?<=\b[A-Z]{3}) (?=\d)"
)


def label(text: str = "", *, wrap: bool = False) -> QLabel:
    """A label that shows this text, and any that is set later, exactly as typed."""
    return QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)


def embolden(widget: QWidget, scale: float = 1.0) -> None:
    """Make a heading of a widget's text."""
    font = widget.font()
    font.setBold(True)
    font.setPointSizeF(font.pointSizeF() * scale)
    widget.setFont(font)


def unbroken(text: str) -> str:
    """Text in which no line ends between a number and its unit."""
    return _SPACE_IN_A_FIGURE.sub(NO_BREAK_SPACE, text)


def escape(text: str) -> str:
    """Text to put inside HTML, with its line breaks kept."""
    return html.escape(text).replace("\n", "<br>")


def tooltip(text: str) -> str:
    """Text for `setToolTip` or a table's `ToolTipRole`. Only long lines wrap."""
    if not text:
        return ""
    short = all(len(line) <= _TOOLTIP_LINE_CHARS for line in text.splitlines())
    return f'<p style="white-space: {"pre" if short else "pre-wrap"}">{escape(text)}</p>'


def menu_text(text: str) -> str:
    """Text for an action, button, check box, tab or group title."""
    # After a tab, a menu would show the rest as the shortcut.
    return " ".join(text.replace("&", "&&").split())


def inform(parent: QWidget | None, headline: str, detail: str = "") -> None:
    """Tell the user something, and wait for OK."""
    _answer(_box(parent, QMessageBox.Icon.Information, headline, detail))


def warn(parent: QWidget | None, headline: str, detail: str = "") -> None:
    """Say what went wrong, such as `warn(window, "The file was not saved", str(error))`."""
    _answer(_box(parent, QMessageBox.Icon.Warning, headline, detail))


def ask(
    parent: QWidget | None, headline: str, detail: str, *choices: str, cancel: str = "Cancel"
) -> str | None:
    """The choice whose button was pressed, or None for `cancel`. Enter takes the first."""
    box = _box(parent, QMessageBox.Icon.Question, headline, detail)
    role = QMessageBox.ButtonRole
    texts = _with_access_keys(choices)
    buttons = [
        box.addButton(each, role.DestructiveRole if index else role.AcceptRole)
        for index, each in enumerate(texts)
    ]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(box.addButton(menu_text(cancel), role.RejectRole))
    pressed = _answer(box)
    return choices[texts.index(pressed)] if pressed in texts else None


def _with_access_keys(choices: tuple[str, ...]) -> list[str]:
    """The buttons' texts, each with its first letter as a key unless an earlier one has that."""
    texts = []
    used = set()
    for choice in choices:
        initial = choice[0].casefold()
        mark = "&" if initial.isalpha() and initial not in used else ""
        texts.append(mark + menu_text(choice))
        used.add(initial)
    return texts


def _box(parent: QWidget | None, icon: QMessageBox.Icon, headline: str, detail: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setIcon(icon)
    box.setWindowTitle(APP_NAME)
    box.setTextFormat(Qt.TextFormat.RichText)
    box.setText(f"<p><b>{escape(headline)}</b></p>" + (detail and f"<p>{escape(detail)}</p>"))
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return box


def _answer(box: QMessageBox) -> str:
    box.exec()
    pressed = box.clickedButton()
    box.deleteLater()
    return pressed.text() if pressed else ""
