"""The map on the canvas, the search for places, and planning a trip between two towns."""

from evplanner.geo.places import place_at
from evplanner.gui.canvas import Canvas
from evplanner.gui.main_window import MainWindow
from evplanner.gui.maps.map_layer import MapLayer
from evplanner.gui.stations import dialog_context


def install(main_window: MainWindow, canvas: Canvas) -> None:
    """Add this area to the window."""
    layer = MapLayer(canvas)
    planner = main_window.planner
    canvas.add_layer(layer)
    canvas.name_place = lambda lat, lon: place_at(lat, lon).name

    def prefetch_shapes() -> None:
        if planner.front and not planner.busy:
            layer.shapes.prefetch(planner.front)

    planner.front_changed.connect(prefetch_shapes)
    main_window.add_command(
        "new",
        "Plan a &Trip…",
        lambda: plan_a_trip(main_window),
        shortcut="Ctrl+T",
        icon_name="map-marker-path",
        toolbar="trip",
    )


def plan_a_trip(main_window: MainWindow) -> None:
    """Ask for two towns and a car, and open the trip between them."""
    from evplanner.gui.maps.trip_dialog import TripDialog

    TripDialog(main_window, dialog_context(main_window), main_window.theme).open()
