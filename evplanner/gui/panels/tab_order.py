"""The Tab key's way through widgets that are built late, which Qt would put last of all."""

from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget


def put_after(anchor: QWidget, container: QWidget) -> None:
    """Make Tab lead from `anchor` to the controls within `container`, in their own order."""
    controls = [anchor]
    widget = anchor.nextInFocusChain()
    while widget and widget is not anchor:
        if container.isAncestorOf(widget) and _takes_tab(widget):
            controls.append(widget)
        widget = widget.nextInFocusChain()
    # Qt will not move a control while a popup hands it the focus. And a field that hands it on
    # would stay behind as a short cut to its control, unless that is set up again afterwards.
    proxies = {
        each: proxy
        for each in container.findChildren(QWidget)
        if (proxy := each.focusProxy()) and (each.isWindow() or each.isAncestorOf(proxy))
    }
    for each in proxies:
        each.setFocusProxy(None)  # type: ignore[arg-type]
    for first, second in pairwise(controls):
        QWidget.setTabOrder(first, second)
    for each, proxy in proxies.items():
        each.setFocusProxy(proxy)


def _takes_tab(widget: QWidget) -> bool:
    return bool(widget.focusPolicy() & Qt.FocusPolicy.TabFocus) and not widget.focusProxy()
