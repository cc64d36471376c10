"""V783 Cyg: the trend and every amplitude, beside those of Benkő (2018)."""

from typing import Any

from matplotlib.figure import Figure

from blazhko.plots.paper import (
    WIDTH,
    Arrays,
    draw_from_arguments,
    estimate_with_band,
    legend_above,
    weight_symbol,
)

COLUMNS = 4


def draw(data: Arrays) -> Figure:
    curves, reach, parametric = 1000 * data["curves"], 1960 * data["errors"], 1000 * data["parametric_curves"]
    # The trend takes two places, so that each cosine stands beside its sine.
    places = ["0", *map(str, range(len(curves)))]
    places += ["."] * (-len(places) % COLUMNS)
    figure = Figure(figsize=(WIDTH, 9.3))
    layout: Any = [places[i : i + COLUMNS] for i in range(0, len(places), COLUMNS)]
    axes = figure.subplot_mosaic(layout, sharex=True)
    for row, value in enumerate(curves):
        axis, extra = axes[str(row)], row - len(parametric)
        band = value - reach[row], value + reach[row]
        estimate_with_band(axis, data["curve_time"], value, band, parametric[row] if extra < 0 else None, 0.7)
        symbol = (
            weight_symbol(row)
            if extra < 0
            else f"$g'_{{{1 + extra % 2},{data['extra_orders'][extra // 2]}}}$"
        )
        axis.set_ylabel(symbol, labelpad=1)
        axis.locator_params(nbins=3)
    axes["0"].invert_yaxis()
    axes["0"].tick_params(labelbottom=True)
    figure.align_ylabels()
    figure.supxlabel("Time (BJD − 2454833, d)", fontsize="medium")
    figure.supylabel("Trend and amplitudes (mmag)", fontsize="medium")
    legend_above(figure, axes["0"], "spline model", "parametric 95% band", "Benkő (2018)")
    return figure


draw_from_arguments(draw)
