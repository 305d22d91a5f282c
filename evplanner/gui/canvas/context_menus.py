"""The context menus of nodes, links and the background."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QMenu

from evplanner.gui.canvas.actions import CanvasActions
from evplanner.gui.canvas.editor import CanvasEditor
from evplanner.gui.canvas.layer import Hit
from evplanner.gui.canvas.mouse import selection_at
from evplanner.gui.text import menu_text
from evplanner.model import edits, formatting, link_edits
from evplanner.model.default_chargers import TYPICAL_PRICES, typical_charger
from evplanner.model.trip import Trip


class ContextMenus(QObject):
    """A menu acts on the whole selection if it was opened on part of it."""

    def __init__(self, editor: CanvasEditor, actions: CanvasActions) -> None:
        super().__init__(editor.canvas)
        self._editor = editor
        self._actions = actions
        self._canvas = editor.canvas
        self._document = editor.document
        self._canvas.installEventFilter(self)

    def open_at(self, pixel: QPointF, hit: Hit) -> None:
        """Show the menu for what lies at a pixel."""
        selection = self._document.selection
        if hit.node not in selection.nodes and hit.link not in selection.links:
            self._document.select(selection_at(hit))
        menu = QMenu(self._canvas)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document.changed.connect(menu.close)
        if hit.node is not None:
            self._for_nodes(menu, hit.node)
        elif hit.link is not None:
            self._for_links(menu, hit, hit.link)
        else:
            self._for_background(menu, hit, pixel)
        menu.addSeparator()
        self._canvas.menu_opening.emit(menu, hit)
        menu.popup(self._canvas.mapToGlobal(pixel.toPoint()))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QContextMenuEvent) or event.reason() == event.Reason.Mouse:
            return False
        canvas = self._canvas
        selection = self._document.selection
        node = min(selection.nodes, default=None)
        link = None if node else min(selection.links, default=None)
        rows = canvas.scene.rows(link or [node])
        x, y = canvas.scene.xy[rows].mean(axis=0) if rows else (canvas.view.x, canvas.view.y)
        place = canvas.scene.coordinates(x, y)
        pixel = canvas.view.pixel(x, y)
        if not canvas.view.rect.contains(pixel):
            pixel = canvas.view.rect.center()
        self.open_at(pixel, Hit(x, y, place.get("lat"), place.get("lon"), node, link))
        return True

    def _for_nodes(self, menu: QMenu, node_id: str) -> None:
        trip = self._document.trip
        ids = self._document.selection.nodes
        actions = self._actions
        if len(ids) == 1:
            menu.addActions([actions.start, actions.end])
            if any(via.node == node_id for via in trip.journey.via):
                drop = partial(edits.set_via, node_id=node_id, via=False)
                self._add(menu, "No Longer Route Th&rough Here", "Remove via point", drop)
            else:
                menu.addAction("Route Th&rough Here", lambda: self._editor.set_role("via", node_id))
        if stations := [each for each in ids if trip.network.node(each).chargers]:
            avoid = not set(stations) <= set(trip.journey.avoid)
            what = "station" if len(stations) == 1 else formatting.count(len(stations), "station")
            text = f"{'' if avoid else 'No Longer '}A&void {what.title()}"
            edit = partial(edits.set_avoided, ids=stations, avoided=avoid)
            self._add(menu, text, f"{'Avoid' if avoid else 'Allow'} {what}", edit)
        menu.addSeparator()
        menu.addAction(actions.edit_in_place if len(ids) == 1 else actions.link)
        if actions.align_menu.isEnabled():
            menu.addAction(actions.align_menu.menuAction())
        chargers = menu.addMenu("Set Ch&arger")
        for power_kw in TYPICAL_PRICES:
            charger = typical_charger(trip.currency, power_kw)
            price = formatting.unit_price(charger.price_per_kwh, trip.currency, "kWh")
            text = menu_text(f"{formatting.power(power_kw)}, assuming {price}")
            edit = partial(edits.change_nodes, ids=ids, chargers=[charger])
            self._add(chargers, text, "Set charger", edit)
        edit = partial(edits.change_nodes, ids=ids, chargers=())
        self._add(chargers, "None: a Plain Place", "Remove chargers", edit)
        menu.addSeparator()
        menu.addActions([actions.cut, actions.copy, actions.duplicate, actions.delete])

    def _for_links(self, menu: QMenu, hit: Hit, key: edits.LinkKey) -> None:
        keys = self._document.selection.links
        editor = self._editor
        links = [self._document.trip.network.link_between[each] for each in keys]
        if not all(link.two_way for link in links):
            both = partial(link_edits.change_links, keys=keys, two_way=True)
            self._add(menu, "Make T&wo-Way", "Make two-way", both)
            menu.addAction("&Reverse", lambda: editor.reverse(keys))
        if any(link.two_way for link in links):
            one = partial(link_edits.change_links, keys=keys, two_way=False)
            self._add(menu, "Make &One-Way", "Make one-way", one)
        menu.addAction("&Split with a New Station", lambda: editor.split(key, (hit.x, hit.y)))
        menu.addSeparator()
        if len(links) == 1 and not self._document.selection.nodes:
            menu.addAction("Type the &Length", self._actions.inline_editor.open_on_selection)
        if not all(link.km_estimated for link in links):
            estimate = partial(link_edits.change_links, keys=keys, km_estimated=True)
            self._add(menu, "&Estimate the Length from the Positions", "Estimate length", estimate)
        menu.addSeparator()
        menu.addAction(self._actions.delete)

    def _for_background(self, menu: QMenu, hit: Hit, pixel: QPointF) -> None:
        editor = self._editor
        actions = self._actions
        point = (hit.x, hit.y)
        menu.addAction("Start &Here", lambda: editor.set_role("origin", point))
        menu.addAction("E&nd Here", lambda: editor.set_role("destination", point))
        menu.addAction("Route Th&rough Here", lambda: editor.set_role("via", point))
        menu.addSeparator()
        menu.addAction("Add a &Station", lambda: editor.add("station", point))
        menu.addAction("Add a P&lace", lambda: editor.add("place", point))
        menu.addAction("&Paste", lambda: actions.clipboard.paste(pixel))
        menu.addSeparator()
        menu.addActions([actions.select_all, actions.fit, actions.fit_route])
        if actions.auto_layout.isEnabled():
            menu.addAction(actions.auto_layout)

    def _add(self, menu: QMenu, text: str, step: str, edit: Callable[[Trip], Trip]) -> None:
        menu.addAction(text, lambda: self._editor.apply(step, edit))
