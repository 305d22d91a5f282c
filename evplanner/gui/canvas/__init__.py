"""The network or map, edited in place, with the chosen route on top.

| to | see |
| --- | --- |
| turn a trip into arrays | `scene`, `offers`, `placing` |
| paint them on any painter | `painting`, with `network_art`, `route_art` and `legend` |
| show them at any size of network | `canvas`, `picture`, `camera` |
| take input | `pointer`, `gestures`, `keyboard`, `commands`, `menus` |
| change the document | `editor`, `clipboard`, `typing_box`, `tidying` |
"""

from evplanner.gui.canvas.camera import Camera
from evplanner.gui.canvas.canvas import Canvas
from evplanner.gui.canvas.commands import Commands
from evplanner.gui.canvas.editor import Editor
from evplanner.gui.canvas.guide import Guide
from evplanner.gui.canvas.hover import Hover
from evplanner.gui.canvas.keyboard import Keyboard
from evplanner.gui.canvas.layer import Layer, Spot
from evplanner.gui.canvas.lettering import Lettering
from evplanner.gui.canvas.menus import Menus
from evplanner.gui.canvas.painting import paint_trip
from evplanner.gui.canvas.pointer import Pointer
from evplanner.gui.canvas.viewport import Viewport
from evplanner.gui.main_window import MainWindow

__all__ = ["Canvas", "Layer", "Lettering", "Spot", "Viewport", "install", "paint_trip"]


def install(main_window: MainWindow) -> Canvas:
    """Add the canvas to the window."""
    canvas = Canvas(main_window)
    editor, camera = Editor(main_window.document, canvas), Camera(main_window, canvas)
    pointer = Pointer(editor, camera, Hover(main_window, canvas))
    Keyboard(editor, camera, pointer)
    Guide(main_window, canvas, pointer)
    menus = Menus(editor, Commands(main_window, editor, camera, pointer))
    pointer.menu_wanted.connect(menus.open_at)
    main_window.centre.insertWidget(0, canvas)
    main_window.centre.setStretchFactor(0, 1)
    canvas.setFocus()
    return canvas
