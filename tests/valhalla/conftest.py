import pytest

from evplanner.sources.real_roads import valhalla
from tests.gui.conftest import open_window, settle
from tests.valhalla.server import running_valhalla
from tests.valhalla.valley import write_valley

__all__ = ["open_window", "settle"]


@pytest.fixture(scope="session")
def valley_url(tmp_path_factory):
    """The address of a Valhalla that knows the valley."""
    folder = tmp_path_factory.mktemp("valley")
    with running_valhalla(write_valley(folder), folder) as url:
        yield url


@pytest.fixture(autouse=True)
def quick_requests(monkeypatch):
    """The tests' own servers need no pause between requests."""
    monkeypatch.setattr(valhalla, "SPACING_S", 0.0)
    monkeypatch.setenv("no_proxy", "*")
