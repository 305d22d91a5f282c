import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from evplanner.gui.panels.attributes import Units
from evplanner.gui.panels.tables.clipboard import PasteTarget, copy_text, read_input_rows
from evplanner.gui.panels.tables.links import LinkAdapter
from evplanner.gui.panels.tables.stations import StationAdapter
from evplanner.model import edits
from evplanner.model.errors import InputError
from evplanner.model.journey import Journey
from evplanner.model.network import Charger, Link, Network, Node
from evplanner.model.tariffs import PricePeriod, Tariff
from tests.support import segment_trip

STATIONS, LINKS = StationAdapter(), LinkAdapter()
KM, MILES = Units("EUR", False), Units("EUR", True)


def copy(adapter, trip, units=KM, point="."):
    network = trip.network
    rows, columns = adapter.rows(network).values(), adapter.columns(network, units)
    return copy_text(adapter, network, rows, columns, headings=True, point=point)


def paste(adapter, trip, text, at=None, marks="."):
    """`at` is the row and the field of the first selected cell."""
    columns = adapter.columns(trip.network, KM)
    target = PasteTarget([], columns)
    if at:
        left = [column.field for column in columns].index(at[1])
        target = PasteTarget(list(adapter.rows(trip.network))[at[0] :], columns[left:])
    return adapter.enter(trip, read_input_rows(adapter, text, KM, target, marks))


def with_network(**fields):
    return segment_trip().replace(journey=Journey(), network=Network(**fields))


texts = st.text("=+-@'\"\t\r\n ,;aB07.é", max_size=6)
amounts = st.floats(0, 5000)
hours = st.floats(0, 24) | st.sampled_from([7.25, 7.51, 7 + 20 / 60])
periods = st.lists(
    st.builds(PricePeriod, from_h=hours, to_h=hours, price_per_kwh=amounts), max_size=2
)
tariffs = st.builds(
    Tariff, name=texts, price_per_kwh=amounts, price_periods=periods, tesla_only=st.booleans()
)
chargers = st.builds(
    Charger,
    power_kw=st.floats(1, 400),
    price_per_kwh=amounts,
    session_fee=amounts,
    plugs=st.sampled_from([(), ("gbt", "type2")]),
    charging_curve=st.sampled_from([(), ((0.57, 101.125), (1.0, 7.4))]),
    price_assumed=st.booleans(),
    price_periods=periods,
    tariffs=st.lists(tariffs, max_size=2),
    tesla_only=st.booleans(),
    customers_only=st.booleans(),
)
nodes = st.builds(
    Node,
    id=texts.filter(bool),
    name=texts,
    operator=texts,
    address=texts,
    opening_hours=st.sampled_from(["", "24/7", "08:00-20:00"]),
    stalls=st.none() | st.integers(1, 40),
    elevation_m=st.none() | st.floats(-400, 5000),
    time_zone=st.sampled_from(["", "Europe/Oslo"]),
    x=amounts,
    y=amounts,
    wait_h=st.sampled_from([0, 0.1, 0.35]),
    chargers=st.lists(chargers, max_size=3),
)


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(st.lists(nodes, min_size=2, max_size=4, unique_by=lambda n: n.id), amounts, st.booleans())
def test_copying_and_pasting_loses_nothing(nodes, km, comma):
    links = [
        Link(start=nodes[0].id, end=nodes[1].id, km=km, two_way=comma, extra_h=0.25, limit_kmh=80)
    ]
    trip, rebuilt = with_network(nodes=nodes, links=links), with_network()
    point = "," if comma else "."
    for adapter in STATIONS, LINKS:
        rebuilt = paste(adapter, rebuilt, copy(adapter, trip, KM, point), marks="." + point)
        assert paste(adapter, trip, copy(adapter, trip, MILES, point), marks="." + point) == trip
    assert rebuilt == trip


def test_every_field_has_a_column():
    station_fields = Node.model_fields.keys() | Charger.model_fields.keys()
    assert station_fields - STATIONS.attributes(KM).keys() == {"chargers"}
    assert Link.model_fields.keys() == LINKS.attributes(KM).keys()


