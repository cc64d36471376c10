"""The panels of the light curve itself."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

from blazhko.arrays import Floats
from blazhko.model.design import carriers
from blazhko.plots.colours import BLUE, GREEN, GREY, ORANGE, PINK, RED, SKY
from blazhko.plots.sheet.view import DOTS, StarView, dot_size, some_of, time_label, time_zero
from blazhko.storage.tables import Table

# The fold starts this far before maximum light, in cycles, so that the rising branch is whole.
BEFORE_MAXIMUM = 0.35
# The model's cycles are drawn at these quantiles of what changes. The very ends may rest on one point.
STATES = (0.05, 0.5, 0.95)
BAND_COLOURS = (BLUE, RED, GREEN, PINK, ORANGE, SKY, GREY, "black")
# A few steps keep the picture's palette, and so its file, small.
_LOW_TO_HIGH = LinearSegmentedColormap.from_list("low to high", [SKY, "#b5b5b5", ORANGE], N=7)
_CYCLE = np.linspace(0, 1, 400)


def folded(axis: Axes, view: StarView) -> None:
    """The points without the trend, and over them one cycle of the model: for a changing star, two."""
    model, time = view.model, view.tables["fit"]["time"][view.shown]
    level, mag = _level_and_variation(view)
    title = "Folded on the period" if view.bands is None else "Folded, bands on one scale"
    if np.isfinite(view.row["second_period"]):
        others = np.arange(view.row["n_harmonics"], model.frequencies.size)
        title, mag = "Main mode alone", mag - model.part(time, others)

    state, (least, most) = _changing_quantity(view, time)
    low, middle, high = time[np.argsort(state)[(np.array(STATES) * time.size).astype(int)]]
    start = _CYCLE[_cycle_at(view, middle).argmin()] - BEFORE_MAXIMUM
    phase = ((model.star_time(time) - model.epoch) * model.frequencies[0] - start) % 1 - BEFORE_MAXIMUM

    changes = view.row["modulation"] != "none"
    if changes and view.bands is None:
        axis.scatter(phase, level + mag, c=state, cmap=_LOW_TO_HIGH, s=dot_size(time.size) ** 2 / 3, lw=0)
    else:
        _dots_by_band(axis, view, phase, level + mag)
    cycles = [(low, BLUE, least), (high, RED, most)] if changes else [(middle, "black", "model")]
    lines = [
        axis.plot(_CYCLE - BEFORE_MAXIMUM, level + _cycle_at(view, at, start), color=colour, label=name)[0]
        for at, colour, name in cycles
    ]
    axis.legend(handles=lines, loc="upper right", handlelength=1.2, borderaxespad=0.2)
    axis.set(title=title, xlabel="Pulsation phase", ylabel="Brightness (mag)", yinverted=True)
    axis.set_xlim(-BEFORE_MAXIMUM, 1 - BEFORE_MAXIMUM)


def second_mode(axis: Axes, view: StarView) -> None:
    """The points less all of the model but this mode, and its mean sinusoid."""
    model, time = view.model, view.tables["fit"]["time"][view.shown]
    place = int(np.abs(model.frequencies - 1 / view.row["second_period"]).argmin())
    mag = _level_and_variation(view)[1] - model.part(
        time, np.delete(np.arange(model.frequencies.size), place)
    )
    cos, sin = model.weights_at(time, slice(2 * place + 1, 2 * place + 3)).mean(axis=1)
    _dots_by_band(axis, view, (time - model.epoch) * model.frequencies[place] % 1, mag)
    axis.plot(
        _CYCLE, cos * np.cos(2 * np.pi * _CYCLE) + sin * np.sin(2 * np.pi * _CYCLE), color="black", lw=1.1
    )
    axis.set(
        title="Second mode alone", xlabel="Its phase", ylabel="Change (mag)", yinverted=True, xlim=(0, 1)
    )


def light_curve(axis: Axes, view: StarView) -> None:
    fit = view.tables["fit"]
    _dots_by_band(axis, view, fit["time"][view.shown] - view.time_zero, fit["mag"][view.shown])
    axis.set(title="As observed", xlabel=view.time_label, ylabel="Brightness (mag)", yinverted=True)
    if view.bands is not None:
        _band_legend(axis)


def three_cycles(axis: Axes, view: StarView) -> None:
    assert view.zoom is not None
    fit, (time, model) = view.tables["fit"], view.zoom
    inside = some_of(np.flatnonzero((fit["time"] >= time[0]) & (fit["time"] <= time[-1])))
    axis.plot(fit["time"][inside] - time[0], fit["mag"][inside], color=GREY, ms=dot_size(inside.size), **DOTS)
    axis.plot(time - time[0], model, color="black", lw=0.7)
    label = f"Days from {time[0] - view.time_zero:.2f}"
    axis.set(title="Three cycles", xlabel=label, ylabel="Brightness (mag)", yinverted=True)


def unanalysed(axis: Axes, lightcurve: Table) -> None:
    some, zero = some_of(np.arange(len(lightcurve))), time_zero(lightcurve["time"])
    axis.plot(
        lightcurve["time"][some] - zero, lightcurve["mag"][some], color=GREY, ms=dot_size(some.size), **DOTS
    )
    axis.set(title="As observed", xlabel=time_label(zero, None), ylabel="Brightness (mag)", yinverted=True)


def _level_and_variation(view: StarView) -> tuple[float, Floats]:
    fit = view.tables["fit"]
    trend = fit["trend"][view.shown]
    # Format 1 stored no trend, as it was all in the model.
    if np.isnan(trend).any():
        trend = view.model.weights_at(fit["time"][view.shown], slice(1))[0]
    return float(trend.mean()), fit["mag_corrected"][view.shown] - trend


def _cycle_at(view: StarView, time: float, start: float = 0.0) -> Floats:
    """The harmonics as they are at that time, over one cycle from the phase `start`, without the delay."""
    n_harmonics = view.row["n_harmonics"]
    weights = replace(view.model, delay=None).weights_at(np.array([time]), slice(1, 2 * n_harmonics + 1))[
        :, 0
    ]
    return weights @ carriers(start + _CYCLE, np.arange(1.0, n_harmonics + 1))[1:]


def _changing_quantity(view: StarView, time: Floats) -> tuple[Floats, tuple[str, str]]:
    """What changes most at each point, with names for the cycles where it is least and greatest."""
    row, (cos, sin) = view.row, replace(view.model, delay=None).weights_at(time, slice(1, 3))
    is_phase_only = row["modulation"] == "blazhko" and np.isnan(row["am_period"])
    if is_phase_only or (row["modulation"] != "blazhko" and row["phase_change"] > row["amplitude_change"]):
        order, phase = np.argsort(time), np.empty(time.size)
        phase[order] = np.unwrap(np.arctan2(cos, sin)[order])
        return phase, ("behind", "ahead")
    return np.hypot(cos, sin), ("weak", "strong")


def _dots_by_band(axis: Axes, view: StarView, x: Floats, y: Floats) -> None:
    size = dot_size(x.size)
    if view.bands is None:
        axis.plot(x, y, color=GREY, ms=size, **DOTS)
        return
    for number, band in enumerate(np.unique(view.bands)):
        inside, colour = view.bands == band, BAND_COLOURS[number % len(BAND_COLOURS)]
        axis.plot(x[inside], y[inside], color=colour, ms=0.7 * size, label=band, **DOTS)


def _band_legend(axis: Axes) -> None:
    faint, bright = axis.get_ylim()
    axis.set_ylim(faint, bright - 0.2 * (faint - bright))
    lines = axis.get_lines()[: len(BAND_COLOURS)]
    # The names are the user's, in which a $ is no formula.
    names = [str(line.get_label())[:8].replace("$", r"\$") for line in lines]
    axis.legend(
        lines,
        names,
        loc="upper left",
        ncols=len(lines),
        handlelength=0.5,
        handletextpad=0.3,
        columnspacing=0.8,
        borderaxespad=0.1,
    )
