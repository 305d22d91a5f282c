"""The base of every form that edits parts of the trip."""

import functools
from collections.abc import Mapping
from typing import Any

from PySide6.QtWidgets import QLabel, QSizePolicy, QVBoxLayout, QWidget

from evplanner.gui import text
from evplanner.gui.document import Selection
from evplanner.gui.fields import (
    Field,
    Form,
    Section,
)
from evplanner.gui.panels.attribute_fields import add_field, show_value
from evplanner.gui.panels.attributes import AttributesIn
from evplanner.gui.panels.trip_editor import MAX_FOREGROUND_ITEMS, Change, TripEditor


class Panel(QWidget):
    """Fields for some attributes of some items. A subclass says which, and how they change."""

    def __init__(self, editor: TripEditor, attributes: AttributesIn) -> None:
        super().__init__()
        self.editor = editor
        self.document = editor.document
        self.fields: dict[str, Field] = {}
        self._attributes = attributes
        self._bound: list[str] = []
        self._label_width = Form.usual_label_width(self)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)

    def values(self) -> Mapping[str, Any]:
        """What to show in each field: a value, or `MIXED`."""
        raise NotImplementedError

    def change(self, **fields: Any) -> Change:
        """The edit that sets fields on the parts on show now."""
        raise NotImplementedError

    def size_of_change(self, name: str) -> int:
        """How many parts a change of this field touches."""
        return 1

    def add_heading(self) -> QLabel:
        """Add a line that says what the form is about."""
        heading = text.label(wrap=True)
        heading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        text.embolden(heading)
        self.column.addWidget(heading)
        return heading

    def add_form(self, *, narrow: bool = False) -> Form:
        """Add rows that are always on show. Narrow labels leave more room for the fields."""
        form = Form(label_width=0 if narrow else self._label_width)
        self.column.addLayout(form)
        return form

    def add_section(self, title: str, *, expanded: bool = False, key: str = "") -> Section:
        """Add rows that fold away. The settings remember the fold by `key`, or else its title."""
        section = Section(title, expanded=expanded, label_width=self._label_width)
        key = f"folds/{type(self).__name__}/{key or title.replace(' ', '_')}"
        section.remember(self.editor.preferences.store, key)
        self.column.addWidget(section)
        return section

    def add_fields(self, form: Form, *names: str) -> None:
        """Add a row for each of these attributes."""
        for name in names:
            attribute = self._attributes(self.editor.units)[name]
            field = self.fields[name] = add_field(form, attribute, self.editor.theme)
            field.apply = functools.partial(self.set_field, name, attribute.step_name)
            self._bound.append(name)

    def set_field(self, name: str, step_name: str, value: Any) -> None:
        """Make the undo step for a field's new value."""
        change = self.change(**{name: value})
        if self.size_of_change(name) > MAX_FOREGROUND_ITEMS:
            self.edit(step_name, change, name)
        else:  # A refusal goes straight to the field, which keeps what was typed.
            self.document.edit(
                step_name, change(self.document.trip), merge=self.fields[name].merge_token
            )

    def edit(
        self, step_name: str, change: Change, name: str, select: Selection | None = None
    ) -> None:
        """Make an undo step, or explain beneath the named field why not."""
        refuse = functools.partial(self._refused, name)
        self.editor.edit(step_name, change, self.size_of_change(name), refuse, select=select)

    def refresh(self) -> None:
        """Show the present values."""
        values = self.values()
        attributes = self._attributes(self.editor.units)
        for name in self._bound:
            show_value(self.fields[name], attributes[name], values[name])

    def _refused(self, name: str, error: Exception) -> None:
        if self.values():
            self.refresh()
            self.fields[name].refuse(str(error))
