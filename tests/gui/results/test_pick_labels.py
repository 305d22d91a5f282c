from PySide6.QtCore import QPointF, QRectF, QSizeF

from evplanner.gui.results.pick_labels import place_label


def test_a_name_does_not_stand_over_another_pick():
    own = QPointF(200, 100)
    other = QPointF(235, 104)
    arguments = own, QSizeF(70, 16), QRectF(0, 0, 400, 200), []
    assert place_label(*arguments, [own]).left() > own.x()
    assert place_label(*arguments, [own, other]).right() < own.x()
