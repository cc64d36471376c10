"""The simulated Blazhko star: its light curve, residuals, trend and amplitudes."""

from matplotlib.figure import Figure

from blazhko.plots.colours import GREY
from blazhko.plots.paper import (
    WIDTH,
    Arrays,
    draw_from_arguments,
    estimate_with_band,
    legend_above,
    weight_symbol,
)


def draw(data: Arrays) -> Figure:
    figure = Figure(figsize=(WIDTH, 8))
    axes = figure.subplot_mosaic("00;rr;11;23;45;67;89", sharex=True, height_ratios=[2.2, 1, 1, 1, 1, 1, 1])
    time, value, reach = data["time"], data["value"], 1.96 * data["error"]
    axes["0"].plot(time, data["y"], ".", color=GREY, ms=3, mew=0)
    axes["r"].plot(time, data["y"] - value[0], ".", color=GREY, ms=3, mew=0)
    axes["r"].set(ylabel="Residual (mag)", yinverted=True)
    for row in range(len(value)):
        axis, band = axes[str(row)], (value[row] - reach[row], value[row] + reach[row])
        estimate_with_band(axis, time, value[row], band, data["truth"][row], 0.8 if row else 0.3)
        # Brighter is up for the light curve and the trend; the others are signed weights.
        axis.set(ylabel=f"{weight_symbol(row - 1) if row else 'Brightness'} (mag)", yinverted=row < 2)
    axes["1"].tick_params(labelbottom=True)
    figure.supxlabel("Time (d)", fontsize="medium")
    legend_above(figure, axis, "estimate", "parametric 95% band", "truth")
    return figure


draw_from_arguments(draw)
