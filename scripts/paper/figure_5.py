"""V783 Cyg under both models: fits, residuals, and the residuals' density on two scales."""

import numpy as np
from matplotlib.figure import Figure

from blazhko.plots.colours import RED
from blazhko.plots.paper import WIDTH, Arrays, draw_from_arguments


def draw(data: Arrays) -> Figure:
    figure = Figure(figsize=(WIDTH, 7))
    axes = figure.subplots(4, 2, sharey="row", height_ratios=[1.5, 1, 1, 1])
    # No line is drawn across a long gap.
    gaps = np.flatnonzero(np.diff(data["time"]) > 0.2) + 1
    time, mag = (np.insert(data[key], gaps, np.nan) for key in ("time", "mag"))
    for column, title, fitted, density in zip(
        axes.T, ("Spline model", "Benkő (2018)"), data["fits"], data["densities"], strict=True
    ):
        model, positive = np.insert(fitted, gaps, np.nan), np.where(density > 0, 1e6 * density, np.nan)
        column[0].plot(time, mag, color=RED, lw=0.9, label="data")
        column[0].plot(time, model, color="black", lw=0.3, label="fit")
        column[1].plot(time, 1000 * (mag - model), ".", color="black", ms=2, mew=0)
        column[2].plot(data["frequency"], np.log10(positive), color="black")
        column[3].plot(data["frequency"], np.sqrt(positive), color="black")
        column[0].set_title(title)
        for axis, label in zip(
            column, ["Time (BJD − 2454833, d)"] * 2 + ["Frequency (1/d)"] * 2, strict=True
        ):
            axis.set_xlabel(label)
    labels = (
        "Brightness (mag)",
        "Residual (mmag)",
        r"$\log_{10}$ density (mmag$^2$)",
        r"$\sqrt{\mathrm{density}}$ (mmag)",
    )
    for row, label in enumerate(labels):
        axes[row, 0].set(ylabel=label, yinverted=row < 2)
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return figure


draw_from_arguments(draw)