@pytest.mark.parametrize("name", ["=1+1", "+A1", "-A1", "@SUM(A1)", "\t=A1", "007", "3-4", "'=A1"])
def test_a_name_that_a_spreadsheet_would_run_or_change_stays_text(name):
    text = copy(STATIONS, edits.change_nodes(segment_trip(), ["S"], name=name))
    assert list(csv.reader(io.StringIO(text), dialect="excel-tab"))[1][0] == "'" + name
    assert paste(STATIONS, segment_trip(), text).network.node("S").name == name


def test_ordinary_names_and_negative_numbers_are_left_alone():
    trip = edits.change_nodes(segment_trip(), ["S"], name="'s-Hertogenbosch", x=-5.0)
    cells = copy(STATIONS, trip).splitlines()[1].split("\t")
    assert cells[0] == "'s-Hertogenbosch" and "-5" in cells


def test_only_a_changed_cell_clears_its_guess():
    guess = Charger(power_kw=50, price_per_kwh=0.44, price_assumed=True, power_assumed=True)
    trip = edits.change_nodes(segment_trip(), ["A"], chargers=[guess])
    pasted = paste(STATIONS, trip, copy(STATIONS, trip).replace("0.44", "0,61"))
    assert pasted.network.node("A").chargers == (
        guess.replace(price_per_kwh=0.61, price_assumed=False),
    )


@pytest.mark.parametrize(
    "text",
    [
        "Name\tPower\tPrice\tWait\nMill\t50\t0.39\t6",
        "\ufeffNAME \tpower (kW)\tPrice (EUR/kWh)\twait [min]\r\n"
        "Mill \t50 kW\t€0,39\t6\r\n\t\t\t\r\n",
        "My stations\t\t\t\n\n\tName\tPower\tPrice\tWait\n\tMill\t50\t0,39\t6\n",
        "name;power_kw;price_per_kwh;wait_h\nMill;50;0,39;0,1\n",
        'Name,Power,Price,Wait\n"Mill",50,"0,39",6\n',
        "Mill\t50\t0.39\t6\n",
    ],
)
def test_tables_as_people_keep_them(text):
    *_, added = paste(STATIONS, segment_trip(), text).network.nodes
    assert (added.name, added.wait_h) == ("Mill", 0.1)
    assert added.chargers == (Charger(power_kw=50, price_per_kwh=0.39),)


def test_a_missing_price_is_assumed_and_never_zero():
    *_, added = paste(STATIONS, segment_trip(), "Name\tPower\tPrice\nMill\t50\t\n").network.nodes
    (charger,) = added.chargers
    assert charger.price_per_kwh > 0 and charger.price_assumed and not charger.power_assumed


def test_a_row_goes_to_the_charger_that_it_numbers():
    trip = paste(STATIONS, segment_trip(), "Id\tCharger\tPower\nA\t2\t300\n")
    trip = paste(STATIONS, trip, "Id\tCharger\tPower\nA\t2\t350\n")
    assert [charger.power_kw for charger in trip.network.node("A").chargers] == [20, 350]


def test_a_column_of_crosses_is_not_taken_for_one_headed_x():
    trip = paste(STATIONS, segment_trip(), "x\n1\n", at=(1, "illustrative"))
    assert [node.illustrative for node in trip.network.nodes] == [False, True, True, False]


def test_other_cells_say_what_a_comma_means():
    trip = paste(LINKS, segment_trip(), "1,250\n12,5\n", at=(0, "km"))
    assert [link.km for link in trip.network.links] == [1.25, 12.5, 200]


def test_new_links_find_their_ends_by_name_and_estimate_a_missing_length():
    trip = edits.change_nodes(segment_trip(), ["B"], name="Bridge")
    text = "From\tTo\tLength (mi)\tTwo-way\nS\tbridge\t\tWAHR\nA\tD\t100\t\n"
    assert paste(LINKS, trip, text).network.links[3:] == (
        Link(start="S", end="B", km=300, km_estimated=True, two_way=True),
        Link(start="A", end="D", km=160.9344),
    )


