"""The form for prices, defaults and filters, which are remembered from trip to trip."""

from typing import Any

from PySide6.QtCore import QSettings, Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from evplanner.gui.fields import MINUTES, ChoiceField, Field, NumberField, Section, TextField, Unit
from evplanner.gui.fields.numbers import money_unit
from evplanner.gui.stations.settings import save_options, saved_options
from evplanner.sources.options import MAX_STATIONS, Options

_LABEL_WIDTH = 105
_TARIFFS = {None: "As suits the car", "other": "Not a Tesla", "tesla": "Tesla"}
_KW = Unit("kW", 1, 1)


class OptionsForm(QWidget):
    """Shows the saved options, with prices in a currency. An empty field keeps the default."""

    changed = Signal()

    def __init__(self, store: QSettings, currency: str) -> None:
        super().__init__()
        self._store = store
        self._saved = saved_options(store, currency)
        self.fields: dict[str, Field] = {}
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._add_stand_ins()
        self._add_filters()
        self._add_fixed_prices()
        self._column.addStretch()

    def commit(self) -> bool:
        """Take what is being typed, and say whether every field is valid. If so, save them."""
        typed = [field for field in self.fields.values() if isinstance(field, TextField)]
        accepted = [field.commit() for field in typed]
        if all(accepted):
            save_options(self._store, self.options())
        return all(accepted)

    def options(self) -> Options:
        """As the fields stand."""
        values: dict[str, Any] = {
            name: field.value for name, field in self.fields.items() if field.value is not None
        }
        names = (name.strip() for name in values["operators"].split(","))
        values["operators"] = [name for name in names if name]
        return Options.build(currency=self._saved.currency, **values)

    def _add_stand_ins(self) -> None:
        section = self._section("Where the source does not say")
        price_unit = money_unit(self._saved.currency, "kWh")
        typical: dict[str, Any] = {"optional": True, "placeholder": "typical"}
        fields = {
            "price_per_kwh": NumberField("Price", price_unit, low=0.001, **typical),
            "power_kw": NumberField("DC power", _KW, low=1, high=1500, **typical),
            "ac_power_kw": NumberField("AC power", _KW, low=1, high=44, **typical),
        }
        tip = "Left empty, it is what is typical of the operator and country. Marked as assumed"
        for name, field in fields.items():
            self._add(section, name, field, tip)
        wait = NumberField("Wait at a stop", MINUTES, high=10)
        self._add(section, "wait_h", wait, "Parking, plugging in and paying")

    def _add_filters(self) -> None:
        section = self._section("Stations to keep")
        least = NumberField("Least power", _KW, high=1500, optional=True, placeholder="any")
        self._add(section, "min_power_kw", least, "Weaker chargers stay out of the trip")
        operators = TextField("Operators", placeholder="all, or: Ionity, Tesla")
        self._add(section, "operators", operators, "Names or parts of names, with commas between")
        limit = max(MAX_STATIONS, self._saved.most_stations)
        most = NumberField("At most", Unit("stations"), low=1, high=limit, whole=True)
        self._add(section, "most_stations", most, "Beyond this, the nearest to the way are kept")

    def _add_fixed_prices(self) -> None:
        section = self._section("Fixed prices")
        section.set_expanded(self._saved.tariff is not None or self._saved.hour is not None)
        tip = "Treats every car as a Tesla, or as none, for prices and for Tesla-only sites"
        self._add(section, "tariff", ChoiceField("Tariff", _TARIFFS), tip)
        hour = NumberField(
            "Time of day", Unit("o’clock"), high=23, whole=True, optional=True, placeholder="any"
        )
        self._add(section, "hour", hour, "Uses this hour's prices, whenever the car plugs in")

    def _section(self, title: str) -> Section:
        section = Section(title, expanded=True, label_width=_LABEL_WIDTH)
        self._column.addWidget(section)
        return section

    def _add(self, section: Section, name: str, field: Field, tip: str) -> None:
        value = getattr(self._saved, name)
        if name == "operators":
            value = ", ".join(value)
        elif name == "min_power_kw":
            value = value or None
        field.set_value(value)
        field.edited.connect(self.changed)
        section.form.add(field, tip)
        self.fields[name] = field
