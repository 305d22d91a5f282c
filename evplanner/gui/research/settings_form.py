"""Fields for a class of settings, made from its own schema."""

import functools
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCompleter, QWidget

from evplanner.gui.fields import ChoiceField, Field, FlagField, Form, NumberField, TextField
from evplanner.model.errors import InputError
from evplanner.solvers.settings import KNOWN_SOLVERS, Settings

LABEL_WIDTH = 88
_WORDS = {
    "objective": "Look for", "both": "The whole front", "time": "Least time", "cost": "Least cost",
    "prove": "Prove the front exact",
    "step": "Cost step", "cuts": "Add implied constraints",
    "default": "Default", "paper": "As in the paper", "links": "Real links", "matrix": "All pairs",
    "repair": "Repair the charge", "normalise": "Normalise the objectives",
    "archive": "Keep an archive of plans", "c1": "Own pull, c1", "c2": "Social pull, c2",
    "inertia_max": "First inertia", "inertia_min": "Last inertia",
    "max_nodes": "Most stations a level", "edge_probability": "Link probability",
}  # fmt: skip


class SettingsForm(QWidget):
    """Calls `apply(name, value)` for each entry, which may refuse it with an `InputError`."""

    def __init__(self, kind: type[Settings], apply: Callable[[str, Any], object]) -> None:
        super().__init__()
        self.form = Form(self, LABEL_WIDTH)
        self.fields: dict[str, Field] = {}
        self._apply = apply
        schemas = kind.model_json_schema()["properties"]
        for name in sorted(schemas, key=lambda name: schemas[name].get("type") == "boolean"):
            if field := _field(name, schemas[name]):
                self.fields[name] = field
                field.apply = functools.partial(self._enter, name)
                if isinstance(field, FlagField):
                    field.setToolTip(schemas[name]["description"])
                    self.form.addRow(field)
                else:
                    self.form.add(field, schemas[name]["description"])

    def display(self, settings: Settings) -> None:
        """Show these values."""
        for name, field in self.fields.items():
            field.set_value(getattr(settings, name))

    def _enter(self, name: str, value: Any) -> None:
        try:
            self._apply(name, value)
        except InputError as error:
            raise InputError(str(error).removeprefix(f"setting {name}: ")) from None


def _field(name: str, schema: dict[str, Any]) -> Field | None:
    """The field for a single value; a list is left to the form's owner."""
    label = _words(name)
    optional = "anyOf" in schema
    schema = schema["anyOf"][0] if optional else schema
    if "enum" in schema:
        return ChoiceField(label, {value: _words(value) for value in schema["enum"]})
    match schema["type"]:
        case "boolean":
            return FlagField(label)
        case "integer" | "number" as kind:
            return NumberField(
                label, low=schema["minimum"], high=schema["maximum"], whole=kind == "integer",
                optional=optional, placeholder="automatic" if optional else "",
            )  # fmt: skip
        case "string":
            field = TextField(label)
            completer = QCompleter(list(KNOWN_SOLVERS), field)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            field.editor.setCompleter(completer)
            return field
    return None


def _words(name: str) -> str:
    return _WORDS.get(name, name.capitalize())
