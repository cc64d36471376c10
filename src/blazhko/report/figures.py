"""The report's plots, as Bokeh models. page.js finds their parts by name."""

from dataclasses import asdict
from typing import Any, Literal, NamedTuple

import numpy as np
from bokeh.layouts import gridplot
from bokeh.models import (
    BasicTicker,
    BoxSelectTool,
    CDSView,
    ColumnDataSource,
    CustomJS,
    CustomJSTicker,
    CustomJSTickFormatter,
    DataRange1d,
    GridPlot,
    HoverTool,
    IndexFilter,
    LogAxis,
    NoOverlap,
    NumeralTickFormatter,
    TapTool,
)
from bokeh.plotting import figure

from blazhko.arrays import Floats
from blazhko.plots.colours import BLUE, GREY, RED, VERDICT_COLOURS
from blazhko.report.incidence import Incidence
from blazhko.storage.tables import Table


class Panel(NamedTuple):
    x: str
    y: str
    x_label: str
    y_label: str
    if_empty: str


PANELS = (
    Panel("period", "mean_amplitude", "Period (d)", "Amplitude A₁ (mag)", "No periods"),
    Panel("period", "phi31", "Period (d)", "φ₃₁ (rad)", "No third harmonics"),
    Panel("am_period", "am_depth", "Modulation period (d)", "Depth", "No modulated stars"),
    Panel("longer_period", "period_ratio", "Longer period (d)", "Period ratio", "No double-mode stars"),
)
MARKERS = {"blazhko": "circle", "unresolved": "triangle", "none": "square"}
# Values that differ by more than this factor get a logarithmic axis. The others are angles or have a zero.
LOG_RANGE, MAY_BE_LOG = 10, ("period", "am_period", "am_depth", "longer_period")
# Left to itself, Bokeh gives a logarithmic axis of under two decades evenly spaced numbers.
_LOG_TICKS = """
const { start, end } = cb_data, decades = Math.log10(end / start);
const fine = [1, 1.5, 2, 3, 4, 5, 6, 8];
const digits = decades > 2.5 ? [1] : decades > 1.4 ? [1, 3] : decades > 0.7 ? [1, 2, 5] : fine;
const ticks = [-4, -3, -2, -1, 0, 1, 2, 3, 4].flatMap(power => digits.map(digit => digit * 10 ** power));
const inside = ticks.filter(tick => tick >= start && tick <= end);
return inside.length > 1 ? inside : [0.2, 0.8].map(part => start + part * (end - start));
"""
_RING: dict[str, Any] = {"size": 13, "fill_color": None, "line_color": "black", "line_width": 2}
_AXIS_STYLE = {
    "axis_label_text_font_style": "normal",
    "axis_label_text_font_size": "11px",
    "axis_label_standoff": 2,
    "major_label_text_font_size": "10px",
    "major_label_standoff": 2,
    "major_tick_in": 0,
    "major_tick_out": 3,
    "minor_tick_line_color": None,
}


def population_plots(catalog: Table) -> GridPlot:
    columns = _plotted_columns(catalog)
    verdicts = catalog["modulation"]
    looks = {
        "star": list(catalog["star"]),
        "colour": [VERDICT_COLOURS.get(verdict, GREY) for verdict in verdicts],
        "marker": [MARKERS.get(verdict, "circle") for verdict in verdicts],
    }
    stars = ColumnDataSource({**columns, **looks}, name="stars")
    opened = ColumnDataSource({name: [] for name in columns}, name="opened")
    shown = CDSView(filter=IndexFilter(indices=list(range(len(catalog))), name="shown"))
    plots: list[Any] = [_panel(panel, columns, stars, shown, opened) for panel in PANELS]
    return gridplot(
        plots,
        ncols=len(plots),
        sizing_mode="stretch_both",
        toolbar_location="right",
        toolbar_options={"logo": None},
    )


