"""Rows of fields, and a heading that folds them away."""

from PySide6.QtCore import QSettings, Qt, Signal
from PySide6.QtWidgets import (
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from evplanner.gui.fields.choices import FlagField
from evplanner.gui.fields.field import Field
from evplanner.gui.text import embolden, menu_text
from evplanner.gui.theme import icon


class Form(QFormLayout):
    """A label and a field on each row. Forms of one `label_width` line up with each other."""

    def __init__(self, parent: QWidget | None = None, label_width: int = 0) -> None:
        super().__init__(parent)
        self._label_width = label_width
        self.setContentsMargins(0, 0, 0, 0)
        self.setVerticalSpacing(5)
        self.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    @staticmethod
    def usual_label_width(widget: QWidget) -> int:
        """The width in pixels that the labels of the side tabs share, in a widget's font."""
        return widget.fontMetrics().horizontalAdvance("Starting charge") + 2

    def add(self, field: Field, tip: str = "", *, beside: QWidget | None = None) -> None:
        """Add a row, labelled with the field's name, with perhaps a small button at its end."""
        field.setToolTip(tip)
        if isinstance(field, FlagField):
            self.addRow(field)
            return
        label = QLabel(field.name)
        label.setMinimumWidth(self._label_width)
        label.setToolTip(tip)
        label.setBuddy(field)
        # Level with the field's first line, also while a refusal makes the row taller.
        label.setFixedHeight(label.fontMetrics().height() + 8)
        if beside is None:
            self.addRow(label, field)
            return
        row = QHBoxLayout()
        row.setSpacing(2)
        row.addWidget(field, 1)
        row.addWidget(beside, 0, Qt.AlignmentFlag.AlignTop)
        self.addRow(label, row)


class Section(QWidget):
    """A heading that shows or hides `body`, whose layout is `form`."""

    toggled = Signal(bool)

    def __init__(self, title: str, *, expanded: bool = False, label_width: int = 0) -> None:
        super().__init__()
        self._title = title
        self.heading = QToolButton(autoRaise=True)
        self.heading.setAccessibleName(title)
        self.heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.heading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        embolden(self.heading)
        self.heading.clicked.connect(self._toggle)
        self.body = QWidget()
        self.form = Form(self.body, label_width)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(self.heading)
        layout.addWidget(self.body)
        self.set_summary("")
        self.set_expanded(expanded)

    @property
    def expanded(self) -> bool:
        """Whether the body is on show."""
        return not self.body.isHidden()

    def set_expanded(self, expanded: bool) -> None:
        """Unfold or fold."""
        self.body.setVisible(expanded)
        self.heading.setIcon(icon("chevron-down" if expanded else "chevron-right"))
        self.heading.setAccessibleDescription("unfolded" if expanded else "folded")
        self.toggled.emit(expanded)

    def set_summary(self, summary: str) -> None:
        """Add a few words to the heading, so that a folded setting is not forgotten."""
        text = f"{self._title} · {summary}" if summary else self._title
        self.heading.setText(menu_text(text))

    def remember(self, store: QSettings, key: str) -> None:
        """Be folded as the user left it last time."""
        self.set_expanded(bool(store.value(key, self.expanded, bool)))
        self.toggled.connect(lambda expanded: store.setValue(key, expanded))

    def _toggle(self) -> None:
        self.set_expanded(not self.expanded)
