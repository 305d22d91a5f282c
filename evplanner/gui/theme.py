"""The one visual style: colours for light and dark, and the icon set."""

from dataclasses import asdict, dataclass
from string import Template
from typing import Literal, cast, get_args

import qtawesome
from PySide6.QtCore import QObject, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from evplanner.locations import RESOURCES

ICONS = RESOURCES / "icons"

Tone = Literal["text", "muted", "accent", "pinned", "warning", "danger", "base"]


@dataclass(frozen=True)
class Colours:
    """Colours by their role, as `#rrggbb`."""

    window: str
    base: str  # behind plots, tables and fields
    text: str
    muted: str
    grid: str
    accent: str  # the chosen plan, and selections
    pinned: str
    warning: str  # guesses and stale results
    danger: str
    series: tuple[str, ...]  # told apart by colour-blind eyes too


LIGHT = Colours(
    window="#f3f5f7", base="#ffffff", text="#1c2530", muted="#5d6b7a", grid="#dce2e8",
    accent="#1667d9", pinned="#9a3fc4", warning="#a35c00", danger="#c62f35",
    series=("#1667d9", "#d9730d", "#0f8f73", "#c2418f", "#6b5bd2"),
)  # fmt: skip
DARK = Colours(
    window="#22272e", base="#191d23", text="#e4e9ef", muted="#98a5b3", grid="#363e49",
    accent="#5ea3ff", pinned="#d08cf2", warning="#f0b24a", danger="#ff7a7e",
    series=("#5ea3ff", "#f5a04c", "#3fc9a8", "#f07fc0", "#a79bf5"),
)  # fmt: skip

# Icons keep these very objects and read them as they are painted, and so follow the theme.
_TONES = {tone: QColor(getattr(LIGHT, tone)) for tone in get_args(Tone)}


class Theme(QObject):
    """Follows the system's light or dark theme, unless told which to use."""

    changed = Signal()

    def __init__(self, parent: QObject | None = None, dark: bool | None = None) -> None:
        super().__init__(parent)
        self.dark = False
        self._forced_dark = dark
        QApplication.styleHints().colorSchemeChanged.connect(self._apply)
        self.force(dark)

    @property
    def colours(self) -> Colours:
        """The colours in force."""
        return DARK if self.dark else LIGHT

    def force(self, dark: bool | None) -> None:
        """Use dark or light, or with None what the system uses."""
        self._forced_dark = dark
        # Title bars and native dialogs follow this, where the system allows.
        scheme = Qt.ColorScheme
        asked = {None: scheme.Unknown, False: scheme.Light, True: scheme.Dark}[dark]
        QApplication.styleHints().setColorScheme(asked)
        self._apply()

    def _apply(self) -> None:
        system_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        self.dark = system_dark if self._forced_dark is None else self._forced_dark
        for tone, colour in _TONES.items():
            colour.setRgb(QColor(getattr(self.colours, tone)).rgb())
        application = cast(QApplication, QApplication.instance())
        if (style_sheet := _style_sheet(self.colours)) != application.styleSheet():
            # While a style sheet is in force, widgets hold on to the palette that they had.
            application.setStyleSheet("")
            application.setStyle("Fusion")
            application.setPalette(_palette(self.colours))
            application.setStyleSheet(style_sheet)
        self.changed.emit()


def icon(name: str, tone: Tone = "text") -> QIcon:
    """A Material Design icon, such as "ev-station", in a colour that follows the theme."""
    faded = QColor(125, 138, 153, 130)  # faint on light and on dark
    return qtawesome.icon(f"mdi6.{name}", color=_TONES[tone], color_disabled=faded)


def application_icon() -> QIcon:
    """The program's own icon."""
    return QIcon(str(ICONS / "evplanner.svg"))


def _blend(start: str, end: str, share: float) -> str:
    a, b = bytes.fromhex(start[1:]), bytes.fromhex(end[1:])
    return "#" + bytes(round(x + (y - x) * share) for x, y in zip(a, b, strict=True)).hex()


def _style_sheet(colours: Colours) -> str:
    return Template((RESOURCES / "style.qss").read_text(encoding="utf-8")).substitute(
        asdict(colours),
        icons=ICONS.as_posix(),
        shade="dark" if colours is DARK else "light",
        edge=_blend(colours.grid, colours.muted, 0.25),
        faded=_blend(colours.window, colours.muted, 0.65),
        hover=_blend(colours.window, colours.text, 0.07),
        tint=_blend(colours.base, colours.accent, 0.16),
        strong=_blend(colours.accent, colours.text, 0.2),
    )


def _palette(colours: Colours) -> QPalette:
    palette = QPalette(QColor(colours.window), QColor(colours.window))
    role = QPalette.ColorRole
    for colour, roles in (
        (colours.base, (role.Base, role.ToolTipBase, role.HighlightedText)),
        (colours.window, (role.AlternateBase,)),
        (colours.text, (role.Text, role.WindowText, role.ButtonText, role.ToolTipText)),
        (colours.muted, (role.PlaceholderText,)),
        (colours.accent, (role.Highlight, role.Link, role.Accent)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    faded = QColor(colours.muted)
    faded.setAlpha(150)
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded)
    return palette


def paint_focus_frame(painter: QPainter, widget: QWidget, colours: Colours) -> None:
    """Mark a widget that paints itself as the one that takes the keys."""
    painter.setPen(QColor(colours.accent))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(QRectF(widget.rect()).adjusted(0.5, 0.5, -0.5, -0.5))