def incidence_plot(rows: list[Incidence]) -> figure:
    points = [{"depth": row.depth, **asdict(row.share)} for row in rows]
    source = ColumnDataSource({key: [point[key] for point in points] for key in points[0]})
    plot = figure(
        x_axis_type="log",
        y_range=DataRange1d(start=0),
        x_axis_label="Depth",
        y_axis_label="RRab stars at least that deep",
        sizing_mode="stretch_both",
        toolbar_location=None,
        tools="",
    )
    plot.segment("depth", "low", "depth", "high", source=source, color=BLUE, line_width=2)
    plot.scatter("depth", "value", source=source, color=RED, size=7)
    plot.yaxis.formatter = NumeralTickFormatter(format="0%")
    _style(plot)
    return plot


def _plotted_columns(catalog: Table) -> dict[str, Floats]:
    periods = np.array([catalog["period"], catalog["second_period"]])
    columns = {key: catalog[key] for key in ("period", "mean_amplitude", "phi31", "am_period", "am_depth")}
    return columns | {
        "longer_period": periods.max(axis=0),
        "period_ratio": periods.min(axis=0) / periods.max(axis=0),
    }


def _panel(
    panel: Panel,
    columns: dict[str, Floats],
    stars: ColumnDataSource,
    shown: CDSView,
    opened: ColumnDataSource,
) -> figure:
    has_both = np.isfinite(columns[panel.x] + columns[panel.y])
    x_scale, y_scale = (_scale(name, columns[name][has_both]) for name in (panel.x, panel.y))
    plot = figure(
        x_axis_type=x_scale,
        y_axis_type=y_scale,
        x_axis_label=panel.x_label if has_both.any() else panel.if_empty,
        y_axis_label=panel.y_label,
        tools="box_zoom,pan,reset",
        sizing_mode="stretch_both",
        name=panel.y,
    )
    _style(plot)
    size = float(np.clip(80 / np.sqrt(max(has_both.sum(), 1)), 3, 7))
    # The stars that the filter hides stay as a pale background.
    hidden = CDSView(filter=~shown.filter)
    plot.scatter(panel.x, panel.y, source=stars, view=hidden, size=size, color="#e2e2e2", line_width=0)
    dots = plot.scatter(
        panel.x, panel.y, source=stars, view=shown, size=size, color="colour", marker="marker", line_width=0
    )
    # The axes follow the filter, so that a few Cepheids need not squeeze the RR Lyrae stars.
    plot.x_range, plot.y_range = DataRange1d(renderers=[dots]), DataRange1d(renderers=[dots])
    # On a layer of its own, the ring moves without a new drawing of every star.
    plot.scatter(panel.x, panel.y, source=opened, level="overlay", **_RING)
    open_star = CustomJS(
        args={"x": panel.x, "y": panel.y, "plot": plot}, code="report.openNearest(cb_data, x, y, plot)"
    )
    select = BoxSelectTool(renderers=[dots], description="Drag a box to list its stars")
    plot.add_tools(
        select,
        TapTool(renderers=[dots], behavior="inspect", callback=open_star, visible=False),
        HoverTool(renderers=[dots], tooltips="@star", limit=3, visible=False),
    )
    plot.toolbar.active_drag = select
    return plot


def _scale(name: str, values: Floats) -> Literal["log", "linear"]:
    is_wide = values.size and values.max() > LOG_RANGE * values.min()
    return "log" if name in MAY_BE_LOG and is_wide else "linear"


def _style(plot: figure) -> None:
    plot.xaxis.ticker = BasicTicker(desired_num_ticks=4)
    for axis in (*plot.xaxis, *plot.yaxis):
        axis.update(**_AXIS_STYLE)
        if isinstance(axis, LogAxis):
            plain = CustomJSTickFormatter(code="return String(Number(tick.toPrecision(4)))")
            axis.update(
                ticker=CustomJSTicker(major_code=_LOG_TICKS), formatter=plain, major_label_policy=NoOverlap()
            )
    plot.grid.visible = False