@pytest.mark.parametrize(
    ("adapter", "text", "at", "message"),
    [
        (STATIONS, "Id\tPower\nA\t60\nB\tfast", None, 'row 3, column “Power”: "fast" is not a'),
        (STATIONS, "0.3\n-1", (1, "price_per_kwh"), "row 2, column “Price”: must not be negative"),
        (STATIONS, "0.3\n\n", (1, "price_per_kwh"), "row 2, column “Price”: a number is needed"),
        (STATIONS, "0.3\n0.4", (0, "price_per_kwh"), "row 1, column “Price”: this place has no"),
        (STATIONS, "Id\tPowr\tWait\nA\t1\t1", None, 'row 1, column 2: .*did you mean "Power"'),
        (STATIONS, "Id\tPrice (NOK/kWh)\nA\t4", None, "row 1, column 2: .* has another unit"),
        (STATIONS, "Id\tWait\tWait\nA\t4\t5", None, "row 1, column 3: there are two columns"),
        (STATIONS, "Id\tWait\nA\t4\nA\t5", None, "row 3, column “Wait”: differs from row 2"),
        (STATIONS, "Id\tEast\nN\t4", None, "row 2, column “East”: x and y go together"),
        (STATIONS, "Id\tPlugs\nA\tUSB", None, 'row 2, column “Plugs”: "USB" is none of'),
        (STATIONS, "Id\tCharger curve\nA\t50: 9", None, "row 2, column “Charger curve”: the last"),
        (STATIONS, "Id\tPrices by hour\nA\tnights", None, "column “Prices by hour”: write prices"),
        (STATIONS, "Id\tTariffs\nA\t[{}, 1]", None, r"row 2, column “Tariffs”: .*tariffs\[1\]"),
        (STATIONS, "Id\tTime zone\nA\tMars", None, "row 2, column “Time zone”: must be a zone"),
        (STATIONS, "1\n2\n3", (2, "wait_h"), "row 3: there is no station left"),
        (STATIONS, "Name\tPower\n", None, "headings, but no rows"),
        (STATIONS, "Power\tPrice\n50\t1", None, "row 2: .*paste a column Name or Id"),
        (STATIONS, "", None, "the clipboard holds no text"),
        (LINKS, "1,250\n12.5", (0, "km"), "row 1, column “Length”: 1,250 can be read in two"),
        (LINKS, "1.250\n12,5", (0, "km"), "row 1, column “Length”: 1.250 can be read in two"),
        (LINKS, "1\t2", (0, "extra_h"), "row 1, column 2: no column is there"),
        (LINKS, "From\tTo\nS\tNowhere", None, "row 2, column “To”: no place is called"),
        (LINKS, "From\tTo\nS\tS", None, "row 2, column “From” or “To”: .*two different"),
        (LINKS, "From\tTo\nS\tD\nS\tD", None, "row 3, .*: row 2 already joins"),
        (LINKS, "From\tTo\tTwo-way\nA\tS\tyes", None, "row 2, .*: another link already"),
    ],
)
def test_a_bad_cell_is_named(adapter, text, at, message):
    with pytest.raises(InputError, match=message):
        paste(adapter, segment_trip(), text, at)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(
    st.sampled_from([STATIONS, LINKS]),
    st.lists(st.sampled_from([*'\t\t\t\n\n";,AB1-\0', "Id", "To", "From", "Power", "yes", "km"])),
    st.booleans(),
)
def test_any_text_is_pasted_or_refused_in_plain_words(adapter, pieces, on_a_cell):
    first_field = next(iter(adapter.attributes(KM)))
    try:
        trip = paste(
            adapter, segment_trip(), "".join(pieces), (1, first_field) if on_a_cell else None
        )
    except InputError as error:
        assert str(error).startswith(("row ", "the clipboard"))
    else:
        assert len(trip.network.nodes) >= 4
