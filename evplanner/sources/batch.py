"""Reading one table: the sites or links in it, and an account of every row."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from evplanner.model.distance import great_circle_km
from evplanner.model.errors import InputError
from evplanner.model.formatting import count
from evplanner.model.network import Link
from evplanner.model.validation import quoted
from evplanner.sources import site
from evplanner.sources.columns.links import LinkColumns
from evplanner.sources.columns.stations import StationColumns
from evplanner.sources.columns.tariffs import TariffsById, tariffs_in
from evplanner.sources.columns.unread import unread_columns
from evplanner.sources.formats import FORMATS, open_charge_map
from evplanner.sources.layout import IGNORED, LINKS, STATIONS, TARIFFS, Layout
from evplanner.sources.progress import NO_REPORTER, Reporter
from evplanner.sources.site import Site, Skip
from evplanner.sources.tables.geometry import AREA_OR_LINE
from evplanner.sources.tables.table import MAX_ROWS, OVERFULL, Row, Table, too_many_rows

KIND_TITLES = {source: each.title for source, each in FORMATS.items()} | {
    STATIONS: "Table of stations",
    LINKS: "Table of links",
    TARIFFS: "OCPI tariffs",
    IGNORED: "Leave out",
}
_ONE_KEY_KM = 0.5
_MOST_OUTLETS = 200
_MOST_NAMED = 8
_ASSIGN_COLUMNS = "Import Stations, in the window, lets you choose what each column means."
_ANOTHER_LIST = "Use a list of public chargers for cars that are in service."
_REMEDIES = {
    site.NO_POSITION: f"Positions must be latitude and longitude, in degrees. {_ASSIGN_COLUMNS}",
    site.TOO_LARGE: "Export the layer that holds the stations as points.",
    site.NO_USABLE_PLUG: f"Name plugs as CCS, Type 2, CHAdeMO or NACS. {_ASSIGN_COLUMNS}",
    OVERFULL: "Save it with semicolons between the cells, or with decimal points.",
} | dict.fromkeys(
    (site.CLOSED, site.PLANNED, site.PRIVATE, site.OTHER_FUEL, site.NOT_FOR_CARS), _ANOTHER_LIST
)


@dataclass
class Batch:
    """What one file or one download holds."""

    name: str
    source: str
    sites: dict[str, Site] = field(default_factory=dict)  # by key
    links: list[Link] = field(default_factory=list)
    gone: set[str] = field(default_factory=set)  # the keys of the rows left out
    operators: dict[str, str] = field(default_factory=dict)  # names for what stands in for them
    of_graph: bool = False
    rows: int = 0
    skipped: Counter[str] = field(default_factory=Counter)  # by reason
    first_skipped: dict[str, int] = field(default_factory=dict)  # a row's number, by reason
    notes: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)  # headings of likely columns without a meaning

    def summary(self) -> str:
        """What was read, and what was left out and why."""
        if self.operators and not self.rows:
            return f"{self.name}: no stations, but the names of Open Charge Map's operators."
        if self.source == TARIFFS:
            return f"{self.name}: no stations, but {count(self.rows, 'OCPI tariff')}."
        title = KIND_TITLES[self.source]
        name = self.name if title == self.name else f"{self.name} ({title})"
        kept = f"{self.rows - self.skipped.total():,}"
        verdict = "public and open" if self.source in FORMATS else "usable"
        lines = [f"{name}: {count(self.rows, 'row')}, {kept} {verdict}."]
        for reason, times in self.skipped.most_common():
            row = self.first_skipped.get(reason)
            where = f" ({'' if times == 1 else 'first: '}row {row:,})" if row else ""
            lines.append(f"Left out: {times:,} {reason}{where}.")
        if self.unread:
            headings = ", ".join(map(quoted, self.unread[:_MOST_NAMED]))
            lines.append(f"Not read, though they may matter: {headings}. {_ASSIGN_COLUMNS}")
        return "\n  ".join([*lines, *self.notes])

    def why_empty(self) -> str:
        """Why it gives no station, and what to do about that; empty if it gives one."""
        if self.source == TARIFFS:
            return f"{self.name} holds only tariffs. Import it together with its locations."
        if self.sites or self.links or not self.skipped:
            return ""
        causes = ", ".join(f"{times:,} {reason}" for reason, times in self.skipped.most_common(3))
        [(commonest, _)] = self.skipped.most_common(1)
        remedy = _REMEDIES.get(commonest, f"Correct those cells. {_ASSIGN_COLUMNS}")
        return f"Every row of {self.name} was left out: {causes}. {remedy}"

    def take(self, rows: Iterable[Row], read: Callable[[Row], None]) -> None:
        """Count each row, and why `read` skips it."""
        for row in rows:
            self.rows += 1
            if self.rows > MAX_ROWS:
                raise too_many_rows(self.name)
            try:
                if row.fault:
                    raise Skip(row.fault)
                if row.get(AREA_OR_LINE):
                    raise Skip(site.TOO_LARGE)
                read(row)
            except Skip as skip:
                self.skipped[skip.reason] += 1
                self.first_skipped.setdefault(skip.reason, row.number)

    def take_sites(
        self, rows: Iterable[Row], site_of: Callable[[Row], Site], key_of: Callable[[Row], str]
    ) -> None:
        """Add the rows' sites. Rows with one key make one site."""

        def read(row: Row) -> None:
            try:
                found = site_of(row)
            except Skip:
                self.gone.add(key_of(row))
                raise
            self._add(found, key_of(row))

        self.take(rows, read)

    def _add(self, new: Site, key: str) -> None:
        old = self.sites.get(key)
        if not key or (old and _km_apart(new, old) > _ONE_KEY_KM):
            facts = f"{new.lat} {new.lon} {new.operator}".encode()
            key = hashlib.blake2s(facts, digest_size=6).hexdigest()
            old = self.sites.get(key)
        if old is None or new.dated > old.dated:
            self.sites[key] = new._replace(source=self.source, key=key)
        elif new.dated == old.dated and len(old.outlets) < _MOST_OUTLETS:
            counts = old.stalls or 0, new.stalls or 0
            adds_up = self.source in FORMATS and FORMATS[self.source].stalls_add_up
            self.sites[key] = old._replace(
                outlets=tuple(dict.fromkeys(old.outlets + new.outlets)),
                stalls=(sum(counts) if adds_up else max(counts)) or None,
                prices_dated=max(old.prices_dated, new.prices_dated),
            )


