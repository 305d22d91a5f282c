from datetime import date

import pytest

from evplanner.sources.conversion import from_sites
from evplanner.sources.import_summary import price_age, price_dates
from evplanner.sources.options import Options
from evplanner.sources.progress import NO_REPORTER
from evplanner.sources.site import Outlet, Price, Site

KASSEL = {"lat": 51.3, "lon": 9.5}
DENVER = {"lat": 39.7, "lon": -105.0}


def convert(*sites, **choices):
    return from_sites(sites, {}, Options(**choices), None, NO_REPORTER)


def site(*outlets, source="table", key="1", **fields):
    return Site(source, key, outlets=outlets, **(KASSEL | fields))


def charger_with(*prices, tesla_only=None, **choices):
    [node] = convert(site(Outlet("ccs2", 150, False, prices, tesla_only)), **choices).nodes
    [charger] = node.chargers
    return charger


def periods(prices):
    return [(each.from_h, each.to_h, each.price_per_kwh) for each in prices.price_periods]


def euros(per_kwh, from_h=0, to_h=24, **fields):
    return Price("EUR", per_kwh, from_h=from_h, to_h=to_h, **fields)


def test_every_tariff_and_period_is_kept():
    charger = charger_with(
        euros(0.4, 8, 20, tariff="tesla"),
        euros(0.2, 20, 8, tariff="tesla"),
        euros(0.3, 0, 6, tariff="other"),
        euros(0.3, 22, 24, tariff="other"),
        euros(0.6, tariff="other"),
        euros(0.5, per_session=1, name="App"),
    )
    assert (charger.price_per_kwh, periods(charger)) == (0.6, [(22, 6, 0.3)])
    tesla, app = charger.tariffs
    assert (tesla.tesla_only, tesla.price_per_kwh, periods(tesla)) == (True, 0.4, [(20, 8, 0.2)])
    assert (app.name, app.tesla_only, app.price_per_kwh, app.session_fee) == ("App", False, 0.5, 1)
    assert not (charger.price_assumed or tesla.price_assumed or charger.tesla_only)


def test_the_first_price_that_holds_counts():
    charger = charger_with(euros(0.6, 10, 14), euros(0.3, 6, 18), euros(0.6))
    assert periods(charger) == [(6, 10, 0.3), (14, 18, 0.3)]


@pytest.mark.parametrize(
    "prices",
    [
        [euros(0.3, 22, 6)],
        [euros(0.3, 8, 20)],
        [euros(0.3, 22, 6, per_minute=0.1), euros(0.5)],
    ],
)
def test_prices_that_a_tariff_cannot_hold_whole_are_marked(prices):
    assert charger_with(*prices).price_assumed


def test_a_tesla_only_site_has_the_tesla_price_as_its_own():
    charger = charger_with(euros(0.4, tariff="tesla"), tesla_only=True)
    assert (charger.tesla_only, charger.price_per_kwh, charger.tariffs) == (True, 0.4, ())


def test_a_price_for_teslas_is_not_given_to_other_cars():
    charger = charger_with(euros(0.4, tariff="tesla"), tesla_only=False)
    assert (charger.price_per_kwh, charger.price_assumed) == (0.69, True)
    assert [(each.price_per_kwh, each.tesla_only) for each in charger.tariffs] == [(0.4, True)]


@pytest.mark.parametrize("tariff", [None, "tesla", "other"])
def test_a_price_for_other_cars_alone_is_that_of_a_tesla_too(tariff):
    charger = charger_with(euros(0.47, tariff="other"), tariff=tariff)
    assert (charger.price_per_kwh, charger.price_assumed, charger.tariffs) == (0.47, False, ())


@pytest.mark.parametrize(("tariff", "price"), [("tesla", 0.2), ("other", 0.6)])
def test_a_chosen_tariff_and_hour_fix_the_price(tariff, price):
    prices = euros(0.2, 20, 8, tariff="tesla"), euros(0.4, tariff="tesla"), euros(0.6)
    charger = charger_with(*prices, tariff=tariff, hour=23)
    assert (charger.price_per_kwh, charger.tariffs, periods(charger)) == (price, (), [])


