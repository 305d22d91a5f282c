"""Plugs, power and current, however a table spreads or words them."""

import pytest

from evplanner.sources.plugs import plug_names
from evplanner.sources.ratings import read_rating
from tests.sources.batches import batch_of, outlets_of, table_row


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("IEC_62196_T2_COMBO", "ccs2"),
        ("iec62196T1COMBO", "ccs1"),
        ("CCS Combo 2 Plug (Cable Attached)", "ccs2"),
        ("CCS (Type 1)", "ccs1"),
        ("DC Fahrzeugkupplung Typ Combo 2 (CCS)", "ccs2"),
        ("J1772COMBO", "ccs1"),
        ("CCS/Combo", "ccs"),
        ("CCS 2 x 50 kW", "ccs"),
        ("CCS 150 kW", "ccs"),
        ("JEVS G105 (CHAdeMO) DC", "chademo"),
        ("ChaDeMo", "chademo"),
        ("IEC_62196_T2", "type2"),
        ("Type 2 Tesla (IEC62196) DC", "type2"),
        ("Tipo 2", "type2"),
        ("MENNEKES.M", "type2"),
        ("Type 1 SAEJ1772 (IEC 62196)", "type1"),
        ("GB/T (DC)", "gbt"),
        ("NACS (Tesla)", "nacs"),
        ("DOMESTIC_F", "household"),
        ("3-pin Type G (BS1363)", "household"),
        ("NEMA515", "household"),
        ("Prise E/F", "household"),
        ("IEC_62196_T3C", "unusable"),
        ("Type 3 Scame (IEC62196)", "unusable"),
        ("MCS", "unusable"),
        ("Small Paddle Inductive", "unusable"),
        ("PANTOGRAPH_TOP_DOWN", "unusable"),
        ("Behind the cinema of the Lycée in Combourg; any type", ""),
    ],
)
def test_plug_names(text, names):
    assert " ".join(plug_names(text)) == names


@pytest.mark.parametrize(
    ("text", "power_kw", "ac"),
    [
        ("3,6 kW - 230V 1-phase max 16A", 3.6, True),
        ("50 kW - 500VDC max 100A", 50, False),
        ("380 - 480V, 3-Phase ≤32A", 26.6, True),
        ("230 V 16 A three phase", 11, True),
        ("DC 500 V, 125 A", 62.5, False),
        ("22.000 W", 22, None),
        ("mode3AC3p", None, True),
        ("mode4DC", None, False),
        ("AC/DC", None, None),
        ("0,39 €/kWh, 20 kWh free", None, None),
    ],
)
def test_ratings(text, power_kw, ac):
    rating = read_rating(text)
    assert (rating.power_kw, rating.ac) == (power_kw, ac)


