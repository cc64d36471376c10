"""The report's plots, as Bokeh models without data. scripts/plots.js finds their parts by name."""

from dataclasses import asdict
from typing import Any, Literal, NamedTuple

import numpy as np
from bokeh.embed import json_item
from bokeh.layouts import gridplot
from bokeh.models import (
    BoxSelectTool,
    ColumnDataSource,
    CustomJS,
    CustomJSTicker,
    CustomJSTickFormatter,
    DataRange1d,
    HoverTool,
    LogAxis,
    NoOverlap,
    NumeralTickFormatter,
)
from bokeh.plotting import figure

from blazhko.arrays import Floats
from blazhko.plots.colours import BLUE, GREEN, RED
from blazhko.report.columns import ReportColumns
from blazhko.report.incidence import Incidence


class Panel(NamedTuple):
    title: str
    x: str
    y: str
    x_label: str
    y_label: str


# By the name of their tab. Two fit side by side on a laptop.
PANELS = {
    "Overview": (
        Panel("Pulsation", "period", "mean_amplitude", "Period (d)", "Amplitude A₁ (mag)"),
        Panel("Modulation", "modulation_period", "am_depth", "Modulation period (d)", "Depth"),
    ),
    "Shapes": (
        Panel("Shape", "period", "phi31", "Period (d)", "φ₃₁ (rad)"),
        Panel("Two modes", "longer_period", "period_ratio", "Longer period (d)", "Period ratio"),
    ),
}
TYPE_COLOURS = {"RRab": BLUE, "RRc": RED, "RRd": GREEN, "other": "#555555"}


class Marker(NamedTuple):
    name: str  # Bokeh's
    is_filled: bool
    sign: str  # for the legend


VERDICT_MARKERS = {
    "blazhko": Marker("circle", True, "●"),
    "unresolved": Marker("triangle", True, "▲"),
    "none": Marker("square", False, "□"),
    "untested": Marker("x", False, "×"),
}
# Values that differ by more than this factor get a logarithmic axis. The others are angles or have a zero.
LOG_RANGE = 10
MAY_BE_LOG = ("period", "modulation_period", "am_period", "am_depth", "longer_period")
# Left to itself, Bokeh gives a logarithmic axis of under two decades evenly spaced numbers.
_LOG_TICKS = """
const { start, end } = cb_data, decades = Math.log10(end / start);
const fine = [1, 1.5, 2, 3, 4, 5, 6, 8];
const digits = decades > 2.5 ? [1] : decades > 1.4 ? [1, 3] : decades > 0.7 ? [1, 2, 5] : fine;
const ticks = [-4, -3, -2, -1, 0, 1, 2, 3, 4].flatMap(power => digits.map(digit => digit * 10 ** power));
const inside = ticks.filter(tick => tick >= start && tick <= end);
return inside.length > 1 ? inside : [0.2, 0.8].map(part => start + part * (end - start));
"""
_RING: dict[str, Any] = {"size": 16, "fill_color": None, "line_color": "black", "line_width": 2}
# Bokeh names Helvetica alone, for want of which Firefox takes a serif.
_FONT = "Helvetica, Arial, sans-serif"
_AXIS_STYLE = {
    "axis_label_text_font": _FONT,
    "major_label_text_font": _FONT,
    "axis_label_text_font_style": "normal",
    "axis_label_text_font_size": "12px",
    "axis_label_standoff": 2,
    "major_label_text_font_size": "11px",
    "major_label_standoff": 2,
    "major_tick_in": 0,
    "major_tick_out": 3,
    "minor_tick_line_color": None,
}


def population_tabs(columns: ReportColumns) -> list[dict[str, Any]]:
    tabs = []
    for name, wanted in PANELS.items():
        panels = [panel._replace(x=columns.stand_in(panel.x)) for panel in wanted]
        plots: list[Any] = [_panel(panel, columns) for panel in panels]
        grid = gridplot(
            [plots], sizing_mode="stretch_both", toolbar_location="right", toolbar_options={"logo": None}
        )
        tabs.append({"name": name, "panels": [panel._asdict() for panel in panels], "item": json_item(grid)})
    return tabs


