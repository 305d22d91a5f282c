import contextlib
import sqlite3
from concurrent.futures import ThreadPoolExecutor

import pytest

from evplanner.model.errors import InputError
from evplanner.sources import library
from evplanner.sources.area import Area
from evplanner.sources.batch import Batch
from evplanner.sources.library import Library
from evplanner.sources.options import Options
from evplanner.sources.progress import NO_REPORTER, Cancelled, Reporter
from evplanner.sources.site import Outlet, Price, Site
from evplanner.sources.stations import library_stations, open_file, read_batches
from tests.sources.importing import FILES, by_name, offers, read_with_defaults, written


def keep(file, reporter=NO_REPORTER):
    for batch in read_batches(open_file(FILES / file, "EUR"), "EUR", NO_REPORTER):
        Library(reporter=reporter).add(batch)


def kept(area=None, **choices):
    return library_stations(Options(**choices), area)


def run_sql(script):
    with contextlib.closing(sqlite3.connect(Library().path)) as store:
        store.executescript(script)


def test_the_library_gives_what_the_files_would_for_any_options(tmp_path):
    own = written(tmp_path, (FILES / "own.csv").read_text("utf-8").replace("per kWh", "(€/kWh)"))
    files = own, "afdc.csv", "supercharge-info.json", "supercharger-prices.json"
    for file in files * 2:
        keep(file)
    for choices in {}, {"currency": "CHF", "tariff": "tesla", "hour": 3}:
        assert kept(**choices).nodes == read_with_defaults(*files, **choices).nodes
    assert list(by_name(kept(Area(((51, 6),))))) == ["Northtown"]


def test_a_newer_file_updates_prices_and_drops_closed_sites(tmp_path):
    keep("own.csv")
    newer = (FILES / "own.csv").read_text("utf-8").replace("0.59", "0.65")
    keep(written(tmp_path, newer.replace("Type 2,open", "Type 2,closed")))
    nodes = by_name(kept())
    assert set(nodes) == {"Café Müller", "Château"}
    assert offers(nodes["Café Müller"]) == [(150, "ccs2", 0.65)]


def test_a_source_can_be_removed():
    keep("own.csv")
    keep("afdc.csv")
    Library().remove("afdc")
    assert [each[:2] for each in Library().contents()] == [("table", 3)]


def test_a_cancelled_save_changes_nothing(tmp_path):
    rows = [f"{n},{40 + n / 100},8" for n in range(1500)]
    halfway = []
    reporter = Reporter(lambda *update: halfway.append(update), cancel=lambda: bool(halfway))
    with pytest.raises(Cancelled):
        keep(written(tmp_path, "\n".join(["id,lat,lon", *rows])), reporter)
    assert Library().contents() == []


def test_instances_wait_for_each_other_and_lose_nothing():
    keep("own.csv")
    with contextlib.closing(sqlite3.connect(Library().path)) as other:
        other.execute("BEGIN EXCLUSIVE")
        keep(
            "irve.csv",
            Reporter(lambda message, _: message.startswith("Waiting") and other.commit()),
        )
    with ThreadPoolExecutor() as pool:
        list(pool.map(keep, ["afdc.csv", "bnetza.csv", "overpass.json"]))
    assert len(Library().contents()) == 5


@pytest.mark.parametrize(
    "damage",
    [
        lambda path: path.write_bytes(b"not a database at all" * 20),
        lambda path: path.write_bytes(path.read_bytes()[:5000]),
        lambda _: run_sql("UPDATE sites SET outlets = '[[1, 2'"),
        lambda _: run_sql("UPDATE sites SET wait_h = -1"),
        lambda _: run_sql("DROP TABLE operators"),
    ],
)
def test_a_damaged_library_is_set_aside_with_a_message(damage, user_folder):
    keep("own.csv")
    damage(Library().path)
    before = Library().path.read_bytes()
    found = kept()
    [aside] = user_folder.glob("stations.sqlite.damaged-*")
    assert aside.read_bytes() == before and str(aside) in found.summary and not found.nodes
    keep("own.csv")
    assert len(kept().nodes) == 3


def test_a_newer_library_is_left_alone():
    keep("own.csv")
    run_sql("PRAGMA user_version = 3")
    before = Library().path.read_bytes()
    with pytest.raises(InputError, match="newer EV Planner"):
        keep("afdc.csv")
    assert Library().path.read_bytes() == before


def test_a_library_of_version_1_is_read():
    run_sql((FILES / "library-1.sql").read_text("utf-8"))
    [node] = kept(tariff="tesla", hour=23).nodes
    assert (node.id, node.operator, offers(node)) == ("ocm-1", "Moor", [(150, "ccs2", 0.4)])


def test_a_library_saved_by_the_release_opens_whole_and_takes_more():
    run_sql((FILES / "library-1-released.sql").read_text("utf-8"))
    counts = [entry[:2] for entry in Library().contents()]
    assert counts == [("afdc", 4), ("table", 3), ("tesla", 2)]
    nodes = by_name(kept())
    assert len(nodes) == 8
    assert offers(nodes["Café Müller"]) == [(150, "ccs2", 0.59)]
    [charger] = nodes["Northtown"].chargers
    assert (charger.price_per_kwh, charger.price_periods[0].price_per_kwh) == (0.65, 0.35)
    assert [tariff.tesla_only for tariff in charger.tariffs] == [True]
    keep("irve.csv")
    assert set(by_name(kept())) > set(nodes)


def test_a_library_of_version_2_is_read():
    run_sql((FILES / "library-2.sql").read_text("utf-8"))
    [node] = kept().nodes
    assert (node.address, node.stalls, node.opening_hours) == ("1 Moor Road", 6, "24/7")
    assert node.chargers[0].customers_only
    assert Library().contents() == [("ocm", 1, "2026-12-21", "2026-07-24", "2026-07-24")]


def test_every_field_of_a_site_on_the_globe_is_kept():
    outlet = Outlet("ccs2", 50, None, (Price("EUR", 0.5, name="App"),), customers_only=True)
    site = Site(
        "ocm", "1", "Moor", "Acme", 50.7, -3.5, (outlet,), node_id="M", wait_h=0.1, detour_km=2,
        address="1 Moor Road", stalls=6, opening_hours="24/7", country="GB",
        prices_dated="2026-07-24",
    )  # fmt: skip
    Library().add(Batch("", "ocm", {"1": site}))
    assert Library().sites() == ([site], {})
    assert set(Site._fields) - set(library._FIELD_TYPES) == {"outlets", "dated", "x", "y"}


def test_a_cancelled_read_leaves_the_library_unlocked():
    keep("own.csv")
    with pytest.raises(Cancelled) as cancelled:  # Its traceback keeps the reading's frames alive.
        Library(reporter=Reporter(cancel=lambda: True)).sites()
    with contextlib.closing(sqlite3.connect(Library().path, timeout=0)) as other:
        assert other.execute("SELECT count(*) FROM sites").fetchall() == [(3,)]
    assert cancelled.traceback
