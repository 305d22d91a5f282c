"""One sequence of stops under the stop rules: its time and cost, and the edges that lead from it.

For one sequence, time and cost are piecewise linear in the departure charges. An *edge* shifts one
departure up or down until something bends: a profile, a limit, the end of a stay or a price period.
It takes along the next departures where a stop must add just what it does.
"""

import numpy as np

from evplanner.jit import called, inlined
from evplanner.solvers.exact.graph import ChargerGraph, breakpoint_below, top_soc
from evplanner.solvers.exact.records import (
    DESTINATION,
    Record,
    Records,
    record,
)
from evplanner.solvers.exact.stop_rules import (
    StopRules,
    least_charge_soc,
    least_departure_soc,
    period_at,
    profile_at,
    surcharge_at,
)

# One stop of a plan, or one of its ends. The first figures are those of the drive that leaves it,
# `rate` is how fast its departure charge moves along an edge, and `evaluate` fills in the rest.
VISIT = record("charger subpath", "used_soc hours cost soc rate arrival_soc plug_in_h charge_h")
TIGHT = 1e-9  # a rule within this of its limit holds with no room to spare
# Plans keep this far from the start and end of a price period, so that no rounding crosses it.
PERIOD_MARGIN_H = 2e-5


@called
def load_visits(graph: ChargerGraph, rules: StopRules, row: Records, plan: Records) -> int:
    """Write a plan's visits, raising any charge that adds too little. Returns their number."""
    length = 1
    while row[length - 1].charger != DESTINATION:
        length += 1
    for index in range(length):
        departure = row[index]
        plan[index].hours = np.inf  # unless the drive is found in this part of the graph
        plan[index].charger = departure.charger
        plan[index].soc = departure.soc
        for slot in range(graph.first[departure.charger], graph.first[departure.charger + 1]):
            drive = graph.drives[slot]
            if drive.subpath == departure.subpath and drive.head == row[index + 1].charger:
                set_drive(plan[index], drive)
                break
    keep_least_charges(rules, plan[:length])
    return length


@inlined
def set_drive(visit: Record, drive: Record) -> None:
    visit.subpath = drive.subpath
    visit.used_soc = drive.used_soc
    visit.hours = drive.hours
    visit.cost = drive.cost


@inlined
def keep_least_charges(rules: StopRules, plan: Records) -> None:
    """Raise each departure to what the least charge and the via points demand."""
    plan[0].soc = rules.start_soc
    for index in range(1, len(plan) - 1):
        visit = plan[index]
        arrival_soc = plan[index - 1].soc - plan[index - 1].used_soc
        least_soc = least_departure_soc(rules, visit.subpath)
        visit.soc = max(visit.soc, arrival_soc + rules.min_charge_soc, least_soc)


@inlined
def store_visits(plan: Records, row: Records) -> None:
    for index, departure in enumerate(row):
        is_drive = index < len(plan) - 1
        departure.charger = plan[index].charger if is_drive else DESTINATION
        departure.subpath = plan[index].subpath if is_drive else 0
        departure.soc = plan[index].soc if is_drive else 0.0


@inlined
def copy_visits(source: Records, target: Records) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@called
def evaluate(rules: StopRules, plan: Records) -> tuple[float, float]:
    """A plan's hours and cost, which are infinite if it breaks a rule."""
    hours = 0.0
    cost = 0.0
    soc = rules.start_soc
    for visit in plan:
        charger = visit.charger
        kind = rules.kind[charger]
        visit.arrival_soc = soc
        visit.plug_in_h = hours
        visit.charge_h = 0.0
        is_joined = charger == DESTINATION or visit.hours < np.inf
        if not is_joined or soc < rules.profiles[kind, 0].soc - TIGHT:
            return np.inf, np.inf
        if charger == DESTINATION:
            break
        least = max(
            soc + least_charge_soc(rules, charger), least_departure_soc(rules, visit.subpath)
        )
        if not least - TIGHT <= visit.soc <= top_soc(rules.profiles, kind) + TIGHT:
            return np.inf, np.inf
        arrival_h, arrival_cost = profile_at(rules, charger, soc)
        departure_h, departure_cost = profile_at(rules, charger, visit.soc)
        visit.charge_h = departure_h - arrival_h
        cost += departure_cost - arrival_cost + visit.cost
        cost += surcharge_at(rules, charger, hours) * (visit.soc - soc)
        hours += max(visit.charge_h - rules.free_h[charger], 0.0) + visit.hours
        soc = visit.soc - visit.used_soc
    return hours, cost


@called
def follow_edge(
    rules: StopRules, plan: Records, edge: int, end: Records
) -> tuple[float, float, bool]:
    """Write the far end of an edge of an evaluated plan.

    Each stop has four edges: down or up, and alone or with the stops that are tied to it. Returns
    the end's hours and cost, infinite if there is no such edge, and whether they change evenly.
    """
    stop, kind = divmod(edge, 4)
    sign = 1.0 if kind % 2 else -1.0
    if not _set_rates(rules, plan, stop + 1, sign, kind >= 2):
        return np.inf, np.inf, False
    step = _step_to_bend(rules, plan)
    if step < TIGHT:
        return np.inf, np.inf, False
    hours, cost = _shifted(rules, plan, step, end)
    share = _share_until_stay_ends(rules, plan, end) if hours < np.inf else 1.0
    if share < 1:
        step *= share
        hours, cost = _shifted(rules, plan, step, end)
    share, crosses = _share_within_periods(rules, plan, end) if hours < np.inf else (1.0, False)
    if share < 1:
        hours, cost = _shifted(rules, plan, step * share, end)
    return hours, cost, not crosses


