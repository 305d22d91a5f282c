"""Whatever a file holds, only `InputError` may come out."""

import contextlib
import json
import math

from hypothesis import given
from hypothesis import strategies as st

from evplanner.model.errors import InputError
from evplanner.model.trip import Trip
from evplanner.sources.conversion import from_batches
from evplanner.sources.layout import guess_layout
from evplanner.sources.options import Options
from evplanner.sources.prices import read_prices
from evplanner.sources.progress import NO_REPORTER
from evplanner.sources.ratings import read_connectors
from evplanner.sources.stations import read_batches, with_stations
from evplanner.sources.tables.reading import tables_in
from tests.fuzzing import fuzz
from tests.sources.importing import FILES, records
from tests.sources.test_tables import OWN, workbook_bytes, zipped
from tests.support import segment_trip

EMPTY = Trip(vehicle=segment_trip().vehicle)
SAMPLES = [path.read_bytes() for path in sorted(FILES.iterdir())]
SAMPLES += [workbook_bytes(A=OWN), zipped("doc.kml", (FILES / "placemarks.kml").read_bytes())]
PRICE_WORDS = (
    "€ $ kr p ct AED 0 0,39 1.5 999999 - / per kWh min h session free AC: DC ; 22:00-06:00"
)
prices = st.lists(st.sampled_from([*PRICE_WORDS.split(), " "]) | st.text(max_size=2)).map("".join)
RATING_WORDS = "CCS Type 2 MCS 150 3,7 0 9999999 kW W V A x AC DC 3-phase , ; / [{ }] İ"
ratings = st.lists(st.sampled_from([*RATING_WORDS.split(), " "])).map("".join)
odd_cells = st.sampled_from(["", "nan", "inf", "1e999", "1e99", "-1", "1,234", "٣", "²", "\ud800"])
scalars = (
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text()
    | odd_cells
    | prices
    | ratings
)
values = st.recursive(
    scalars | st.just(10**400),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=5,
)


def survive(content):
    with contextlib.suppress(InputError):
        tables = [(table, guess_layout(table, "EUR")) for table in tables_in(content, "file")]
        found = from_batches(read_batches(tables, "EUR", NO_REPORTER), Options())
        for node in with_stations(EMPTY, found).network.nodes:
            for each in node.chargers:
                paid = each.price_per_kwh or each.price_per_minute or each.session_fee
                assert paid or not each.price_assumed


def slots(data):
    keys = data if isinstance(data, dict) else range(len(data)) if isinstance(data, list) else ()
    for key in keys:
        yield data, key
        yield from slots(data[key])


@fuzz(100)
@given(prices | st.text(), st.booleans())
def test_prices(text, ac):
    for price in read_prices(text, "", ac):
        assert all(math.isfinite(amount) and amount >= 0 for amount in price.amounts)


@fuzz(100)
@given(ratings | st.text())
def test_connectors(text):
    for _, rating in read_connectors(text):
        assert rating.power_kw is None or 0 < rating.power_kw <= 1500


@fuzz(100)
@given(st.sampled_from(SAMPLES), st.data())
def test_damaged_bytes(content, data):
    start = data.draw(st.integers(0, len(content)))
    end = data.draw(st.integers(start, start + 20) | st.just(len(content)))
    survive(content[:start] + data.draw(st.binary(max_size=8)) + content[end:])


@fuzz(100)
@given(st.sampled_from(sorted(path.name for path in FILES.glob("*.json"))), st.data())
def test_odd_json_values(name, data):
    content = records(name)
    places = list(slots(content))
    for index in data.draw(st.lists(st.integers(0, len(places) - 1), min_size=1, max_size=4)):
        holder, key = places[index]
        holder[key] = data.draw(values)
    survive(json.dumps(content).encode())


@fuzz(100)
@given(
    st.sampled_from(["own.csv", "places.csv", "links.csv", "afdc.csv", "connectors.csv"]), st.data()
)
def test_odd_cells(name, data):
    headings, *lines = (line.split(",") for line in (FILES / name).read_text("utf-8").splitlines())
    rows = [dict(zip(headings, line, strict=False)) for line in lines]
    for row in rows:
        row[data.draw(st.sampled_from(headings))] = data.draw(values)
    survive(json.dumps(rows).encode())
