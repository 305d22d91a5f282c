from PySide6.QtWidgets import QWidget

from evplanner.gui.results.staggered_repaint import StaggeredRepaint


def test_a_run_of_fronts_starves_no_view(qtbot):
    qtbot.addWidget(window := QWidget())
    views, painted = [QWidget(window) for _ in range(3)], []
    stagger = StaggeredRepaint(window, *views)
    for _ in views:
        stagger.hold()
        assert not any(view.updatesEnabled() for view in views)
        qtbot.waitUntil(lambda: any(view.updatesEnabled() for view in views))
        painted += [view for view in views if view.updatesEnabled()]
    assert set(painted) == set(views)
    qtbot.waitUntil(lambda: all(view.updatesEnabled() for view in views))
