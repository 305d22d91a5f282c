"""A page, measured in points from its top left corner."""

from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import Affine2D

from evplanner.files.exports.printing.fonts import Fonts

TEXT = "#1c2530"
MUTED = "#5d6b7a"
GRID = "#dce2e8"
ACCENT = "#1667d9"
WARNING = "#a35c00"
DANGER = "#c62f35"
LINE_SPACING = 1.38
POINTS_PER_INCH = 72


class StyledText(NamedTuple):
    """A text and its style."""

    text: str
    size: float = 8.5
    colour: str = TEXT
    bold: bool = False
    url: str | None = None


class PrintedPage:
    """One page or picture."""

    def __init__(self, width: float, height: float, fonts: Fonts) -> None:
        self.width = width
        self.height = height
        self.fonts = fonts
        self.figure = Figure((width / POINTS_PER_INCH, height / POINTS_PER_INCH))
        flipped = Affine2D().scale(1 / width, -1 / height).translate(0, 1)
        self._points = flipped + self.figure.transFigure

    def wrap(self, width: float, *paragraphs: StyledText) -> list[StyledText]:
        """The paragraphs as lines that fit a width."""
        return [
            styled._replace(text=line)
            for styled in paragraphs
            for line in self.fonts.wrap(styled.text, width, styled.size, styled.bold)
        ]

    def write(self, x: float, y: float, *lines: StyledText, **placing: Any) -> float:
        """Write lines downwards from a point, and return the height that they reach."""
        for styled in lines:
            text, font = self.fonts.fit(styled.text, styled.size, styled.bold)
            self.figure.text(
                x,
                y + styled.size,
                text,
                transform=self._points,
                fontproperties=font,
                color=styled.colour,
                url=styled.url,
                **placing,
            )
            y += styled.size * LINE_SPACING
        return y

    def line(self, x: list[float], y: list[float], **style: Any) -> None:
        """Draw a line, or markers, through points."""
        self.figure.add_artist(Line2D(x, y, transform=self._points, **style))

    def axes(self, x: float, y: float, width: float, height: float) -> Axes:
        """A plot in a box, with a light frame and small ticks."""
        axes = self.figure.add_axes(
            (
                x / self.width,
                1 - (y + height) / self.height,
                width / self.width,
                height / self.height,
            )
        )
        axes.spines[:].set_color(GRID)
        axes.tick_params(length=0, labelsize=7, labelcolor=MUTED)
        return axes


def height_of(lines: list[StyledText]) -> float:
    """The height that lines take."""
    return sum(styled.size * LINE_SPACING for styled in lines)


def draw_badge(axes: Axes, x: float, y: float, number: int) -> None:
    """A stop's number in a disc."""
    axes.plot(
        x, y, "o", ms=12, color=ACCENT, mec="white", mew=0.8, zorder=10 + number, clip_on=False
    )
    axes.text(
        x,
        y,
        str(number),
        size=6,
        weight="bold",
        color="white",
        ha="center",
        va="center_baseline",
        zorder=10.5 + number,
    )
