"""The network or map, edited in place, with the chosen route on top.

| job | modules |
| --- | --- |
| turn a trip into arrays | `scene`, `station_styles`, `scene_builder` |
| paint them anywhere | `painting`, `link_renderer`, `node_renderer`, `route_renderer` |
| show them at any size of network | `canvas`, `render_cache`, `camera` |
| handle input | `mouse`, `gestures`, `snapping`, `keyboard`, `actions`, `context_menus` |
| change the document | `editor`, `clipboard`, `inline_editor`, `alignment`, `auto_layout` |
"""

from evplanner.gui.canvas.actions import CanvasActions
from evplanner.gui.canvas.camera import Camera
from evplanner.gui.canvas.canvas import Canvas
from evplanner.gui.canvas.context_menus import ContextMenus
from evplanner.gui.canvas.editor import CanvasEditor
from evplanner.gui.canvas.hints import HintLabel
from evplanner.gui.canvas.hover import HoverHandler
from evplanner.gui.canvas.keyboard import KeyHandler
from evplanner.gui.canvas.label_placement import LabelPlacer
from evplanner.gui.canvas.layer import Hit, Layer
from evplanner.gui.canvas.mouse import MouseHandler
from evplanner.gui.canvas.painting import paint_trip
from evplanner.gui.canvas.viewport import Viewport
from evplanner.gui.main_window import MainWindow

__all__ = ["Canvas", "Hit", "LabelPlacer", "Layer", "Viewport", "install", "paint_trip"]


def install(main_window: MainWindow) -> Canvas:
    """Add the canvas to the window."""
    document = main_window.document
    planner = main_window.planner
    canvas = Canvas(document, planner, main_window.preferences, main_window.theme)
    editor = CanvasEditor(document, canvas)
    camera = Camera(document, planner, canvas)
    mouse = MouseHandler(editor, camera, HoverHandler(document, planner, canvas))
    keyboard = KeyHandler(editor, camera, mouse)
    HintLabel(document, main_window.theme, canvas, mouse)
    actions = CanvasActions(main_window, editor, camera, mouse)
    keyboard.typed.connect(actions.inline_editor.open_with_text)
    menus = ContextMenus(editor, actions)
    mouse.menu_requested.connect(menus.open_at)
    main_window.centre.insertWidget(0, canvas)
    main_window.centre.setStretchFactor(0, 1)
    canvas.setFocus()
    return canvas
