"""What the scripts of the paper's figures share."""

import sys
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from blazhko.arrays import Floats
from blazhko.plots.colours import RED
from blazhko.plots.style import save, styled

Arrays = Mapping[str, np.ndarray]
# The journal's full text width, in inches.
WIDTH = 7.1


def draw_from_arguments(draw: Callable[[Arrays], Figure]) -> None:
    """The command line holds the computed arrays, then the files to write."""
    computed, *outputs = map(Path, sys.argv[1:])
    with styled(), np.load(computed) as arrays:
        figure = draw(arrays)
        for path in outputs:
            save(figure, path)


def estimate_with_band(
    axis: Axes,
    time: Floats,
    value: Floats,
    band: tuple[Floats, Floats],
    other: Floats | None,
    width: float = 0.8,
) -> None:
    """The estimate in black, its band dashed, and what it is compared with in red."""
    axis.plot(time, value, color="black", lw=width)
    axis.plot(time, np.transpose(band), color="black", lw=0.6 * width, ls="--")
    if other is not None:
        axis.plot(time, other, color=RED, lw=width)


def legend_above(figure: Figure, axis: Axes, estimate: str, band: str, other: str) -> None:
    """For an axis that `estimate_with_band` has drawn on last."""
    lines = axis.get_lines()
    figure.legend(
        [lines[-4], lines[-3], lines[-1]], [estimate, band, other], loc="outside upper center", ncols=3
    )


def weight_symbol(curve: int) -> str:
    """The paper's name for row `curve` of trend, cos 1, sin 1, …"""
    return f"$g_{{{2 - curve % 2},{(curve + 1) // 2}}}$" if curve else "$m$"
