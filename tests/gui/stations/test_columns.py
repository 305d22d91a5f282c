"""Giving a meaning to the columns that the import could not read."""

from tests.gui.stations.test_dialogs import dialogs, window  # noqa: F401 (fixtures)
from tests.sources.importing import written


def test_an_unread_column_comes_first_and_can_be_assigned(dialogs, tmp_path, qtbot):  # noqa: F811
    path = written(tmp_path, "name;lat;lon;<i>Nopeus</i>\nMill;49,5;8,5;150\n")
    dialog = dialogs.open("Import Stations or Links", path)
    assert dialog.unread_notice.isVisible() and "<i>Nopeus</i>" in dialog.unread_notice.text()
    assert dialog.columns.item(0, 0).text() == "<i>Nopeus</i>"
    dialogs.wait(lambda: "AC (assumed)" in dialog.result_lines.toPlainText())
    qtbot.keyClicks(dialog.columns.cellWidget(0, 1).box, "Pow")
    assert not dialog.unread_notice.isVisible()
    dialogs.wait(lambda: "150 kW DC" in dialog.result_lines.toPlainText())
    assert "Not read" not in dialogs.summary()


def test_each_connector_keeps_its_own_column_of_power(dialogs, tmp_path, qtbot):  # noqa: F811
    text = "lat;lon;plug 1;kW 1;plug 2;juice 2\n49,5;8,5;Type 2;22;CCS;120\n"
    dialog = dialogs.open("Import Stations or Links", written(tmp_path, text))
    qtbot.keyClicks(dialog.columns.meanings["juice2"].box, "Pow")
    dialogs.summary()
    [node] = dialogs.finish().values()
    assert [(each.power_kw, each.plugs) for each in node.chargers] == [
        (120, ("ccs2",)),
        (22, ("type2",)),
    ]