BOTH = ["ccs2 150 DC", "type2 22 AC"]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"Plugs": "CCS 150 kW; Type 2 22 kW"}, BOTH),
        ({"Plugs": "2x CCS2 (150kW), 1x Type 2 (22kW)"}, BOTH),
        ({"Plugs": "150 kW CCS / 22 kW Type 2"}, BOTH),
        ({"Plugs": "CCS 150kW Type 2 22kW"}, BOTH),
        ({"Plugs": "CCS, 150 kW\nType 2,22 kW"}, BOTH),
        ({"Plugs": "CCS/CHAdeMO 50 kW"}, ["ccs2 50 DC", "chademo 50 DC"]),
        ({"Plugs": "CCS|Type 2", "kW": "150|22"}, BOTH),
        ({"Plugs": "CCS;Type 2", "kW": "150;22", "Status": "Removed;Available"}, ["type2 22 AC"]),
        ({"Plugs": "CCS,Type 2", "kW": "150,22"}, BOTH),
        ({"Plugs": "Type 2, Schuko", "kW": "22,0"}, ["type2 22 AC"]),
        ({"Plugs": "Type 2,Type 1", "kW": "3,68"}, ["type1 3.68 AC", "type2 3.68 AC"]),
        ({"Plugs": "['CCS', 'Type 2']", "kW": "[150, 22]"}, BOTH),
        ({"List": "{DC, 150 kW, Type 2 CCS, Count:1},{AC, 22 kW, Type 2 Socketed}"}, BOTH),
        ({"Plugs": "CCS", "Units": '[{"kw": 150}, {"kw": null}]'}, ["ccs2 150 DC"]),
        ({"Power": "CCS 150 kW; Type 2 22 kW"}, BOTH),
        ({"Points": '[{"type": "CCS", "kw": 150}, {"type": "Type 2", "kw": 22}]'}, BOTH),
        ({"Plug 1": "Type 2", "kW 1": "22", "Plug 2": "CCS", "kW 2": "150", "Plug 3": ""}, BOTH),
        ({"Plug": "Type 2", "Power": "22", "Plug 2": "CCS", "Power 2": "150"}, BOTH),
        ({"Plug type 1": "CCS", "Power_1": "150", "Plug type 2": "Typ 2", "Power_2": "22"}, BOTH),
        (
            {"plugs/0/type": "CCS", "plugs/0/kw": "150", "plugs/1/type": "T2", "plugs/1/kw": "22"},
            BOTH,
        ),
        ({"CCS kW": "150", "Type 2 kW": "22", "CHAdeMO kW": "0"}, BOTH),
        ({"CCS": "2 x 150 kW", "Type 2": "22 kW", "CHAdeMO": "no"}, BOTH),
        ({"Plugs": "CCS, Type 2", "AC power": "22", "DC power": "150"}, BOTH),
        ({"CCS": "x", "Type 2": "2", "CHAdeMO": "0", "kW": "150"}, ["ccs2 150 DC", "type2 ? AC"]),
        ({"Level 2 Count": "2", "DC Fast Count": "NONE"}, ["any ? AC"]),
        ({"Level 2 Count": "2", "DC Fast Count": "4"}, ["any ? AC", "any ? DC"]),
        ({"Chargers 22 kW": "0", "Chargers 150 kW": "4"}, ["any 150 DC"]),
        ({"Power (W)": "1400"}, ["any 1.4 AC"]),
        ({"Power": "150000"}, ["any 150 DC"]),
        ({"Volts": "400", "Amps": "32"}, ["any 22.2 AC"]),
        ({"Voltage": "230", "Current": "16", "Phases": "3"}, ["any 11 AC"]),
        ({"Plug": "CCS", "Voltage": "500", "Amperage": "200"}, ["ccs2 100 DC"]),
        ({"DC or AC": "AC", "kW": "30"}, ["any 30 AC"]),
        ({"Tipo de corriente": "CC", "Potencia": "20"}, ["any 20 DC"]),
        ({"Kind": "Gleichstrom"}, ["any ? DC"]),
        ({"Power": "Level 2"}, ["any ? AC"]),
        ({"Plug": "Schuko", "kW": "22"}, ["any 3.7 AC"]),
        ({"Plugs": "MCS 1000 kW, CCS 400 kW"}, ["ccs2 400 DC"]),
        ({"Description": "Open daily. Type 2, 22 kW"}, ["type2 22 AC"]),
        ({"Description": "Level 3 of the car park, by the bike shed"}, ["any ? ?"]),
        ({"Name": "Harbour 300 kW"}, ["any 300 DC"]),
        ({"Name": "Harbour"}, ["any ? ?"]),
    ],
    ids=str,
)
def test_a_rows_connectors(cells, expected):
    [site] = batch_of(table_row(cells)).sites.values()
    assert outlets_of(site) == expected


def test_repeated_headings_are_further_connectors():
    [site] = batch_of("lat;lon;Plug;kW;Plug;kW\n52.1;5.1;Type 2;22;CCS;150\n").sites.values()
    assert outlets_of(site) == BOTH


@pytest.mark.parametrize("plug", ["MCS", "Type 3C", "Wireless pad", "Frobnitz 9000"])
def test_a_plug_that_no_car_has_makes_no_charger(plug):
    batch = batch_of(f"name;lat;lon;plug;kW\nA;52;5;{plug};50\nB;53;5;CCS;50\nC;54;5;Unknown;50\n")
    assert [site.name for site in batch.sites.values()] == ["B", "C"]
    assert "1 with only plugs that cars do not have (row 2)" in batch.summary()


@pytest.mark.parametrize("plug", ["MCS", "Type 3C", "Wireless pad"])
def test_a_file_with_only_such_plugs_says_so(plug):
    assert "only plugs that cars do not" in batch_of(table_row({"Plug": plug})).why_empty()


