"""A node or a link in words, for tooltips and screen readers."""

from evplanner.gui.canvas.render_state import RenderState
from evplanner.gui.canvas.station_styles import kwh_price_text, usual_rate, why_unused
from evplanner.model import driving, formatting
from evplanner.model.charging import usable_chargers
from evplanner.model.edits import LinkKey
from evplanner.model.network import Charger, Node
from evplanner.model.trip import Trip

MAX_CHARGER_LINES = 6


def describe_node(state: RenderState, node_id: str) -> list[str]:
    """Lines about a node, the name first."""
    scene = state.scene
    trip = state.scene.trip
    node = trip.network.node(node_id)
    row = trip.network.index_of[node_id]
    lines = [node.label, node.operator, node.address]
    lines += [_charger(trip, node, charger) for charger in node.chargers[:MAX_CHARGER_LINES]]
    if node.stalls:
        lines.append(formatting.count(node.stalls, "stall"))
    if node.opening_hours:
        lines.append(f"Hours: {node.opening_hours}")
    if node.wait_h:
        lines.append(f"Wait {formatting.duration(node.wait_h)}")
    if node.detour_km:
        lines.append(f"Detour {formatting.distance(node.detour_km, state.miles)}")
    if node.illustrative:
        lines.append("Illustrative, not a real station")
    if node.chargers and not usable_chargers(trip, node):
        lines.append(f"Not used: {why_unused(trip, node)}")
    if scene.unplaced[row]:
        lines.append("Has no coordinates: shown where the layout put it")
    if state.out_of_reach[row]:
        lines.append("Out of the car's reach")
    stops = state.chosen[1].stops if state.chosen and not state.stale else ()
    lines += [
        f"Stop {number}: {formatting.percent(stop.arrival_soc)} "
        f"to {formatting.percent(stop.departure_soc)}"
        f" in {formatting.duration(stop.charge_h)}, {formatting.money(stop.cost, trip.currency)}"
        for number, stop in enumerate(stops, start=1)
        if stop.node == node_id
    ]
    return [line for line in lines if line]


def describe_link(state: RenderState, key: LinkKey) -> list[str]:
    """Lines about a link, its ends first."""
    trip = state.scene.trip
    link = trip.network.link_between[key]
    (start, end) = map(trip.network.node, key)
    time = formatting.duration(link.drive_h(driving.cruising_speeds(trip)[0]))
    lines = [
        f"{start.label} {'↔' if link.two_way else '→'} {end.label}",
        f"{formatting.distance(link.km, state.miles)} · {time}",
    ]
    if link.toll:
        lines.append(f"Toll {formatting.money(link.toll, trip.currency)}")
    if link.km_estimated:
        lines.append("Estimated from the positions: double-click to type the length")
    return lines


def _charger(trip: Trip, node: Node, charger: Charger) -> str:
    rate = usual_rate(trip, node, charger)
    per_kwh = kwh_price_text(rate, trip.currency)
    prices = [f"{per_kwh}/kWh"] if per_kwh else []
    for amount, unit in (rate.price_per_minute, "min"), (rate.session_fee, "stop"):
        if amount:
            prices.append(formatting.unit_price(amount, trip.currency, unit))
    power = formatting.power(charger.power_kw) + (" AC" if charger.ac else "")
    return (
        f"{power}{' (assumed)' if charger.power_assumed else ''} · "
        f"{' + '.join(prices) or 'free'}{' (assumed)' if rate.assumed else ''}"
        f"{f' · {rate.name}' if rate.name else ''}"
    )
