"""The route for navigators and maps: GPX, GeoJSON and Google Maps links."""

import re
from dataclasses import dataclass
from itertools import groupby
from typing import Any
from urllib.parse import urlencode
from xml.etree import ElementTree

from evplanner.files.exports.itinerary import Itinerary
from evplanner.files.exports.route_file import drive_to_dict, stop_to_dict
from evplanner.files.exports.schedule_rows import ScheduleRow
from evplanner.geo.roads import Roads
from evplanner.model import formatting, wording
from evplanner.model.errors import InputError
from evplanner.model.network import Node
from evplanner.model.validation import quoted

# The limits that Google documents for Maps URLs, between a link's origin and its destination.
MAX_WAYPOINTS = 9
MAX_PHONE_BROWSER_WAYPOINTS = 3

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass
class _LinkPart:
    """The places of one Google Maps link."""

    nodes: list[Node]
    avoids_tolls: bool | None = None  # None while none of its drives has a toll to pay or avoid


def first_without_coordinates(itinerary: Itinerary) -> Node | None:
    """The first place of the schedule that has no latitude and longitude, if any."""
    return next((visit.node for visit in itinerary.visits if visit.node.lat is None), None)


def track(itinerary: Itinerary) -> list[tuple[float, float]]:
    """The latitudes and longitudes of the way, along the roads where their shape is known."""
    network = itinerary.trip.network
    roads = Roads(itinerary.trip)
    points = [_place(itinerary.visits[0].node)]
    for leg in itinerary.plan.legs:
        shape = roads.shape(leg.start, leg.end, leg.toll_free)
        points += [(round(lat, 6), round(lon, 6)) for lat, lon in shape.tolist()]
        points.append(_place(network.node(leg.end)))
    return [point for point, _ in groupby(filter(None, points))]


def to_gpx(itinerary: Itinerary) -> str:
    """GPX 1.1: the schedule's places as waypoints and as a route, and the way as a track."""
    require_coordinates(itinerary, "GPX")
    title = wording.title(itinerary.trip)
    root = ElementTree.Element(
        "gpx", version="1.1", creator="EV Planner", xmlns="http://www.topografix.com/GPX/1/1"
    )
    _element(root, "metadata", name=title, desc=_summary(itinerary))
    for row in itinerary.rows:
        _gpx_point(root, "wpt", row)
    route = _element(root, "rte", name=title)
    for row in itinerary.rows:
        _gpx_point(route, "rtept", row)
    segment = _element(_element(root, "trk", name=title), "trkseg")
    for point in track(itinerary):
        _locate(_element(segment, "trkpt"), *point)
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(root, "unicode") + "\n"


def to_geojson(itinerary: Itinerary) -> dict[str, Any]:
    """A feature collection: the way as a line, and each place of the schedule as a point."""
    require_coordinates(itinerary, "GeoJSON")
    trip = itinerary.trip
    plan = itinerary.plan
    line = [[lon, lat] for lat, lon in track(itinerary)]
    totals = {key: getattr(plan, key) for key in ("time_h", "cost", "distance_km")}
    about = {"kind": "route", "name": wording.title(trip), "description": _summary(itinerary)}
    # A line needs two points, even if the car goes nowhere.
    line = line if len(line) > 1 else line * 2
    features = [_feature("LineString", line, about | totals | {"currency": trip.currency})]
    for row, drive in zip(itinerary.rows, itinerary.drives, strict=True):
        visit = row.visit
        fields = {
            "kind": visit.kind,
            "name": visit.node.label,
            "description": "\n".join(filter(None, [*row.details, _drive_here(row)])),
            "drive": drive_to_dict(drive) if row.drive else None,
            **{key: getattr(visit, key) for key in ("arrive_h", "leave_h", "arrival_soc")},
            **(stop_to_dict(itinerary, visit, visit.stop) if visit.stop else {}),
        }
        features.append(_feature("Point", [visit.node.lon, visit.node.lat], fields))
    return {"type": "FeatureCollection", "features": features}


