"""The canvas's entries in the window's menus and toolbar."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence

from evplanner.gui.canvas.alignment import ALIGNMENTS
from evplanner.gui.canvas.auto_layout import AutoLayout, can_auto_layout
from evplanner.gui.canvas.camera import ZOOM_STEP, Camera
from evplanner.gui.canvas.clipboard import Clipboard
from evplanner.gui.canvas.editor import CanvasEditor, Role
from evplanner.gui.canvas.finder import Finder
from evplanner.gui.canvas.inline_editor import InlineEditor
from evplanner.gui.canvas.mouse import MouseHandler, Tool
from evplanner.gui.canvas.scene import is_map
from evplanner.gui.main_window import MainWindow

Standard = QKeySequence.StandardKey
# No shortcut is a lone letter while one node is selected: typing renames it.
TOOLS: tuple[tuple[Tool, str, str, str], ...] = (
    ("select", "Select and Move", "Alt+1", "cursor-default-outline"),
    ("station", "Draw Stations", "Alt+2", "ev-station"),
    ("place", "Draw Places", "Alt+3", "map-marker-plus-outline"),
    ("link", "Draw Links", "Alt+4", "vector-line"),
)
NEXT_STATION = QPointF(100, 0)  # pixels from the selected node
MAX_CHAIN_NODES = 100


class CanvasActions(QObject):
    """Makes the actions, and keeps each enabled only while it has something to act on."""

    def __init__(
        self, main_window: MainWindow, editor: CanvasEditor, camera: Camera, mouse: MouseHandler
    ) -> None:
        super().__init__(editor.canvas)
        self._main_window = main_window
        self._editor = editor
        self._camera = camera
        self._mouse = mouse
        self._canvas = editor.canvas
        self._document = main_window.document
        self.clipboard = Clipboard(editor)
        self.inline_editor = InlineEditor(editor)
        self._own: list[QAction] = []
        self._add_edits()
        self._add_tools()
        self._add_views()
        mouse.edit_requested.connect(self.inline_editor.open_on_selection)
        mouse.tool_changed.connect(lambda: self._tools[mouse.tool].setChecked(True))
        self._document.changed.connect(self._enable)
        self._document.selection_changed.connect(self._enable)
        self._canvas.installEventFilter(self)
        self._enable()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # Qt would go on firing the canvas's shortcuts under an open menu, and take its keys.
        if event.type() == QEvent.Type.FocusIn:
            self._canvas.addActions(self._own)
        elif event.type() == QEvent.Type.FocusOut:
            for action in self._own:
                self._canvas.removeAction(action)
        return False

    def _add_edits(self) -> None:
        add = self._on_canvas
        clipboard = self.clipboard
        self.cut = add("clipboard", "Cu&t", clipboard.cut, Standard.Cut)
        self.copy = add("clipboard", "&Copy", clipboard.copy, Standard.Copy)
        add("clipboard", "&Paste", clipboard.paste, Standard.Paste)
        self.duplicate = add("clipboard", "Dupl&icate", clipboard.duplicate, "Ctrl+D")
        self.delete = add("clipboard", "&Delete", self._editor.delete, "Del", "Backspace")
        self.select_all = add("clipboard", "Select &All", self._select_all, Standard.SelectAll)
        add("items", "Add &Station", self._add_station, "Ins", "Ctrl+Shift+N")
        self.link = add("items", "&Link Selected Nodes", self._link_selected, "L")
        box = self.inline_editor.open_on_selection
        self.edit_in_place = add("items", "Rena&me or Edit", box, "F2", "Return", "Enter")
        self.start = add("items", "Start &Here", partial(self._set_role, "origin"), "Home")
        self.end = add("items", "&End Here", partial(self._set_role, "destination"), "End")
        self.align_menu = self._main_window.add_submenu("items", "Ali&gn and Distribute")
        self._alignments = {
            self.align_menu.addAction(each.text, partial(self._editor.align, each)): each
            for each in ALIGNMENTS
        }
        finder = Finder(self._editor, self._camera)
        self._main_window.add_command("find", "&Find…", finder.open, shortcut=Standard.Find)

    def _add_tools(self) -> None:
        group = QActionGroup(self)
        gap = QAction(self)
        gap.setSeparator(True)
        self._main_window.add_to_menu("find", gap)
        self._tools: dict[Tool, QAction] = {}
        for tool, text, key, icon_name in TOOLS:
            select_tool = partial(self._select_tool, tool)
            action = self._main_window.add_command(
                "find", text, select_tool, shortcut=key, icon_name=icon_name, toolbar="tools"
            )
            action.setCheckable(True)
            self._tools[tool] = group.addAction(action)
        self._tools[self._mouse.tool].setChecked(True)

    def _add_views(self) -> None:
        add = self._main_window.add_command
        camera = self._camera
        zoom_in = add("zoom", "Zoom &In", partial(camera.zoom, ZOOM_STEP))
        zoom_in.setShortcuts([QKeySequence("Ctrl++"), QKeySequence("Ctrl+=")])
        add("zoom", "Zoom &Out", partial(camera.zoom, 1 / ZOOM_STEP), shortcut="Ctrl+-")
        self.fit = add(
            "zoom",
            "&Fit to View",
            camera.fit_all,
            shortcut="Ctrl+0",
            icon_name="fit-to-screen-outline",
            toolbar="zoom",
        )
        self.fit_route = add("zoom", "Fit the Rout&e", camera.fit_route, shortcut="Ctrl+9")
        auto_layout = AutoLayout(self._editor, camera)
        self.auto_layout = add("layout", "Automatic &Layout", auto_layout.start, shortcut="Ctrl+L")
        legend = add("layout", "Le&gend", lambda: self._canvas.show_legend(legend.isChecked()))
        legend.setCheckable(True)
        legend.setChecked(self._canvas.legend_shown)

    def _on_canvas(
        self, section: str, text: str, slot: Callable[[], object], *keys: Standard | str
    ) -> QAction:
        action = self._main_window.add_command(section, text, slot)
        action.setShortcuts([QKeySequence(key) for key in keys])
        self._keep_to_canvas(action)
        return action

    def _keep_to_canvas(self, action: QAction) -> None:
        # Tables and fields have their own use for these keys.
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self._own.append(action)

    def _enable(self) -> None:
        selection = self._document.selection
        nodes = len(selection.nodes)
        links = len(selection.links)
        for action in self.cut, self.copy, self.duplicate:
            action.setEnabled(nodes > 0)
        for action in self.start, self.end:
            action.setEnabled(nodes == 1)
        self.delete.setEnabled(bool(selection))
        self.link.setEnabled(2 <= nodes <= MAX_CHAIN_NODES)
        self.edit_in_place.setEnabled(nodes == 1 or (nodes, links) == (0, 1))
        # On the map, positions are facts.
        self.align_menu.setEnabled(nodes >= 2 and not is_map(self._document.trip))
        for action, alignment in self._alignments.items():
            action.setEnabled(self.align_menu.isEnabled() and nodes >= alignment.min_nodes)
        self.auto_layout.setEnabled(can_auto_layout(self._document.trip))

    def _select_tool(self, tool: Tool) -> None:
        self._mouse.use(tool)
        self._canvas.setFocus()

    def _select_all(self) -> None:
        scene = self._canvas.scene
        self._document.select(scene.selection_of(np.ones(len(scene.xy), dtype=bool)))

    def _add_station(self) -> None:
        """Beside the selected node and linked to it, or else in the middle of the view."""
        canvas = self._canvas
        selected = self._document.selection.nodes
        anchor = min(selected) if len(selected) == 1 and not canvas.scene_builder.busy else None
        pixel = canvas.pixel_of(anchor) + NEXT_STATION if anchor else canvas.view.rect.center()
        while canvas.node_row_at(pixel) is not None:
            pixel += QPointF(0, 60)
        linked = canvas.scene.network.roads == "links"
        self._camera.stop_fitting()
        self._editor.add("station", canvas.view.world(pixel), anchor if linked else None)
        self._camera.reveal()

    def _link_selected(self) -> None:
        """In a chain, in the direction in which they spread most."""
        scene = self._canvas.scene
        ids = sorted(self._document.selection.nodes)
        points = scene.xy[scene.rows(ids)]
        order = np.argsort(points[:, np.ptp(points, axis=0).argmax()], kind="stable")
        self._editor.connect(*(ids[index] for index in order))

    def _set_role(self, role: Role) -> None:
        self._editor.set_role(role, min(self._document.selection.nodes))
