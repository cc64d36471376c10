"""The two Monte Carlo scenarios: the light curve, the trend and the four amplitudes of each."""

from matplotlib.figure import Figure

from blazhko.plots.paper import (
    WIDTH,
    Arrays,
    draw_from_arguments,
    estimate_with_band,
    legend_above,
    weight_symbol,
)


def draw(data: Arrays) -> Figure:
    figure = Figure(figsize=(WIDTH, 6.2))
    for half, name in zip(
        figure.subfigures(1, 2, squeeze=False)[0], ("sinusoidal", "polynomial"), strict=True
    ):
        axes = half.subplot_mosaic("00;11;23;45", sharex=True)
        time, truth, mean, low, high = (
            data[f"{name}_{key}"] for key in ("time", "truth", "mean", "low", "high")
        )
        for row in range(len(truth)):
            axis = axes[str(row)]
            estimate_with_band(axis, time, mean[row], (low[row], high[row]), truth[row], 0.8 if row else 0.5)
            axis.set_ylabel(weight_symbol(row - 1) if row else r"$\mu$")
        axes["1"].tick_params(labelbottom=True)
        axes["0"].set_title(f"{name.capitalize()} trend and amplitudes")
        half.supxlabel("Time $t$ (all in arbitrary units)", fontsize="medium")
    legend_above(figure, axis, "mean estimate", "2.5% and 97.5% quantiles", "truth")
    return figure


draw_from_arguments(draw)