def google_maps_links(
    itinerary: Itinerary, max_waypoints: int = MAX_WAYPOINTS
) -> list[tuple[str, str]]:
    """Names and addresses of directions through every place, each from where the last ends.

    A link avoids tolls on all of its way or on none, so a new one begins where the plan changes.
    """
    require_coordinates(itinerary, "A Google Maps link")
    links = []
    for part in _link_parts(itinerary, max_waypoints):
        places = [f"{node.lat:.6f},{node.lon:.6f}" for node in part.nodes]
        query = {"api": "1", "origin": places[0], "destination": places[-1]}
        waypoints = "|".join(places[1:-1])
        if waypoints:
            query["waypoints"] = waypoints
        query["travelmode"] = "driving"
        avoided = {"ferries": itinerary.trip.journey.avoid_ferries, "tolls": part.avoids_tolls}
        if any(avoided.values()):
            query["avoid"] = ",".join(feature for feature, avoid in avoided.items() if avoid)
        name = f"{wording.inline(part.nodes[0].label)} to {wording.inline(part.nodes[-1].label)}"
        if part.avoids_tolls:
            name += ", avoiding tolls"
        links.append((name, f"https://www.google.com/maps/dir/?{urlencode(query)}"))
    return links


def require_coordinates(itinerary: Itinerary, what: str) -> None:
    """Raise `InputError` unless every place of the schedule has a latitude and longitude."""
    node = first_without_coordinates(itinerary)
    if node:
        lacking = quoted(node.label) if itinerary.trip.network.geographic else "this network"
        raise InputError(
            f"{what} needs coordinates (latitude and longitude), and {lacking} has none. "
            "JSON, CSV, PDF and text work without them."
        )


def _link_parts(itinerary: Itinerary, max_waypoints: int) -> list[_LinkPart]:
    parts = [_LinkPart([itinerary.visits[0].node])]
    for visit, drive in zip(itinerary.visits, itinerary.drives, strict=True):
        part = parts[-1]
        if visit.node == part.nodes[-1]:
            continue
        avoids_tolls = drive.toll_free or itinerary.trip.journey.avoid_tolls
        tolls_matter = avoids_tolls or drive.toll > 0
        differs = tolls_matter and part.avoids_tolls not in (None, avoids_tolls)
        if differs or len(part.nodes) == max_waypoints + 2:
            part = _LinkPart([part.nodes[-1]])
            parts.append(part)
        part.nodes.append(visit.node)
        if tolls_matter:
            part.avoids_tolls = avoids_tolls
    return parts


def _place(node: Node) -> tuple[float, float] | None:
    if node.lat is None or node.lon is None:
        return None
    return round(node.lat, 6), round(node.lon, 6)


def _summary(itinerary: Itinerary) -> str:
    trip = itinerary.trip
    plan = itinerary.plan
    headline = formatting.headline(plan, trip.currency)
    return "\n".join([headline, itinerary.totals, *itinerary.caveats, *itinerary.credits])


def _drive_here(row: ScheduleRow) -> str:
    return row.drive and f"Drive here: {row.drive}"


def _element(parent: ElementTree.Element, tag: str, **texts: str) -> ElementTree.Element:
    element = ElementTree.SubElement(parent, tag)
    for name, text in texts.items():
        ElementTree.SubElement(element, name).text = _NOT_IN_XML.sub(" ", text)
    return element


def _locate(element: ElementTree.Element, lat: float | None, lon: float | None) -> None:
    # GPX's longitudes stop short of +180, and its decimals have no exponent.
    element.attrib.update(lat=f"{lat:.6f}", lon=f"{-180 if lon == 180 else lon:.6f}")


def _gpx_point(parent: ElementTree.Element, tag: str, row: ScheduleRow) -> None:
    description = "\n".join(filter(None, [*row.details, row.cost, _drive_here(row)]))
    point = _element(parent, tag, name=row.heading, desc=description, type=row.visit.kind)
    _locate(point, row.visit.node.lat, row.visit.node.lon)


def _feature(kind: str, coordinates: list[Any], properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
