"""What chargers of an operator and a country typically offer, where a source does not say.

The figures are in `resources/typical_chargers.csv`, whose heading explains its rows.
"""

import csv
import functools
import re
import unicodedata
from typing import NamedTuple

from evplanner.locations import RESOURCES
from evplanner.sources.currency import convert

TABLE = RESOURCES / "typical_chargers.csv"
TABLE_DATE = "December 2026"


class TypicalCharger(NamedTuple):
    """Typical figures, with prices per kWh in the currency that was asked for.

    A price is None if there is no exchange rate to that currency.
    """

    dc_kw: float
    ac_kw: float
    dc_price: float | None
    ac_price: float | None
    tesla_dc_price: float | None  # also None where Teslas pay what all cars do
    dc_only: bool  # the operator builds no AC chargers


class _TableRow(NamedTuple):
    operators: tuple[str, ...]  # each as `_spaced_words` gives it; with none, any operator
    countries: tuple[str, ...]  # with none, any country
    currency: str
    figures: dict[str, float]  # by column, without the empty cells


@functools.lru_cache(maxsize=16384)
def typical_for(operator: str, country: str, currency: str) -> TypicalCharger:
    """The figures for an operator's name, in a country given by its ISO code. Both may be empty."""
    words = _spaced_words(operator)
    rows = [
        row
        for row in _rows()
        if (not row.countries or country in row.countries)
        and (not row.operators or any(name in words for name in row.operators))
    ]

    def power_kw(column: str) -> float:
        return next(row.figures[column] for row in rows if column in row.figures)

    def price(column: str) -> float | None:
        for row in rows:
            if column in row.figures:
                converted = convert(row.figures[column], row.currency, currency)
                return None if converted is None else round(converted, 2)
        return None

    of_operator = [row for row in rows if row.operators]
    return TypicalCharger(
        dc_kw=power_kw("dc_kw"),
        ac_kw=power_kw("ac_kw"),
        dc_price=price("dc_price"),
        ac_price=price("ac_price"),
        tesla_dc_price=price("tesla_dc_price"),
        dc_only=bool(of_operator) and not any("ac_kw" in row.figures for row in of_operator),
    )


@functools.cache
def _rows() -> list[_TableRow]:
    """The table, the most specific rows first."""
    lines = [line for line in TABLE.read_text("utf-8").splitlines() if not line.startswith("#")]
    rows = []
    for cells in csv.DictReader(lines):
        operators = tuple(_spaced_words(name) for name in cells.pop("operator").split("|") if name)
        countries = tuple(cells.pop("countries").split())
        currency = cells.pop("currency")
        figures = {column: float(cell) for column, cell in cells.items() if cell}
        rows.append(_TableRow(operators, countries, currency, figures))
    return sorted(rows, key=lambda row: (not row.operators, not row.countries))


def _spaced_words(name: str) -> str:
    """A name such as "E.ON Drive" as " e on drive ", so that `in` matches whole words."""
    plain = unicodedata.normalize("NFKD", name.casefold()).encode("ascii", "ignore").decode()
    return f" {' '.join(re.findall(r'[a-z0-9]+', plain))} "
