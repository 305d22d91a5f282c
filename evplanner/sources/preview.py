"""What a table's first rows would become, so that a wrong column shows before the import."""

import dataclasses

from evplanner.model import formatting
from evplanner.model.network import Charger, Link, Node
from evplanner.sources.batch import read_batch
from evplanner.sources.columns.tariffs import TariffsById
from evplanner.sources.conversion import from_sites
from evplanner.sources.layout import IGNORED, TARIFFS, Layout
from evplanner.sources.options import Options
from evplanner.sources.progress import NO_REPORTER
from evplanner.sources.tables.table import Table

_ROWS = 20


def preview(
    table: Table,
    layout: Layout,
    options: Options,
    miles: bool = False,
    tariffs: TariffsById | None = None,
) -> list[str]:
    """A line for each station or link, and for each reason to leave a row out."""
    if layout.kind == IGNORED:
        return ["This table is left out."]
    if missing := layout.missing():
        return [f"Choose {missing} above."]
    if layout.kind == TARIFFS:
        return ["Its tariffs give the prices of the locations that are imported with it."]
    head = dataclasses.replace(table, rows=lambda: iter(table.sample[:_ROWS]))
    batch = read_batch(head, layout, options.currency, tariffs=tariffs)
    unfiltered = options.replace(min_power_kw=0, operators=())
    found = from_sites(batch.sites.values(), {}, unfiltered, None, NO_REPORTER, drawn=True)
    lines = [f"Left out: {times} {reason}" for reason, times in batch.skipped.items()]
    lines += [_node_line(node, found.currency) for node in found.nodes]
    lines += [_link_line(link, options.currency, miles) for link in batch.links]
    return lines or ["There are no stations in it."]


def _node_line(node: Node, currency: str) -> str:
    position = [each for each in (node.lat, node.lon, node.x, node.y) if each is not None]
    what = _charger_words(node.chargers[0], currency) if node.chargers else "no usable charger"
    where = ", ".join(f"{each:g}" for each in position)
    return " · ".join(filter(None, (node.label, what, where)))


def _charger_words(charger: Charger, currency: str) -> str:
    amounts = {
        "kWh": charger.price_per_kwh,
        "min": charger.price_per_minute,
        "session": charger.session_fee,
    }
    price = " + ".join(formatting.unit_price(v, currency, unit) for unit, v in amounts.items() if v)
    power = f"{formatting.power(charger.power_kw)} {'AC' if charger.ac else 'DC'}"
    price = _marked(price or "free", charger.price_assumed)
    return f"{_marked(power, charger.power_assumed)} · {price}"


def _marked(value: str, assumed: bool) -> str:
    return f"{value} (assumed)" if assumed else value


def _link_line(link: Link, currency: str, miles: bool) -> str:
    length = (
        "length from the positions" if link.km_estimated else formatting.distance(link.km, miles)
    )
    toll = f" · toll {formatting.money(link.toll, currency)}" if link.toll else ""
    return f"{link.start} {'↔' if link.two_way else '→'} {link.end} · {length}{toll}"
