"""The input widget for each kind of attribute."""

import functools
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from evplanner.gui.fields import (
    MIXED,
    Field,
    FlagField,
    Form,
    Note,
    NumberField,
    SubsetField,
    TextField,
)
from evplanner.gui.fields.typed import local_decimal_marks
from evplanner.gui.panels import tab_order
from evplanner.gui.panels.curve_field import CurveField
from evplanner.gui.panels.item_list import ItemList, row_of
from evplanner.gui.panels.notation import (
    PLUG_NAMES,
    Attribute,
    Attributes,
    CurveNotation,
    FlagNotation,
    HourNotation,
    NumberNotation,
    PlugsNotation,
)
from evplanner.gui.panels.price_notation import RecordsNotation
from evplanner.gui.theme import Theme, icon
from evplanner.model.errors import InputError

_INDENT_PX = 14  # of a list within a record


def add_field(form: Form, attribute: Attribute, theme: Theme) -> Field:
    """Add a row for an attribute. `show_value` fills it."""
    field = _field_for(attribute, theme)
    if isinstance(field, CurveField | RecordsField):
        form.addRow(field)
    else:
        form.add(field, attribute.tip)
    return field


def show_value(field: Field, attribute: Attribute, value: Any) -> None:
    """Show a value, or `MIXED`, in the attribute's unit, which may have changed."""
    notation = attribute.notation
    if isinstance(field, NumberField) and isinstance(notation, NumberNotation):
        field.set_quantity(notation.quantity, notation.step)
    if isinstance(field, RecordsField) and isinstance(notation, RecordsNotation):
        field.notation = notation
    field.set_value(value)


def _field_for(attribute: Attribute, theme: Theme) -> Field:
    match attribute.notation:
        case NumberNotation():
            return NumberField(attribute.label, placeholder=attribute.placeholder)
        case FlagNotation():
            return FlagField(attribute.label)
        case PlugsNotation():
            return SubsetField(attribute.label, PLUG_NAMES, "Any plug")
        case CurveNotation():
            return CurveField(attribute.label, theme)
        case HourNotation():
            return _HourField(attribute.label, None)
        case RecordsNotation() as notation:
            return RecordsField(attribute.label, notation, theme)
    return TextField(attribute.label, placeholder=attribute.placeholder)


class _HourField(TextField):
    def _read(self, text: str) -> float:
        return HourNotation().read(text, local_decimal_marks())

    def _write(self, value: float) -> str:
        return HourNotation().show(value)


class RecordsField(Field):
    """A tuple of records, such as price periods: their list, and a form for the current one."""

    def __init__(self, name: str, notation: RecordsNotation, theme: Theme, rows: int = 4) -> None:
        body = QWidget()
        super().__init__(name, body)
        self.notation = notation
        self.owner: Callable[[], Any] = lambda: None  # gives what the records belong to
        self.fields: dict[str, Field] = {}  # built once there is a record
        self.list = ItemList(name, rows)
        self.list.keys = {"Del": self._remove}
        self.list.currentRowChanged.connect(self._show_record)
        self.add_button = QPushButton(icon("plus"), f"Add {notation.noun}", autoDefault=False)
        self.add_button.clicked.connect(self._add)
        self.remove_button = QPushButton(icon("close"), "Remove", autoDefault=False)
        self.remove_button.setAccessibleName(f"Remove this {notation.noun}")
        self.remove_button.clicked.connect(self._remove)
        self._theme = theme
        self._mixed_note = Note()
        self._record_form = QWidget()
        layout = QVBoxLayout(body)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(self._mixed_note)
        layout.addWidget(self.list)
        layout.addWidget(self._record_form)
        layout.addLayout(row_of(self.add_button, self.remove_button))
        self.set_value(())

    @property
    def records(self) -> tuple:
        """Those on show: none while they differ between the selected items."""
        return () if self.value is MIXED else self.value

    @property
    def current(self) -> Any:
        """The record in the form."""
        return self.records[self.list.currentRow()]

    def _display(self) -> None:
        differ = f"The {self.name.lower()} differ. Adding one replaces them all."
        self._mixed_note.say(differ if self.value is MIXED else "")
        self.list.set_texts([self.notation.describe(record) for record in self.records])
        for widget in self.list, self._record_form, self.remove_button:
            widget.setVisible(bool(self.records))
        self._show_record()

    def _show_record(self) -> None:
        if not self.records:
            return
        attributes = self.notation.attributes
        if not self.fields:
            self._build_form(attributes)
        for name, field in self.fields.items():
            show_value(field, attributes[name], getattr(self.current, name))

    def _build_form(self, attributes: Attributes) -> None:
        form = Form(self._record_form, Form.usual_label_width(self))
        for name, attribute in attributes.items():
            self.fields[name] = add_field(form, attribute, self._theme)
            self.fields[name].apply = functools.partial(self._change_record, name)
            if isinstance(field := self.fields[name], RecordsField):
                field.owner = lambda: self.current
                field.setContentsMargins(_INDENT_PX, 0, 0, 4)
        tab_order.put_after(self.list, self._record_form)

    def _change_record(self, name: str, value: Any) -> None:
        records = list(self.records)
        row = self.list.currentRow()
        records[row] = self.notation.edited(records[row], name, value)
        if not self.enter(tuple(records), self.fields[name].merge_token):
            refusal = self.refusal
            self.refuse("")  # It is shown beneath the record's own field.
            raise InputError(refusal)

    def _add(self) -> None:
        if (
            self.enter((*self.records, self.notation.new_record(self.records, self.owner())))
            and self.fields
        ):
            self.list.setCurrentRow(self.list.count() - 1)
            next(iter(self.fields.values())).setFocus(Qt.FocusReason.TabFocusReason)

    def _remove(self) -> None:
        row = self.list.currentRow()
        self.enter(self.records[:row] + self.records[row + 1 :])
