"""From a source's file to the plan, in the cases where the quoted price or the stops matter."""

import json

import pytest

from evplanner import load_trip, save_trip, solve
from evplanner.cli import main
from evplanner.model import choosing, edits
from evplanner.model.clock import hour_of_day
from evplanner.model.tariffs import Card
from evplanner.sources.cards import save_changes
from evplanner.sources.vehicles import find_vehicle
from tests.sources.importing import written

AFDC_HEADINGS = (
    "Fuel Type Code,Station Name,Status Code,EV Level2 EVSE Num,EV DC Fast Count,EV Network,"
    "Latitude,Longitude,ID,EV Connector Types,Country,Access Code,EV Pricing,Facility Type"
)
BNETZA_HEADINGS = (
    "Ladeeinrichtungs-ID;Betreiber;Status;Art der Ladeeinrichtung;Straße;Hausnummer;Ort;"
    "Breitengrad;Längengrad;Steckertypen1;Nennleistung Stecker1"
)


@pytest.fixture
def new(tmp_path):
    def run(origin, destination, stations, *flags):
        name = "list.csv" if isinstance(stations, str) else "list.json"
        text = stations if isinstance(stations, str) else json.dumps({"locations": stations})
        file = written(tmp_path, text, name)
        output = tmp_path / "trip.json"
        words = [origin, destination, "--stations", str(file), "-o", str(output), *flags]
        assert main(["new", *words]) == 0
        return load_trip(output)

    return run


def supercharger(name, lat, lon, tesla=None, other=None):
    """A site of the price list. Each tariff is a price, or prices by their hours."""
    pricing = [
        {
            "chargingLabel": f"Charging Fees for {cars}",
            "pricingDetails": [
                {"label": hours, "rate": f"€{price}/kWh"}
                for hours, price in (
                    prices if isinstance(prices, dict) else {"00:00 - 23:59": prices}
                ).items()
            ],
        }
        for cars, prices in (("Tesla Owner", tesla), ("Other EVs", other))
        if prices
    ]
    place = {"name": name, "gps": {"lat": lat, "lon": lon}}
    return place | {"filedate": "2026-07-01", "stalls": 8, "maxPowerKw": 250, "pricing": pricing}


def stops_of(trip, front):
    """The names of all stations at which some plan stops."""
    return {trip.network.node(stop.node).label for plan in front.plans for stop in plan.stops}


def test_each_stop_is_priced_at_the_hour_when_the_car_plugs_in(new):
    by_hour = {"00:00 - 09:00": 0.3, "09:00 - 23:59": 0.7}
    sites = [
        supercharger("Lille", 50.63, 3.06, other=by_hour),
        supercharger("Roye", 49.70, 2.79, other=by_hour),
    ]
    paid = {}
    for hour in "01", "08":
        trip = new("Breda", "Paris", sites, "--depart", f"2027-07-01T{hour}:00")
        assert hour_of_day(trip, trip.network.node("Paris"), 0) == int(hour)
        plan = solve(trip).plans[0]
        paid[hour] = sum(stop.cost for stop in plan.stops) / sum(s.energy_kwh for s in plan.stops)
    assert paid == pytest.approx({"01": 0.3, "08": 0.7})


def test_a_register_without_prices_still_trades_time_for_money(new):
    towns = {"Hildesheim": (52.15, 9.99), "Kassel": (51.27, 9.53), "Fulda": (50.51, 9.69)}
    networks = [("IONITY GmbH", 350), ("Lidl Dienstleistung", 50)]
    rows = [
        f"{town}{power_kw};{operator};In Betrieb;Schnellladeeinrichtung;Ring;1;{town};"
        f"{lat};{lon};DC Kupplung Combo;{power_kw}"
        for town, (lat, lon) in towns.items()
        for operator, power_kw in networks
    ]
    trip = new("Hamburg", "Würzburg", "\n".join([BNETZA_HEADINGS, *rows]))
    plans = solve(edits.change_journey(trip, speeds_kmh=())).plans
    assert plans[0].cost - plans[-1].cost > 10
    assert all(stop.price_assumed for plan in plans for stop in plan.stops)
    assert trip.network.node(plans[0].stops[0].node).address.startswith("Ring 1")


def test_an_afdc_file_gets_typical_powers_and_no_stop_at_a_dealer(new):
    rows = [
        "ELEC,Superior Plaza,E,,8,Electrify America,46.98,-120.54,1,J1772COMBO,US,public,,",
        "ELEC,Lakeside,E,,12,Tesla,47.10,-119.30,2,TESLA,US,public,,",
        "ELEC,Fair Deal Nissan,E,,1,Non-Networked,47.09,-119.86,3,J1772COMBO,US,public,Free,"
        "CAR_DEALER",
    ]
    trip = new("Seattle", "Spokane", "\n".join([AFDC_HEADINGS, *rows]))
    powers_kw = {node.label: node.chargers[0].power_kw for node in trip.network.nodes[2:]}
    assert powers_kw == {"Superior Plaza": 150, "Lakeside": 250, "Fair Deal Nissan": 50}
    assert "Fair Deal Nissan" not in stops_of(trip, solve(trip))
    customer = edits.change_journey(trip, customer_chargers=True)
    assert "Fair Deal Nissan" in stops_of(trip, solve(customer))