def test_a_stronger_restricted_charger_does_not_replace_an_open_one():
    free = (euros(0),)
    outlets = (
        Outlet("ccs2", 250, False, free, tesla_only=True),
        Outlet("ccs2", 150, False, free, customers_only=True),
        Outlet("ccs2", 100, False, free),
        Outlet("ccs2", 50, False, free),
    )
    [node] = convert(site(*outlets)).nodes
    assert [charger.power_kw for charger in node.chargers] == [250, 150, 100]


@pytest.mark.parametrize(
    ("operator", "place", "currency", "ac", "expected"),
    [
        ("Tesla", DENVER, "USD", False, (250, False, 0.53)),
        ("Electrify America", DENVER, "USD", False, (150, False, 0.56)),
        ("", DENVER, "USD", True, (6.6, True, 0.28)),
        ("IONITY GmbH", KASSEL, "EUR", False, (350, False, 0.72)),
        ("Energie Baden-Württemberg", KASSEL, "EUR", True, (22, True, 0.59)),
        ("Stadtwerke Aralsee", KASSEL, "EUR", False, (50, False, 0.69)),
        # With an unknown current, only an operator that builds nothing else makes it DC.
        ("Stadtwerke", KASSEL, "EUR", None, (22, True, 0.55)),
        ("Tesla", KASSEL, "EUR", None, (11, True, 0.55)),
        ("Fastned", KASSEL, "EUR", None, (175, False, 0.73)),
    ],
)
def test_typical_figures_stand_in_and_are_marked(operator, place, currency, ac, expected):
    found = convert(site(Outlet(ac=ac), operator=operator, **place), currency=currency)
    [charger] = found.nodes[0].chargers
    assert (charger.power_kw, charger.ac, charger.price_per_kwh) == expected
    assert charger.power_assumed and charger.price_assumed
    assert "Assumed: the typical price of the operator or country" in found.summary


def test_the_source_s_country_counts_before_the_position():
    [node] = convert(site(Outlet(ac=False), country="IT")).nodes
    assert node.chargers[0].price_per_kwh == 0.85


def test_the_user_s_stand_ins_count_before_typical_ones():
    [node] = convert(site(Outlet(ac=False), operator="Tesla"), price_per_kwh=1, power_kw=90).nodes
    [charger] = node.chargers
    assert (charger.power_kw, charger.price_per_kwh, charger.tariffs) == (90, 1, ())


def test_details_are_kept_and_one_source_s_stalls_add_up():
    outlet = Outlet("ccs2", 150, False)
    [node] = convert(
        site(outlet, source="bnetza", key="1", operator="Acme", stalls=2),
        site(outlet, source="bnetza", key="2", operator="Acme", stalls=4, address="Ring 1"),
        site(outlet, source="osm", operator="Acme", stalls=5, opening_hours="24/7"),
    ).nodes
    assert (node.stalls, node.address, node.opening_hours) == (6, "Ring 1", "24/7")
    assert node.time_zone == "Europe/Berlin"


def test_the_summary_counts_restrictions_and_dates_the_prices():
    priced = Outlet("ccs2", 150, False, (euros(0.5),))
    summary = convert(
        site(priced._replace(tesla_only=True), key="1", lat=50, prices_dated="2026-07-24"),
        site(priced._replace(customers_only=True), key="2", lat=51),
    ).summary
    assert "For Teslas only: 1 station" in summary
    assert "For customers or guests only: 1 station" in summary
    assert "Prices date from 24 July 2026 (" in summary
    assert "does not date its prices at 1 station" in summary


@pytest.mark.parametrize(
    ("days", "dates", "age"),
    [
        (["2026-12-20"], "20 December 2026", "1 day old"),
        (["2026-07-24", "", "2026-03-11"], "11 March 2026 to 24 July 2026", "up to 9 months old"),
        (["2019-07-01"], "1 July 2019", "7 years old"),
        (["", "last week"], "", ""),
    ],
)
def test_the_age_of_prices(days, dates, age):
    assert (price_dates(days), price_age(days, date(2026, 12, 21))) == (dates, age)
