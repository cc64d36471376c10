"""The density of an AR(2) process from block-sampled data, raw and smoothed."""

import numpy as np
from matplotlib.figure import Figure

from blazhko.plots.colours import RED
from blazhko.plots.paper import WIDTH, Arrays, draw_from_arguments


def draw(data: Arrays) -> Figure:
    figure = Figure(figsize=(WIDTH, 2.7))
    angular = 2 * np.pi * data["frequency"][1:]
    axes = figure.subplots(1, 2, sharey=True)
    for axis, key, label in zip(
        axes, ("raw", "smooth"), (r"estimate $\hat P$", r"smoothed $\tilde P$"), strict=True
    ):
        axis.plot(angular, data[key][1:], color="black", label=label)
        axis.plot(angular, data["truth"][1:], color=RED, label="true density $P$")
        axis.set_xlabel(r"Angular frequency $\lambda$ (rad per unit of time)")
        axis.legend()
    axes[0].set_ylabel("Spectral density (arbitrary units)")
    return figure


draw_from_arguments(draw)
