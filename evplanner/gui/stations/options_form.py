"""The form for prices, defaults and filters, which are remembered from trip to trip."""

import contextlib
import json
from typing import Any

from PySide6.QtCore import QSettings, Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from evplanner.gui.fields import MINUTES, ChoiceField, Field, NumberField, Section, TextField, Unit
from evplanner.gui.fields.numbers import money_unit
from evplanner.model.errors import InputError
from evplanner.model.network import MAX_NODES
from evplanner.model.trip import Trip
from evplanner.sources.chargers import default_price
from evplanner.sources.currency import convert
from evplanner.sources.options import Options

_KEY = "stations/options"
_LABEL_WIDTH = 105
_TARIFFS = {None: "As suits the car", "other": "Not a Tesla", "tesla": "Tesla"}
_KW = Unit("kW", 1, 1)


def remembered_choices(store: QSettings, currency: str) -> dict[str, Any]:
    """The fields of `Options` that the user last chose, with the price in this currency."""
    try:
        choices = dict(json.loads(str(store.value(_KEY, "{}"))))
        saved = Options.build(**choices)
    except (ValueError, TypeError, InputError):
        return {}
    price = convert(saved.price_per_kwh or 0, saved.currency, currency)
    choices |= {"currency": currency, "price_per_kwh": round(price or 0, 3) or None}
    return choices


def saved_options(store: QSettings, trip: Trip) -> Options:
    """The options for a trip, with the defaults and filters that the user last chose."""
    return Options.for_trip(trip, **remembered_choices(store, trip.currency))


class OptionsForm(QWidget):
    """A field that is left empty follows the trip."""

    changed = Signal()

    def __init__(self, store: QSettings, trip: Trip) -> None:
        super().__init__()
        self._store, self._trip = store, trip
        self._choices = remembered_choices(store, trip.currency)
        self._implied = Options.for_trip(trip)
        self.fields: dict[str, Field] = {}
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._add_prices()
        self._add_defaults()
        self._add_filters()
        self._column.addStretch()

    def commit(self) -> bool:
        """Take what is being typed, remember it all, and say whether every field is sound."""
        refused = [f for f in self.fields.values() if isinstance(f, TextField) and not f.commit()]
        if not refused:
            self._store.setValue(_KEY, json.dumps(self._chosen()))
        return not refused

    def options(self) -> Options:
        """As the fields stand."""
        return Options.for_trip(self._trip, **self._chosen())

    def _chosen(self) -> dict[str, Any]:
        values = {name: f.value for name, f in self.fields.items() if f.value is not None}
        operators = [name.strip() for name in values["operators"].split(",") if name.strip()]
        return values | {"operators": operators, "currency": self._trip.currency}

    def _add_prices(self) -> None:
        section = self._section("Prices")
        tip = "Teslas pay less at Superchargers, and some sites are for them alone"
        self._add(section, "tariff", ChoiceField("Tariff", _TARIFFS), tip)
        hour = NumberField(
            "Time of day", Unit("o’clock"), high=23, whole=True, optional=True,
            placeholder=str(self._implied.hour),
        )  # fmt: skip
        self._add(section, "hour", hour, "Chooses among prices that change through the day")

    def _add_defaults(self) -> None:
        section, typical = self._section("Where the source does not say"), "needed"
        with contextlib.suppress(InputError):
            typical = f"{default_price(self._implied):g}"
        unit, implied = money_unit(self._trip.currency, "kWh"), self._implied
        marked = "Marked as assumed in every schedule and export"
        for name, field in {
            "price_per_kwh": NumberField(
                "Price", unit, low=0.001, optional=True, placeholder=typical
            ),
            "power_kw": NumberField("DC power", _KW, implied.power_kw, low=1, high=1500),
            "ac_power_kw": NumberField("AC power", _KW, implied.ac_power_kw, low=1, high=44),
        }.items():
            self._add(section, name, field, marked)
        wait = NumberField("Wait at a stop", MINUTES, implied.wait_h, high=10)
        self._add(section, "wait_h", wait, "Parking, plugging in and paying")

    def _add_filters(self) -> None:
        section = self._section("Stations to keep")
        least = NumberField("Least power", _KW, high=1500, optional=True, placeholder="any")
        self._add(section, "min_power_kw", least, "Weaker chargers stay out of the trip")
        operators = TextField("Operators", placeholder="all, or: Ionity, Tesla")
        self._add(section, "operators", operators, "Names or parts of names, with commas between")
        most = NumberField(
            "At most",
            Unit("stations"),
            self._implied.most_stations,
            low=1,
            high=MAX_NODES,
            whole=True,
        )
        tip = "Beyond this, the fastest and cheapest of each neighbourhood are kept"
        self._add(section, "most_stations", most, tip)

    def _section(self, title: str) -> Section:
        section = Section(title, expanded=True, label_width=_LABEL_WIDTH)
        self._column.addWidget(section)
        return section

    def _add(self, section: Section, name: str, field: Field, tip: str) -> None:
        if (value := self._choices.get(name)) is not None:
            field.set_value(", ".join(value) if name == "operators" else value)
        field.edited.connect(self.changed)
        section.form.add(field, tip)
        self.fields[name] = field