def read_batch(
    table: Table,
    layout: Layout,
    currency: str,
    reporter: Reporter = NO_REPORTER,
    tariffs: TariffsById | None = None,
) -> Batch:
    """Read a table whose layout is settled.

    Tolls are converted to `currency`. Its rows may refer to `tariffs`, which are by default those
    in its own file.
    """
    batch = Batch(table.name, layout.kind, of_graph=table.of_graph, notes=list(table.notes))
    if names := open_charge_map.operator_names(table):
        batch.operators = names
        return batch
    if missing := layout.missing():
        headings = quoted(", ".join(table.headings.values()))
        found = f"its headings are {headings}" if table.headings else "it holds no records"
        raise InputError(f"{table.name}: cannot find {missing}: {found}")
    known = FORMATS.get(layout.kind)
    rows = known.rows(table) if known else table.rows()
    rows = reporter.each(rows, f"Reading {table.name}", table.about_rows)
    if layout.kind == TARIFFS:
        batch.rows = table.about_rows
    elif layout.kind == LINKS:
        links = LinkColumns(table, layout)
        batch.take(rows, lambda row: batch.links.append(links.link(row, currency)))
        batch.notes += _layout_notes(table, layout)
    elif known and known.site:
        batch.take_sites(rows, known.site, known.key)
        if remark := table.outer.text("remark"):
            batch.notes.append(f"The file may be incomplete. It says: {remark}")
    else:
        stations = StationColumns(table, layout, tariffs or tariffs_in([table]))
        batch.take_sites(rows, stations.site, stations.key)
        batch.unread = [table.headings[key] for key in unread_columns(table, layout.columns)]
        batch.notes += [] if known else _layout_notes(table, layout)
        if unknown := stations.outlets.prices.unknown_tariffs:
            batch.notes.append(
                f"It refers to {count(len(unknown), 'tariff')} that it does not hold. Import the "
                "operator's file of tariffs together with it to get the prices."
            )
    return batch


def _layout_notes(table: Table, layout: Layout) -> list[str]:
    headings: defaultdict[str, list[str]] = defaultdict(list)
    for key, role in layout.columns.items():
        headings[role.label].append(f'"{table.headings[key]}"')
    notes = [f"Columns: {'; '.join(f'{k} = ' + ', '.join(v) for k, v in headings.items())}."]
    fields = layout.fields
    if fields & {"price", "per_minute", "per_session", "toll"} and "currency" not in fields:
        currency = layout.currency or "the local currency"
        notes.append(f"Amounts that name no currency were read as {currency}.")
    if layout.kind == STATIONS and not (layout.geographic or "x" in fields):
        notes.append("It has no positions, so only links can join its stations.")
    if layout.kind == LINKS and not fields & {"two_way", "one_way"}:
        notes.append(f"The links were taken as {'two' if layout.two_way else 'one'}-way.")
    return notes


def _km_apart(a: Site, b: Site) -> float:
    if a.lat is None or a.lon is None or b.lat is None or b.lon is None:
        return 0.0
    return great_circle_km(a.lat, a.lon, b.lat, b.lon)