def incidence_plot(rows: list[Incidence]) -> figure:
    points = [
        {"depth": row.depth, "colour": BLUE if row.share.is_useful else "#aaaaaa", **asdict(row.share)}
        for row in rows
    ]
    source = ColumnDataSource({key: [point[key] for point in points] for key in points[0]})
    plot = figure(
        x_axis_type="log",
        y_range=DataRange1d(start=0),
        x_axis_label="Depth of the modulation, at least",
        y_axis_label="Estimated share of RRab stars",
        sizing_mode="stretch_both",
        toolbar_location=None,
        tools="",
    )
    plot.segment("depth", "low", "depth", "high", source=source, color="colour", line_width=2)
    plot.scatter("depth", "value", source=source, color="colour", size=8)
    plot.yaxis.formatter = NumeralTickFormatter(format="0%")
    _style(plot)
    return plot


def _panel(panel: Panel, columns: ReportColumns) -> figure:
    has_both = np.isfinite(columns.values[panel.x] + columns.values[panel.y])
    x_scale, y_scale = (_scale(name, columns.values[name][has_both]) for name in (panel.x, panel.y))
    plot = figure(
        title=panel.title,
        x_axis_type=x_scale,
        y_axis_type=y_scale,
        x_axis_label=panel.x_label,
        y_axis_label=panel.y_label,
        tools="box_zoom,pan,reset",
        sizing_mode="stretch_both",
        name=panel.title,
    )
    plot.title.update(text_font=_FONT, text_font_size="12px", standoff=2)  # type: ignore[union-attr]
    _style(plot)

    def source(part: str, *more: str) -> ColumnDataSource:
        return ColumnDataSource({key: [] for key in ("x", "y", *more)}, name=f"{panel.title} {part}")

    # The axes and the box go by two unseen corners, so the page alone decides what is in sight and listed.
    any_corners = ColumnDataSource({"x": [0.1, 1], "y": [0.1, 1]}, name=f"{panel.title} corners")
    corners = plot.scatter("x", "y", source=any_corners, size=0, alpha=0)
    plot.x_range, plot.y_range = DataRange1d(renderers=[corners]), DataRange1d(renderers=[corners])
    size = float(np.clip(100 / np.sqrt(max(has_both.sum(), 1)), 3, 8))
    plot.scatter("x", "y", source=source("unlisted"), size=size, color="#dddddd", line_color=None)
    listed = source("listed", "star", "colour", "fill", "marker")
    dots = plot.scatter(
        "x", "y", source=listed, size=size, line_color="colour", fill_color="fill", marker="marker"
    )
    # On a layer of its own, the ring moves without a new drawing of every star.
    plot.scatter("x", "y", source=source("opened"), level="overlay", **_RING)

    select = BoxSelectTool(renderers=[corners], description="Drag a box to list its stars")
    plot.add_tools(select, HoverTool(renderers=[dots], tooltips="@star", limit=3, visible=False))
    plot.toolbar.active_drag = select
    plot.js_on_event("tap", CustomJS(code="report.plots.onTap(cb_obj)"))
    plot.js_on_event("selectiongeometry", CustomJS(code="report.plots.onBox(cb_obj)"))
    return plot


def _scale(name: str, values: Floats) -> Literal["log", "linear"]:
    is_wide = values.size and values.max() > LOG_RANGE * values.min()
    return "log" if name in MAY_BE_LOG and is_wide else "linear"


def _style(plot: figure) -> None:
    for axis in (*plot.xaxis, *plot.yaxis):
        axis.update(**_AXIS_STYLE, major_label_policy=NoOverlap())
        if isinstance(axis, LogAxis):
            plain = CustomJSTickFormatter(code="return String(Number(tick.toPrecision(4)))")
            axis.update(ticker=CustomJSTicker(major_code=_LOG_TICKS), formatter=plain)
    plot.grid.visible = False
