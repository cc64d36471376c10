"""Rows of panels under a headline, at fixed places: to measure every label would take as long as to draw."""

import io
import re
import textwrap
from collections.abc import Callable

from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from blazhko.plots.headline import Row, main_numbers, title

Panel = Callable[[Axes], None]

# In inches. The report shows a sheet 600 pixels wide on a laptop, where a point must make 1.3 pixels.
WIDTH, ROW_HEIGHT, LINE_HEIGHT, TITLE_HEIGHT = 6.2, 1.8, 0.157, 0.21
# Each panel has margins for its own labels.
LEFT, RIGHT, ABOVE, BELOW = 0.64, 0.05, 0.23, 0.35
TICK_ROOM = 0.45
PAGE_LEFT, PAGE_RIGHT, PAGE_TOP = 0.08, 0.1, 0.05
# A word of capitals is wider than the average, so these leave some room.
TITLE_LETTERS, LINE_LETTERS = 58, 98
IN_A_ROW = 2
# A legend may lie on points.
_UNDER_LEGEND = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.5}


class Sheet(Figure):
    def _repr_png_(self) -> bytes:
        """Without this, a notebook shows a figure only if pyplot has been imported."""
        self.savefig(picture := io.BytesIO(), format="png", dpi=130)
        return picture.getvalue()


def lay_out(row: Row, groups: list[list[Panel]]) -> Figure:
    """Each group of panels starts a new row. The panels of a row share its width equally."""
    panels = [group[start : start + IN_A_ROW] for group in groups for start in range(0, len(group), IN_A_ROW)]
    heading = textwrap.wrap(title(row), TITLE_LETTERS)
    lines = [part for line in main_numbers(row) for part in _wrapped(line)]
    under_title = PAGE_TOP + TITLE_HEIGHT * len(heading)
    height = under_title + LINE_HEIGHT * len(lines) + PAGE_TOP + ROW_HEIGHT * len(panels)
    figure = Sheet(figsize=(WIDTH, height))
    for text, top, size, weight in ((heading, PAGE_TOP, 10, "bold"), (lines, under_title, 8, "normal")):
        corner = PAGE_LEFT / WIDTH, 1 - top / height
        figure.text(
            *corner, "\n".join(text), va="top", size=size, weight=weight, linespacing=1.35, parse_math=False
        )
    for from_below, in_row in zip(range(len(panels) - 1, -1, -1), panels, strict=True):
        width = (WIDTH - PAGE_RIGHT) / len(in_row)
        for place, panel in enumerate(in_row):
            left, bottom = place * width + LEFT, from_below * ROW_HEIGHT + BELOW
            size_in_page = (width - LEFT - RIGHT) / WIDTH, (ROW_HEIGHT - ABOVE - BELOW) / height
            panel(axis := _axis(figure, (left / WIDTH, bottom / height, *size_in_page)))
            _letter(axis, width - LEFT - RIGHT)
    return figure


def _wrapped(line: str) -> list[str]:
    """A number stays with its error and its unit."""
    glued = re.sub(r" ± |(?<=\d) (?=(d|mag|mmag|rad)\b)", lambda gap: gap[0].replace(" ", "\xa0"), line)
    return [part.replace("\xa0", " ") for part in textwrap.wrap(glued, LINE_LETTERS)]


def _letter(axis: Axes, width: float) -> None:
    """Titles and legends in the page's sizes. The title starts over the y label, to leave room for a note."""
    axis.set_title(axis.get_title("left"), loc="left", x=-(LEFT - PAGE_LEFT) / width)
    axis.set_title(axis.get_title("right"), loc="right", fontsize=rcParams["legend.fontsize"])
    for text in legend.get_texts() if (legend := axis.get_legend()) else ():
        text.set(fontsize=rcParams["legend.fontsize"], bbox=_UNDER_LEGEND)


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
