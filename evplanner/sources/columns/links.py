"""Links from a table."""

from evplanner.model.base import LARGEST
from evplanner.model.network import Link
from evplanner.sources.columns.fields import ColumnReader
from evplanner.sources.currency import convert
from evplanner.sources.prices import named_currency
from evplanner.sources.site import Skip
from evplanner.sources.tables import cells
from evplanner.sources.tables.table import Row


class LinkColumns(ColumnReader):
    """A row is a road between two nodes, named by id or by name."""

    def link(self, row: Row, currency: str) -> Link:
        """With its toll in `currency`. Raises `Skip` for a row that is left out."""
        start = self.text(row, "start")
        end = self.text(row, "end")
        if not start or not end or start == end:
            raise Skip("without two different ends")
        km = self.amount(row, "km")
        extra_h = self.amount(row, "extra_h")
        named = named_currency(self.text(row, "toll"), self.layout.currency or currency)
        paid_in = "USD" if named == "$" else named
        toll = convert(self.amount(row, "toll") or 0.0, paid_in, currency)
        if toll is None or toll > LARGEST:
            raise Skip(f"with a toll in {paid_in}, which has no rate to {currency}")
        two_way, one_way = (cells.flag(self.cell(row, field)) for field in ("two_way", "one_way"))
        if two_way is None:
            # Beside a column of marks, a blank means no.
            unmarked = self.has("one_way") or (not self.has("two_way") and self.layout.two_way)
            two_way = unmarked if one_way is None else not one_way
        return Link(
            start=start, end=end, km=km or 0.0, two_way=two_way, toll=round(toll, 4),
            speed_kmh=self.amount(row, "speed_kmh", 1.0), extra_h=extra_h or 0.0,
            km_estimated=km is None and not extra_h,
        )  # fmt: skip
