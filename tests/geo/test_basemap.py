import numpy as np
import pytest
from matplotlib.path import Path

from evplanner.geo import basemap, map_files
from evplanner.geo.basemap import Box
from evplanner.model.errors import PlannerError


def is_inside(rings, lat, lon):
    return sum(Path(ring).contains_point((lat, lon)) for ring in rings) % 2 == 1


@pytest.mark.parametrize("half_degrees", [0.001, 0.3, 5, 40])
@pytest.mark.parametrize(
    ("lat", "lon", "land"),
    [(48.86, 2.35, True), (55.0, 3.0, False), (67.0, -177.5, True), (42.0, 51.0, False)],
    ids=["Paris", "North Sea", "beyond the date line", "Caspian Sea"],
)
def test_rings_cut_to_a_box_enclose_the_land(lat, lon, land, half_degrees):
    box = Box(lat - half_degrees, lon - half_degrees, lat + half_degrees, lon + half_degrees)
    assert is_inside(basemap.land_in(box), lat, lon) == land


def test_a_box_has_its_lakes_and_borders():
    assert is_inside(basemap.lakes_in(Box(40, -90, 47, -83)), 43.5, -87.0)
    pyrenees, inner_spain = Box(42, -1, 43.5, 2), Box(39, -4, 41, -2)
    assert any((pyrenees.sides(line) == 0).any() for line in basemap.borders_in(pyrenees))
    assert not any((inner_spain.sides(line) == 0).any() for line in basemap.borders_in(inner_spain))


def test_a_large_box_has_the_main_highways_alone():
    ruhr = Box(51, 6, 52, 8)

    def in_the_ruhr(box):
        return sum(ruhr.sides(line)[0] == 0 for line in basemap.highways_in(box))

    assert 0 < in_the_ruhr(Box(35, -15, 65, 30)) < in_the_ruhr(ruhr) / 4


def test_the_map_stays_within_its_size():
    assert sum(path.stat().st_size for path in map_files.FOLDER.iterdir()) <= 20e6


def test_arrays_come_back_from_a_file_and_a_damaged_one_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(map_files, "FOLDER", tmp_path)
    table = {"ends": np.array([[5, -70_000], [-3, 9_000_000]], np.int32), "km": np.array([0.5])}
    content = map_files.archive_of(table)
    (tmp_path / "whole.npz").write_bytes(content)
    (tmp_path / "cut.npz").write_bytes(content[:100])
    np.testing.assert_equal(map_files.read("whole"), table)
    for name in "cut", "absent":
        with pytest.raises(PlannerError, match=f"{name}.npz: is missing or damaged"):
            map_files.read(name)
