"""Rows of panels under a headline, at fixed places: to measure every label would take as long as to draw."""

import io
import textwrap
from collections.abc import Callable

from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from blazhko.plots.headline import Row, main_numbers, title

Panel = Callable[[Axes], None]

# In inches. Each panel has margins for its own labels.
WIDTH, ROW_HEIGHT, LINE_HEIGHT, TITLE_HEIGHT = 8.0, 1.95, 0.165, 0.22
LEFT, RIGHT, ABOVE, BELOW = 0.66, 0.06, 0.22, 0.42
TICK_ROOM = 0.45
PAGE_LEFT, PAGE_RIGHT, PAGE_TOP = 0.1, 0.1, 0.08
# A word of capitals is wider than the average, so these leave some room.
TITLE_LETTERS, LINE_LETTERS = 70, 115


class Sheet(Figure):
    def _repr_png_(self) -> bytes:
        """Without this, a notebook shows a figure only if pyplot has been imported."""
        self.savefig(picture := io.BytesIO(), format="png", dpi=110)
        return picture.getvalue()


def lay_out(row: Row, panels: list[list[Panel]]) -> Figure:
    """The panels of a row share its width equally."""
    heading = textwrap.wrap(title(row), TITLE_LETTERS)
    lines = [part for line in main_numbers(row) for part in textwrap.wrap(line, LINE_LETTERS)]
    under_title = PAGE_TOP + TITLE_HEIGHT * len(heading)
    height = under_title + LINE_HEIGHT * len(lines) + PAGE_TOP + ROW_HEIGHT * len(panels)
    figure = Sheet(figsize=(WIDTH, height))
    for text, top, size, weight in ((heading, PAGE_TOP, 11, "bold"), (lines, under_title, 8.5, "normal")):
        corner = PAGE_LEFT / WIDTH, 1 - top / height
        figure.text(
            *corner, "\n".join(text), va="top", size=size, weight=weight, linespacing=1.35, parse_math=False
        )
    for from_below, in_row in zip(range(len(panels) - 1, -1, -1), panels, strict=True):
        width = (WIDTH - PAGE_RIGHT) / len(in_row)
        for place, panel in enumerate(in_row):
            left, bottom = place * width + LEFT, from_below * ROW_HEIGHT + BELOW
            size_in_page = (width - LEFT - RIGHT) / WIDTH, (ROW_HEIGHT - ABOVE - BELOW) / height
            panel(_axis(figure, (left / WIDTH, bottom / height, *size_in_page)))
    return figure


def _axis(figure: Figure, box: tuple[float, float, float, float]) -> Axes:
    axis = figure.add_axes(box)
    # Ticks are made when the figure is drawn, which in a notebook is outside our style.
    axis.tick_params(
        labelsize=rcParams["xtick.labelsize"], width=rcParams["xtick.major.width"], pad=2, length=3
    )
    axis.locator_params(axis="x", nbins=max(3, int(box[2] * WIDTH / TICK_ROOM)), steps=[1, 2, 5, 10])
    axis.locator_params(axis="y", nbins=6, steps=[1, 2, 5, 10])
    axis.xaxis.labelpad = axis.yaxis.labelpad = 2
    return axis
