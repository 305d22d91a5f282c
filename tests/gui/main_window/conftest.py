import pytest

from evplanner.files.trip_file import save_trip
from evplanner.gui import file_actions
from evplanner.gui.file_actions.reading import FileContent
from evplanner.gui.main_window import MainWindow
from tests.support import segment_trip


@pytest.fixture
def trip_path(tmp_path):
    path = tmp_path / "holiday.json"
    save_trip(segment_trip(), path)
    return path


@pytest.fixture
def window(qtbot, trip_path):
    """A window with its documents and no other area, which is far quicker to build."""
    main_window = MainWindow(segment_trip())
    file_actions.install(main_window).show(FileContent(segment_trip(), trip_path))
    qtbot.addWidget(
        main_window, before_close_func=lambda _: setattr(main_window, "may_discard", lambda: True)
    )
    with qtbot.waitActive(main_window):
        main_window.show()
        main_window.activateWindow()
    return main_window


@pytest.fixture
def whole_window(open_window, trip_path):
    """The whole window, on a trip that has a file."""
    return open_window(segment_trip(), trip_path, solved=False)
