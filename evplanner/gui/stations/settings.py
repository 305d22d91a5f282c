"""The user's choices about stations, as the settings file keeps them."""

import json

from PySide6.QtCore import QSettings

from evplanner.model.errors import InputError
from evplanner.sources.options import Options

_OPTIONS_KEY = "stations/options"
_OPTIONS_VERSION = 2
# Version 1 has no number, and holds these defaults as if the user had chosen them.
_VERSION_1_DEFAULTS = {"power_kw": 50.0, "ac_power_kw": 7.4, "most_stations": 4000}


def saved_options(store: QSettings, currency: str = "") -> Options:
    """The options that the user last chose, in this currency or else in the one they had."""
    try:
        choices = dict(json.loads(str(store.value(_OPTIONS_KEY, "{}"))))
        if choices.pop("version", 1) == 1:
            choices = {
                name: value
                for name, value in choices.items()
                if value != _VERSION_1_DEFAULTS.get(name)
            }
        options = Options.build(**choices)
    except (ValueError, TypeError, InputError):
        options = Options()
    return options.in_currency(currency) if currency else options


def save_options(store: QSettings, options: Options) -> None:
    """Keep the choices that differ from the defaults."""
    choices = options.model_dump(mode="json", exclude_defaults=True)
    store.setValue(_OPTIONS_KEY, json.dumps({"version": _OPTIONS_VERSION, **choices}))


def service_key(source: str, name: str) -> str:
    """Where the settings keep a service's "ticked", "key" or "url"."""
    return f"stations/{source}/{name}"
