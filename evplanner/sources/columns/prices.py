"""An outlet's prices, from the columns of its row."""

from typing import Any, NamedTuple

from evplanner.sources.columns.grouped import GroupedColumns
from evplanner.sources.columns.groups import SHARED, ColumnGroup
from evplanner.sources.columns.tariffs import SourceTariff, TariffsById, prices_of, read_tariff
from evplanner.sources.prices import is_currency, named_currency, read_prices
from evplanner.sources.ratings import Rating
from evplanner.sources.site import Outlet, Price, Skip
from evplanner.sources.tables import cells
from evplanner.sources.tables.nesting import Tariffs
from evplanner.sources.tables.table import Row


class DatedPrices(NamedTuple):
    """Prices, and their day if their tariff has one."""

    prices: tuple[Price, ...]
    dated: str = ""


class PriceColumns:
    """Reads tariffs, prices in words, and amounts."""

    def __init__(self, columns: GroupedColumns, tariffs: TariffsById) -> None:
        self._columns = columns
        self._tariffs = tariffs
        self.unknown_tariffs: set[str] = set()  # the ids that rows refer to in vain

    def read(self, row: Row, group: ColumnGroup, outlet: Outlet) -> DatedPrices:
        """The prices of one outlet, which was read from this group of columns."""
        plug = outlet.plug or ""
        groups = [
            *([] if group == SHARED else [group]),
            ColumnGroup((plug,)),
            ColumnGroup((plug.rstrip("12"),)),
            ColumnGroup(rating=Rating(ac=outlet.ac)),
            SHARED,
        ]
        _, listed = self._columns.first(row, groups, "tariffs")
        tariffs = self._tariffs_in(listed, row.text("party_id"))
        if prices := prices_of(tariffs):
            return DatedPrices(prices, max(tariff.dated for tariff in tariffs))
        try:
            return DatedPrices(self._stated(row, groups, ac=outlet.ac is not False))
        except Skip:
            return DatedPrices(())

    def _tariffs_in(self, cell: Any, party: str) -> list[SourceTariff]:
        if isinstance(cell, Tariffs):
            return [read_tariff(Row.of_record(item)) for item in cell]
        found = []
        for tariff_id in filter(None, cells.text(cell).split(", ")):
            if tariff := self._tariffs.get((party, tariff_id), self._tariffs.get(("", tariff_id))):
                found.append(tariff)
            else:
                self.unknown_tariffs.add(tariff_id)
        return found

    def _stated(self, row: Row, groups: list[ColumnGroup], ac: bool) -> tuple[Price, ...]:
        columns = self._columns
        stated = columns.text(row, "currency").upper()
        code = stated if len(stated) == 3 else named_currency(stated, columns.layout.currency)
        price_key, price = columns.first(row, groups, "price")
        minute_key, minute_fee = columns.first(row, groups, "per_minute")
        session_key, session_fee = columns.first(row, groups, "per_session")
        per_minute = columns.amount_in(minute_key, minute_fee)
        per_session = columns.amount_in(session_key, session_fee)
        text = cells.text(price)
        if text and not _is_bare_amount(text):
            # The column says "per kWh", so "39 ct" need not.
            said = read_prices(text, code, ac) or read_prices(f"{text}/kWh", code, ac)
            return tuple(
                each._replace(
                    per_minute=per_minute or each.per_minute,
                    per_session=per_session or each.per_session,
                )
                for each in said
            )
        per_kwh = None if isinstance(price, bool) else columns.amount_in(price_key, price)
        if per_kwh is None and not per_minute and not per_session:
            described = read_prices(columns.text(row, "description"), code, ac)
            return tuple(each for each in described if each.per_kwh)
        code = named_currency(" ".join(map(cells.text, (price, minute_fee, session_fee))), code)
        # A blank beside a fee may mean no price a kWh, or none known.
        partial = per_kwh is None and not per_minute
        return (
            Price(code, per_kwh or 0.0, per_minute or 0.0, per_session or 0.0, partial=partial),
        )


def _is_bare_amount(text: str) -> bool:
    """Whether it is a number, with a currency at most."""
    found = cells.measure(text)
    return found is not None and (not found.unit or is_currency(found.unit))
