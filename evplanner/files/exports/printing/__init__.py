"""The exports that are drawn: the PDF itinerary, and the map and plots as a picture."""

import io
import threading

import matplotlib.style
from matplotlib.backends.backend_pdf import PdfPages

from evplanner.files.exports.itinerary import Itinerary
from evplanner.files.exports.printing.page_layout import itinerary_pages, overview
from evplanner.model import wording

PICTURE_DPI = 160

# Matplotlib's settings and fonts are shared by all threads.
_DRAWING = threading.Lock()


def render(itinerary: Itinerary, kind: str) -> bytes:
    """The content of a "pdf", "png" or "svg" file."""
    content = io.BytesIO()
    with _DRAWING, matplotlib.style.context(["default", {"text.parse_math": False}]):
        if kind == "pdf":
            about = {"Title": wording.title(itinerary.trip), "Creator": "EV Planner"}
            with PdfPages(content, metadata=about) as document:
                for page in itinerary_pages(itinerary):
                    document.savefig(page.figure)
        else:
            overview(itinerary).figure.savefig(content, format=kind, dpi=PICTURE_DPI)
    return content.getvalue()
