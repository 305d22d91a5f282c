from PySide6.QtCore import QPointF, QRectF, QSizeF

from evplanner.gui.results.pick_labels import leader_line, place_label


def test_a_name_does_not_stand_over_another_pick():
    own = QPointF(200, 100)
    other = QPointF(235, 104)
    arguments = own, QSizeF(70, 16), QRectF(0, 0, 400, 200), []
    assert place_label(*arguments, [own]).left() > own.x()
    assert place_label(*arguments, [own, other]).right() < own.x()


def test_only_a_name_that_stands_away_gets_a_line_to_its_point():
    point = QPointF(200, 100)
    assert leader_line(QRectF(212, 79, 70, 16), point) is None
    assert leader_line(QRectF(212, 47, 70, 16), point).p2() == QPointF(212, 63)
