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
from evplanner.sources.columns.links import LinkColumns
from evplanner.sources.columns.stations import StationColumns
from evplanner.sources.formats import FORMATS, open_charge_map
from evplanner.sources.layout import IGNORED, LINKS, STATIONS, Layout
from evplanner.sources.progress import NO_REPORTER, Reporter
from evplanner.sources.site import Site, Skip
from evplanner.sources.tables.table import MAX_ROWS, Row, Table, too_many_rows

KIND_TITLES = {source: each.title for source, each in FORMATS.items()} | {
    STATIONS: "Table of stations",
    LINKS: "Table of links",
    IGNORED: "Leave out",
}
_ONE_KEY_KM = 0.5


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

    def summary(self) -> str:
        """What was read, and what was left out and why."""
        if self.operators and not self.rows:
            return f"{self.name}: no stations, but the names of Open Charge Map's operators."
        title = KIND_TITLES[self.source]
        name = self.name if title == self.name else f"{self.name} ({title})"
        kept = f"{self.rows - self.skipped.total():,}"
        verdict = "public and open" if self.source in FORMATS else "usable"
        lines = [f"{name}: {count(self.rows, 'row')}, {kept} {verdict}."]
        for reason, times in self.skipped.most_common():
            row = self.first_skipped.get(reason)
            where = f" ({'' if times == 1 else 'first: '}row {row:,})" if row else ""
            lines.append(f"Left out: {times:,} {reason}{where}.")
        return "\n  ".join([*lines, *self.notes])

    def take(self, rows: Iterable[Row], read: Callable[[Row], None]) -> None:
        """Count each row, and why `read` skips it."""
        for row in rows:
            self.rows += 1
            if self.rows > MAX_ROWS:
                raise too_many_rows(self.name)
            try:
                if row.overfull:
                    raise Skip("with more cells than headings, perhaps from a comma in a number")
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
                site = site_of(row)
            except Skip:
                self.gone.add(key_of(row))
                raise
            self._add(site, key_of(row))

        self.take(rows, read)

    def _add(self, site: Site, key: str) -> None:
        other = self.sites.get(key)
        if not key or (other and _km_apart(site, other) > _ONE_KEY_KM):
            facts = f"{site.lat} {site.lon} {site.operator}".encode()
            key = hashlib.blake2s(facts, digest_size=6).hexdigest()
            other = self.sites.get(key)
        if other is None or site.dated > other.dated:
            self.sites[key] = site._replace(source=self.source, key=key)
        elif site.dated == other.dated and len(other.outlets) < 200:
            outlets = tuple(dict.fromkeys(other.outlets + site.outlets))
            self.sites[key] = other._replace(outlets=outlets)


def read_batch(
    table: Table, layout: Layout, currency: str, reporter: Reporter = NO_REPORTER
) -> Batch:
    """Read a table whose layout is settled. Tolls are converted to `currency`."""
    batch = Batch(table.name, layout.kind, of_graph=table.of_graph, notes=list(table.notes))
    if names := open_charge_map.operator_names(table):
        batch.operators = names
        return batch
    if lack := layout.lack():
        headings = quoted(", ".join(table.headings.values()))
        found = f"its headings are {headings}" if table.headings else "it holds no records"
        raise InputError(f"{table.name}: cannot find {lack}: {found}")
    message = f"Reading {table.name}"
    if known := FORMATS.get(layout.kind):
        rows = reporter.each(known.rows(table), message, table.about_rows)
        batch.take_sites(rows, known.site, known.key)
        if remark := table.outer.text("remark"):
            batch.notes.append(f"The file may be incomplete. It says: {remark}")
        return batch
    rows = reporter.each(table.rows(), message, table.about_rows)
    if layout.kind == LINKS:
        links = LinkColumns(table, layout)
        batch.take(rows, lambda row: batch.links.append(links.link(row, currency)))
    else:
        stations = StationColumns(table, layout)
        batch.take_sites(rows, stations.site, stations.key)
    batch.notes += _layout_notes(table, layout)
    return batch


def _layout_notes(table: Table, layout: Layout) -> list[str]:
    headings: defaultdict[str, list[str]] = defaultdict(list)
    for key, role in layout.columns.items():
        headings[role.label].append(f'"{table.headings[key]}"')
    notes = [f"Columns: {'; '.join(f'{k} = ' + ', '.join(v) for k, v in headings.items())}."]
    fields = {role.field for role in layout.columns.values()}
    if fields & {"price", "per_minute", "per_session", "toll"} and "currency" not in fields:
        notes.append(f"Amounts that name no currency were read as {layout.currency}.")
    if layout.kind == STATIONS and not (layout.geographic or "x" in fields):
        notes.append("It has no positions, so only links can join its stations.")
    if layout.kind == LINKS and not fields & {"two_way", "one_way"}:
        notes.append(f"The links were taken as {'two' if layout.two_way else 'one'}-way.")
    return notes


def _km_apart(a: Site, b: Site) -> float:
    if a.lat is None or a.lon is None or b.lat is None or b.lon is None:
        return 0.0
    return great_circle_km(a.lat, a.lon, b.lat, b.lon)
