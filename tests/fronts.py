"""Plans and fronts made by replay alone, with figures that can be checked by hand."""

from dataclasses import replace
from itertools import pairwise

from evplanner.files.exports.itinerary import Itinerary
from evplanner.geo.roads import Roads
from evplanner.model.front import Front
from evplanner.model.plan import Charge, Plan
from evplanner.model.replay import replay
from tests.support import link, make_trip, segment_trip, station

WORLD_NAMES = (
    "東京サービスエリア", "Москва, Ленинградское шоссе", "Αθήνα Βορράς", "محطة القاهرة", "תל אביב",
    "서울 만남의광장", "नई दिल्ली चार्जिंग", "กรุงเทพมหานคร", "<b>A&B</b>", "=1+2", "$5 and $6",
    "Kraków Główny", "İstanbul Çıkışı", "Đà Nẵng", "北京南站", "თბილისი", "Երևան",
    "A very long name of a motorway service area " * 3, "ଭୁବନେଶ୍ୱର", "Plain",
)  # fmt: skip


def drive(trip, path, **departure_socs):
    """The plan along a path that leaves the named stations with these charges."""
    charges = [Charge(path.index(node), 0, soc) for node, soc in departure_socs.items()]
    return replay(trip, Roads(trip).legs(path), charges)


def segment_front(**options):
    """From 6.6 h and 22 EUR to 7.8 h and 13 EUR, along one segment."""
    trip = segment_trip(**options)
    ends = tuple(drive(trip, "SABD", A=soc, B=0.8) for soc in (0.4, 1.0))
    return Front(trip, "exact", "exact", ends, ((0, 1),))


def sketch(*points, segments=()):
    """A front of bare (time_h, cost) points, for logic that never replays a plan."""
    plans = tuple(Plan(time_h, cost, 0, 0, (), (), (), ()) for time_h, cost in points)
    return Front(segment_trip(), "exact", "exact", plans, tuple(segments))


def alone(trip, plan):
    return Itinerary(Front(trip, "exact", "exact", (plan,)), plan).annotated()


def busy_day(**journey):
    """One stop with a detour, fees and guesses, after a toll road and before a via point."""
    charger = {"power_kw": 50, "price_per_kwh": 0.4, "price_per_minute": 0.1, "session_fee": 1}
    nodes = [
        {"id": "S", "name": "Home", "lat": 52.0, "lon": 5.0},
        {"id": "A", "name": "<b>A&B</b>", "lat": 50.8, "lon": 5.6, "wait_h": 0.25, "detour_km": 10}
        | {"chargers": [charger | {"price_assumed": True}]},
        {"id": "V", "name": "Grandma", "lat": 50.4, "lon": 5.9},
        {"id": "D", "name": "Lodge", "lat": 49.6, "lon": 6.1},
        station("spare", 11, 0.9, name="=Spare", lat=50.7, lon=5.2, detour_km=5),
        {"id": "elsewhere", "lat": 48.0, "lon": 2.0},
    ]
    links = [
        link("S", "A", 150, toll=7),
        link("A", "V", 50),
        link("V", "D", 100),
        link("A", "spare", 70),
    ]
    terms = {"via": [{"node": "V", "stay_h": 2}], "reserve_soc": 0.1, "extra_stop_h": 0.5}
    trip = make_trip(nodes, links, **terms | journey)
    return alone(trip, drive(trip, "SAVD", A=0.76))


def two_speeds(**journey):
    """400 km at 100 km/h with a stop, or the same at 80 km/h, which takes 0.784 as much energy."""
    nodes = [{"id": "S"}, station("A", 100, 0.5), {"id": "D"}]
    trip = make_trip(
        nodes,
        [link("S", "A", 200), link("A", "D", 200)],
        vehicle={"reference_speed_kmh": 100},
        speeds_kmh=[100, 80],
        **journey,
    )
    plans = tuple(
        replay(trip, Roads(trip).legs("SAD", speed_kmh), [Charge(1, 0, soc)])
        for speed_kmh, soc in ((100, 0.8), (80, 0.6272))
    )
    return Front(trip, "exact", "exact", plans)


def crowded_front(count=600):
    """The plans of `two_speeds` under many times and costs: the faster half drives at 100 km/h."""
    front = two_speeds()
    plans = tuple(
        replace(front.plans[2 * index // count], time_h=4 + index / 200, cost=6e3 / (index + 100))
        for index in range(count)
    )
    return replace(front, plans=plans)


def priced_by_hour(**journey):
    """One stop for 30 kWh, two hours in: 0.50 EUR a kWh, and 0.20 from 22:00 to 06:00."""
    night = {"from_h": 22, "to_h": 6, "price_per_kwh": 0.2}
    charger = {"power_kw": 100, "price_per_kwh": 0.5, "price_periods": [night]}
    nodes = [{"id": "S"}, {"id": "A", "chargers": [charger]}, {"id": "D"}]
    return make_trip(nodes, [link("S", "A", 200), link("A", "D", 200)], **journey)


def with_nodes(trip, **changes_by_id):
    """The trip with some fields of the named nodes changed."""
    nodes = [node.replace(**changes_by_id.get(node.id, {})) for node in trip.network.nodes]
    return trip.replace(network=trip.network.replace(nodes=nodes))


def long_haul(names=WORLD_NAMES):
    """From Portugal to Russia, with a stop at a station of each name."""
    ids = ["S", *(f"n{index}" for index in range(len(names))), "D"]
    places = [
        {"lat": 39 + 16.5 * share + 0.5 * (index % 2), "lon": -8 + 45 * share**1.3}
        for index, share in enumerate(step / (len(ids) - 1) for step in range(len(ids)))
    ]
    nodes = [
        {"id": "S", "name": "Évora", **places[0]},
        *(
            station(node, 150, 0.45, name=name, wait_h=0.1, **place)
            for node, name, place in zip(ids[1:], names, places[1:], strict=False)
        ),
        {"id": "D", "name": "Подольск", **places[-1]},
    ]
    links = [link(a, b, 200) for a, b in pairwise(ids)]
    trip = make_trip(nodes, links, reserve_soc=0.1, departure="2027-07-01T08:30")
    return alone(trip, drive(trip, ids, **dict.fromkeys(ids[1:-1], 0.9)))