@inlined
def _set_rates(rules: StopRules, plan: Records, first: int, sign: float, with_tied: bool) -> bool:
    """Set how fast each departure moves. False if stops should be taken along, but none is tied."""
    for visit in plan:
        visit.rate = 0.0
    plan[first].rate = sign
    for index in range(first + 1, len(plan) - 1 if with_tied else 0):
        visit = plan[index]
        if visit.soc - visit.arrival_soc <= rules.min_charge_soc + 2 * TIGHT:
            visit.rate = plan[index - 1].rate
        elif abs(visit.charge_h - rules.free_h[visit.charger]) <= TIGHT:
            # The stop is to take as long as before.
            kind = rules.kind[visit.charger]
            arriving = breakpoint_below(rules.profiles, kind, visit.arrival_soc + sign * TIGHT)
            leaving = breakpoint_below(rules.profiles, kind, visit.soc + sign * TIGHT)
            if not leaving.hours_per_soc:
                break
            visit.rate = plan[index - 1].rate * arriving.hours_per_soc / leaving.hours_per_soc
        else:
            break
    return not with_tied or plan[first + 1].rate != 0


@inlined
def _step_to_bend(rules: StopRules, plan: Records) -> float:
    """How far the plan can move at its rates before a profile bends or a limit is reached."""
    step = np.inf
    for index in range(1, len(plan)):
        visit = plan[index]
        kind = rules.kind[visit.charger]
        arrival_rate = plan[index - 1].rate
        if arrival_rate:
            step = min(
                step, _step_to_breakpoint(rules.profiles, kind, visit.arrival_soc, arrival_rate)
            )
        if visit.rate:
            step = min(step, _step_to_breakpoint(rules.profiles, kind, visit.soc, visit.rate))
        if visit.rate < 0:
            step = min(step, (least_departure_soc(rules, visit.subpath) - visit.soc) / visit.rate)
        if visit.charger != DESTINATION and visit.rate < arrival_rate:
            spare_soc = visit.soc - visit.arrival_soc - rules.min_charge_soc
            step = min(step, spare_soc / (arrival_rate - visit.rate))
    return step


@inlined
def _step_to_breakpoint(profiles: Records, kind: int, soc: float, rate: float) -> float:
    """The step to the next breakpoint in the direction of a rate; none at the profile's end."""
    step = np.inf
    for point in profiles[kind]:
        if point.soc < np.inf and abs(point.soc - soc) > TIGHT and (point.soc - soc) * rate > 0:
            step = min(step, (point.soc - soc) / rate)
    return step if step < np.inf else 0.0


@called
def _shifted(rules: StopRules, plan: Records, step: float, end: Records) -> tuple[float, float]:
    copy_visits(plan, end)
    for visit in end:
        visit.soc += visit.rate * step
    return evaluate(rules, end)


@inlined
def _share_until_stay_ends(rules: StopRules, plan: Records, end: Records) -> float:
    """The share of the way to `end` at which some charging first takes just as long as its stay."""
    share = 1.0
    for index in range(1, len(plan) - 1):
        free_h = rules.free_h[plan[index].charger]
        before = plan[index].charge_h - free_h
        after = end[index].charge_h - free_h
        if free_h and before * after < 0 and min(abs(before), abs(after)) > TIGHT:
            share = min(share, before / (before - after))
    return share


@inlined
def _share_within_periods(rules: StopRules, plan: Records, end: Records) -> tuple[float, bool]:
    """The share of the way to `end` that keeps each stop in its price period.

    If a stop is at the very edge of its period, it is the share that takes it just across, and
    the second result is true.
    """
    share = 1.0
    crosses = False
    for index in range(1, len(plan) - 1):
        later_h = end[index].plug_in_h - plan[index].plug_in_h
        spare_h = _hours_left_in_period(rules, plan[index], later_h > 0)
        if abs(later_h) < TIGHT or abs(later_h) <= spare_h - PERIOD_MARGIN_H:
            continue
        at_edge = spare_h < 2 * PERIOD_MARGIN_H
        allowed_h = spare_h + PERIOD_MARGIN_H if at_edge else spare_h - PERIOD_MARGIN_H
        if allowed_h / abs(later_h) < share:
            share = allowed_h / abs(later_h)
        crosses |= at_edge
    return share, crosses


@inlined
def _hours_left_in_period(rules: StopRules, visit: Record, forwards: bool) -> float:
    periods = rules.surcharges[rules.kind[visit.charger]]
    if periods[1].from_h == np.inf:
        return np.inf
    column, hour = period_at(rules, visit.charger, visit.plug_in_h)
    return (
        min(periods[column + 1].from_h, 24.0) - hour if forwards else hour - periods[column].from_h
    )