def test_a_change_of_car_changes_the_sites_and_prices_with_no_new_import(new):
    sites = [
        supercharger("Teslas only", 53.55, -1.10, tesla=0.2),
        supercharger("Leeds", 53.73, -1.50, tesla=0.4, other=0.6),
    ]
    trip = new(
        "London", "Newcastle upon Tyne", sites, "--vehicle", "Tesla Model Y", "--currency", "EUR"
    )
    trip = edits.change_journey(trip, start_soc=1.0)
    assert solve(trip).plans[-1].stops[0].price_per_kwh == 0.2
    other_car = trip.replace(vehicle=find_vehicle("ID.4 Pro"))
    stops = [stop for plan in solve(other_car).plans for stop in plan.stops]
    assert {(trip.network.node(stop.node).label, stop.price_per_kwh) for stop in stops} == {
        ("Leeds", 0.6)
    }


def test_a_tesla_pays_the_only_price_of_an_austrian_site(new):
    sites = [supercharger("Salzburg", 47.77, 13.05, other=0.47)]
    trip = new("Amstetten", "Innsbruck", sites, "--vehicle", "Tesla Model Y Long Range")
    [stop] = solve(trip).plans[0].stops
    assert (stop.price_per_kwh, stop.price_assumed) == (0.47, False)


def test_a_saved_card_prices_a_new_trip(new):
    save_changes("EUR", (), [Card(name="Road pass", operator="Acme", dc_price_per_kwh=0.39)])
    stations = "name,lat,lon,kW,operator\nLille,50.63,3.06,150,Acme Charging"
    [stop] = solve(new("Breda", "Paris", stations)).plans[0].stops
    assert (stop.tariff, stop.price_per_kwh, stop.price_assumed) == ("Road pass", 0.39, False)


def test_a_night_at_a_hotel_charges_the_car_in_no_extra_time(new, tmp_path):
    stations = "name,lat,lon,kW,price\nHotel,50.63,3.06,11,0.2\nRoye,49.70,2.79,150,0.7"
    trip = edits.set_via(new("Breda", "Paris", stations), "Hotel")
    [hotel] = trip.journey.via
    trip = edits.change_journey(trip, via=[hotel.replace(stay_h=12, leave_soc=0.95)])
    save_trip(trip, tmp_path / "night.json")
    plan = solve(load_trip(tmp_path / "night.json")).plans[0]
    [stop] = plan.stops
    assert stop.node == "Hotel" and stop.departure_soc >= 0.95 - 1e-9 and stop.charge_h > 3
    assert plan.time_h == pytest.approx(12 + sum(leg.drive_h for leg in plan.legs))


def test_no_plan_opens_with_a_charge_of_a_few_minutes(new):
    stations = (
        "name,lat,lon,kW,price\nNext door,52.06,5.08,250,0.1\nVianen,51.98,5.09,250,0.15\n"
        "Lille,50.63,3.06,250,0.7\nRoye,49.70,2.79,250,0.7"
    )
    trip = new("Utrecht", "Paris", stations)
    front = solve(trip)
    plans = (*front.plans, front.at(choosing.balanced(front)))
    assert min(s.departure_soc - s.arrival_soc for p in plans for s in p.stops) >= 0.1 - 1e-6
    unruled = solve(edits.change_journey(trip, min_charge_soc=0)).plans
    assert min(s.departure_soc - s.arrival_soc for p in unruled for s in p.stops) < 0.08


@pytest.mark.parametrize(
    ("stations", "cause"),
    [
        ("name,lat,lon,kW,Open to others\nA,51.6,4.8,250,no", "are for Teslas only"),
        ("name,lat,lon,kW,plug\nA,51.6,4.8,50,CHAdeMO", "have no plug that fits"),
        ("name,lat,lon,kW,access\nA,51.6,4.8,50,customers", "are for customers only"),
        ("name,lat,lon,kW,status\nA,51.6,4.8,50,closed", "was left out: 1 closed"),
        ("name,lat,lon,kW\nA,54.5,3.0,50", "None is near this trip"),
        ("name,lat,lon,kW\nA,52.2,3.6,50", "roads reach none of them"),
    ],
)
def test_the_true_cause_is_given_when_the_car_has_no_station(new, capsys, stations, cause):
    new("Amsterdam", "Brussels", stations)
    said = capsys.readouterr().err
    assert cause in said
    assert ("None is near" in said) == ("None is near" in cause)