def test_a_site_is_open_while_one_connector_is():
    headings = "lat;lon;plug1;kw1;status1;plug2;kw2;status2\n"
    batch = batch_of(
        f"{headings}52;5;CCS;150;Removed;Type 2;22;In service\n53;5;CCS;150;Out of service;;;\n"
    )
    assert [outlets_of(site) for site in batch.sites.values()] == [["type2 22 AC"]]
    assert batch.skipped == {"closed": 1}


def test_each_current_has_its_own_price():
    cells = {"Plugs": "CCS 150 kW; Type 2 22 kW", "AC price": "0.39", "DC price": "0.69"}
    [site] = batch_of(table_row(cells)).sites.values()
    assert [outlet.prices[0].per_kwh for outlet in site.outlets] == [0.69, 0.39]


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        ({"Status": "Under construction"}, "planned or being built"),
        ({"Estado": "Fuera de servicio"}, "closed"),
        ({"Phase of life": "Decommissioned"}, "closed"),
        ({"Coming soon": "TRUE"}, "planned or being built"),
        ({"is_deleted": "1"}, "closed"),
        ({"Nutzung": "nicht öffentlich"}, "private"),
        ({"Access": "Employees only"}, "private"),
        ({"Location type": "Private home"}, "private"),
        ({"Vehicle type": "Motorbike"}, "not for cars"),
    ],
    ids=str,
)
def test_status_and_access_leave_a_row_out(cells, reason):
    batch = batch_of(table_row(cells))
    assert batch.skipped == {reason: 1}
    assert reason in batch.why_empty()


@pytest.mark.parametrize(
    ("cells", "customers_only"),
    [
        ({"Access": "Public, no restrictions"}, False),
        ({"Access": "halböffentlich"}, False),
        ({"accessRestrictionDetails": "Height restriction 2 m"}, False),
        ({"accessRestrictionDetails": "No"}, False),
        ({"Wheelchair": "False", "Accessibility": "no"}, False),
        ({"Owner type": "Private"}, False),
        ({"Status": "Unknown", "Coming soon": "no"}, False),
        ({"Vehicle type": "cotxe i moto"}, False),
        ({"Access": "Private - For Staff, Visitors or Customers"}, True),
        ({"Location type": "Dealership forecourt"}, True),
        ({"Location type": "Hotel / Accommodation", "kW": "7"}, True),
        ({"Location type": "Hotel / Accommodation", "kW": "150"}, False),
    ],
    ids=str,
)
def test_others_are_kept_and_marked_if_for_customers(cells, customers_only):
    [site] = batch_of(table_row(cells)).sites.values()
    assert [outlet.customers_only for outlet in site.outlets] == [customers_only]


def test_a_tables_details_are_kept():
    cells = {
        "Street": "Am Markt", "House number": "5", "PLZ": "23552", "City": "Lübeck",
        "Country": "DEU", "Number of charging points": "4", "Opening hours": "8-20",
        "Price": "0.5", "Last updated": "24.07.2026",
    }  # fmt: skip
    [site] = batch_of(table_row(cells)).sites.values()
    assert (site.address, site.country, site.stalls) == ("Am Markt 5, 23552 Lübeck", "DE", 4)
    assert (site.opening_hours, site.prices_dated) == ("8-20", "2026-07-24")


@pytest.mark.parametrize(
    ("cells", "unread"),
    [
        ({"Nopeus": "150", "Floor": "2"}, ["Nopeus"]),
        ({"Kind": "Rapid"}, ["Kind"]),
        ({"Owner": "Fastlane"}, []),
        ({"Connector": "13", "Power class": "high"}, ["Connector", "Power class"]),
        ({"Price to the public": "0.5"}, ["Price to the public"]),
        ({"kW": "150", "Power class": "high"}, []),
    ],
    ids=str,
)
def test_a_likely_column_that_went_unread_is_named(cells, unread):
    batch = batch_of(table_row(cells))
    assert batch.unread == unread
    assert all(f'"{heading}"' in batch.summary().split("Columns:")[0] for heading in unread)


def test_a_price_in_cents_a_minute():
    [site] = batch_of(table_row({"priceInCentPerMin": "2"})).sites.values()
    assert site.outlets[0].prices[0].amounts == (0, 0.02, 0)
