"""Chooses among the columns that might give a position."""

from typing import Any

from evplanner.sources.tables import cells, geometry, roles
from evplanner.sources.tables.roles import Role
from evplanner.sources.tables.table import Table


def with_one_position(table: Table, columns: dict[str, Role]) -> dict[str, Role]:
    """The columns, with only one of the ways to give a position."""
    keys = {role.field: key for key, role in columns.items()}
    usable = {field for field, key in keys.items() if table.first_values(key)}
    if usable >= {"lat", "lon"}:
        kept = {keys["lat"]: roles.LAT, keys["lon"]: roles.LON}
    elif "lon_lat" in usable:
        kept = {keys["lon_lat"]: roles.LON_LAT}
    elif "lat_lon" in usable:
        swapped = _longitude_comes_first(table.first_values(keys["lat_lon"]))
        kept = {keys["lat_lon"]: roles.LON_LAT if swapped else roles.LAT_LON}
    elif "lat" not in keys and "x" in keys and "y" in keys:
        if not _in_degrees(table, keys["x"], keys["y"]):
            return {key: role for key, role in columns.items() if role.field != "lon"}
        kept = {keys["x"]: roles.LON, keys["y"]: roles.LAT}
    else:
        kept = {keys[field]: columns[keys[field]] for field in ("lat", "lon") if field in keys}
    positions = ("lat", "lon", "lat_lon", "lon_lat", "x", "y")
    others = {key: role for key, role in columns.items() if role.field not in positions}
    return {key: (others | kept)[key] for key in columns if key in others or key in kept}


def _longitude_comes_first(values: list[Any]) -> bool:
    """Whether pairs of numbers lie near towns only when they are read the other way round."""
    from evplanner.geo.places import place_at  # Few tables need the table of towns.

    def near_towns(pairs: list[tuple[Any, Any]]) -> int:
        points = filter(None, (cells.position(lat, lon) for lat, lon in pairs))
        return sum(bool(place_at(*point).country) for point in points)

    pairs = [geometry.pair(cell) for cell in values[:: len(values) // 10 + 1]]
    return near_towns([(second, first) for first, second in pairs]) > 2 * near_towns(pairs)


def _in_degrees(table: Table, x_key: str, y_key: str) -> bool:
    """Mapping programs call longitude x. Kilometres on a plane are not given to the decimetre."""
    found = [cells.position(row.get(y_key), row.get(x_key)) for row in table.sample]
    points = [point for point in found if point]
    fine = any(round(lat, 3) != lat for lat, _ in points)
    return fine and len(points) >= 0.9 * len(found) and not table.has("shape_type")
