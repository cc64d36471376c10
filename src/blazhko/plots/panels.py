"""One panel as a figure of its own, at the width of a journal's column."""

import textwrap
from collections.abc import Callable
from functools import partial

from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from blazhko.errors import InputError, SettingsError
from blazhko.plots.derived import bands, cycle, cycle_quantities, doubling, loop, side_peaks
from blazhko.plots.panel_names import PANELS
from blazhko.plots.sheet.layout import Sheet
from blazhko.plots.sheet.modulation import over_time, periodogram
from blazhko.plots.sheet.pulsation import folded, light_curve
from blazhko.plots.sheet.residuals import peaks, residuals
from blazhko.plots.sheet.timing import oc_diagram
from blazhko.plots.sheet.view import StarView

# In inches. The lettering keeps its size at any width.
COLUMN_WIDTH, HEIGHT, CYCLE_ROW_HEIGHT = 3.35, 2.6, 0.85
WIDTHS, LETTERS_PER_INCH = (2.0, 20.0), 11
# What draws each, and the table without whose rows it cannot.
_DRAWN: dict[str, tuple[Callable[[Axes, StarView], None] | None, str]] = {
    "light_curve": (light_curve, "fit"),
    "folded": (folded, "fit"),
    "bands": (bands, "fit"),
    "periodogram": (periodogram, "modulation_spectrum"),
    "amplitude": (partial(over_time, quantity="amplitude"), "oc"),
    "phase": (partial(over_time, quantity="phase"), "oc"),
    "oc": (oc_diagram, "maxima"),
    "side_peaks": (side_peaks, "side_peaks"),
    "cycle": (None, "blazhko_cycle"),
    "loop": (loop, "blazhko_cycle"),
    "doubling": (doubling, "doubling"),
    "spectrum": (peaks, "frequencies"),
    "residuals": (residuals, "fit"),
}


def draw_panel(view: StarView, name: str, width: float | None, title: str | None) -> Figure:
    """Without a `title` it has the star's name, over what the sheet calls the panel."""
    if name not in PANELS:
        raise SettingsError(f"there is no panel {name!r}; there are {', '.join(PANELS)}")
    if width is not None and not WIDTHS[0] <= width <= WIDTHS[1]:
        raise SettingsError(f"the width must be from {WIDTHS[0]:g} to {WIDTHS[1]:g} inches")
    draw, table = _DRAWN[name]
    _check_rows(view, name, table)
    count = 1 if draw else len(cycle_quantities(view))
    figure = Sheet(figsize=(width or COLUMN_WIDTH, HEIGHT if draw else 0.7 + CYCLE_ROW_HEIGHT * count))
    axes = list(figure.subplots(count, sharex=True, squeeze=False)[:, 0])
    if draw:
        draw(axes[0], view)
    else:
        cycle(axes, view)
    for axis in axes:
        # Ticks are made when the figure is drawn, which in a notebook is outside our style.
        axis.tick_params(labelsize=rcParams["xtick.labelsize"], width=rcParams["xtick.major.width"])
        axis.set_title(axis.get_title("left") if title is None else "", loc="left", size=7)
        axis.set_title(axis.get_title("right") if title is None else "", loc="right", size=7)
        for text in legend.get_texts() if (legend := axis.get_legend()) else ():
            text.set_fontsize(rcParams["legend.fontsize"])
    if heading := view.row["star"] if title is None else title:
        lines = textwrap.fill(heading, int(LETTERS_PER_INCH * figure.get_figwidth()))
        figure.suptitle(lines, size=9, parse_math=False)
    return figure


def _check_rows(view: StarView, panel: str, table: str) -> None:
    if table not in view.tables:
        cause = f"it needs {table}.parquet; if an older release wrote these tables, analyse the star again"
    elif table == "maxima" and not view.row["timing"]:
        cause = "the data cannot give the star's timing"
    elif len(view.tables[table]):
        return
    elif table == "doubling":
        cause = "the star shows no period doubling, or its data are too sparse to follow that"
    else:
        cause = view.row["shape_reason" if table in ("side_peaks", "blazhko_cycle") else "verdict_reason"]
    raise InputError(f"there is no panel {panel}: {cause or f'{table} has no rows'}", "no_data")
