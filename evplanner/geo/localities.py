"""The time zone, country and currency at a position: those of the nearest town."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from evplanner.geo import map_files
from evplanner.geo.points import points_on_globe
from evplanner.geo.towns import towns

if TYPE_CHECKING:
    from scipy.spatial import KDTree


class Locality(NamedTuple):
    """What holds around a position."""

    time_zone: str  # the IANA name
    country_code: str  # ISO 3166, two letters
    currency: str  # ISO 4217


def localities_at(lat: ArrayLike, lon: ArrayLike) -> list[Locality]:
    """The locality of each of many positions, given in degrees.

    Close to a border, the nearest town may lie across it.
    """
    table = towns()
    points = points_on_globe(np.asarray(lat, float), np.asarray(lon, float))
    _, nearest = _town_tree().query(points)
    zones = [table.time_zone_names[zone] for zone in table.time_zone[nearest].tolist()]
    regions = [table.regions[region] for region in table.region[nearest].tolist()]
    return [
        Locality(zone, region.country_code, region.currency)
        for zone, region in zip(zones, regions, strict=True)
    ]


@map_files.once
def _town_tree() -> "KDTree":
    from scipy.spatial import KDTree

    # Unbalanced, it is built sooner.
    return KDTree(points_on_globe(*towns().points.T), balanced_tree=False, compact_nodes=False)
