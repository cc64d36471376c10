"""The survey at a glance."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from blazhko.plots.style import VERDICT_COLOURS
from blazhko.storage.tables import Table

_PANELS = (
    ("period", "mean_amplitude", "Period (d)", "First-harmonic amplitude (mag)"),
    ("period", "phi31", "Period (d)", "φ₃₁ (rad)"),
    ("am_period", "am_depth", "Modulation period (d)", "Depth"),
    ("am_depth", "pm_amplitude", "Depth", "Phase swing (rad)"),
)
_MARKERS = {"blazhko": "o", "unresolved": "^", "none": "s"}


def draw_population(catalog: Table) -> Figure:
    figure = Figure(figsize=(11, 2.9))
    verdicts = np.array([verdict or "" for verdict in catalog["modulation"]])
    size = float(np.clip(40 / np.sqrt(len(catalog)), 1.5, 5))
    for axis, (x, y, x_label, y_label) in zip(figure.subplots(1, len(_PANELS)), _PANELS, strict=True):
        for verdict, colour in VERDICT_COLOURS.items():
            these = verdicts == verdict
            label = f"{verdict} ({these.sum()})"
            axis.plot(
                catalog[x][these],
                catalog[y][these],
                _MARKERS[verdict],
                color=colour,
                ms=size,
                mew=0,
                label=label,
            )
        axis.set(xlabel=x_label, ylabel=y_label)
        for name, scale, ticks in ((x, axis.set_xscale, axis.xaxis), (y, axis.set_yscale, axis.yaxis)):
            values = catalog[name][np.isfinite(catalog[name])]
            if name[:3] in ("am_", "pm_") and values.size and values.max() > 100 * values.min():
                scale("log")
                ticks.set(
                    major_formatter=FuncFormatter(lambda value, _: f"{value:g}"),
                    minor_formatter=NullFormatter(),
                )
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper left", ncols=3, fontsize=8)
    return figure
