"""The panels behind the verdict."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, NullLocator, StrMethodFormatter

from blazhko.arrays import Bools, Floats
from blazhko.plots.colours import BLUE, GREEN, GREY, RED
from blazhko.plots.sheet.series import Series, waves_of
from blazhko.plots.sheet.view import DOTS, StarView, dot_size

# Phases that change by less than this are given in milliradians.
SMALL_PHASE = 0.05
_COLOURS = {"amplitude": BLUE, "phase": GREEN, "shape": BLUE}
_MEANS: dict[str, Any] = {"fmt": "o", "color": "black", "ms": 2.5, "elinewidth": 0.7}


def periodogram(axis: Axes, view: StarView) -> None:
    """Each quantity in units of its own threshold, so that one line serves for all."""
    spectrum, highest = view.tables["modulation_spectrum"], 1.0
    for quantity in dict.fromkeys(spectrum["quantity"]):
        own = np.array(spectrum["quantity"]) == quantity
        height = spectrum["power"][own] / spectrum["threshold"][own]
        axis.plot(1 / spectrum["frequency"][own], height, color=_COLOURS[quantity], lw=0.7, label=quantity)
        highest = max(highest, height.max())
    axis.axhline(1, color=RED, ls="--", lw=0.8, label="threshold")
    shortest, longest = 1 / spectrum["frequency"].max(), 1 / spectrum["frequency"].min()
    too_long = view.row["baseline"] / view.tables["oc"].meta["settings"]["modulation"]["min_cycles"]
    if too_long < 0.95 * longest:
        axis.axvspan(too_long, longest, color="#eeeeee", lw=0, zorder=0)
    # On a scale of square roots, a peak of a hundred thresholds leaves the threshold in sight.
    axis.set_yscale("function", functions=(lambda y: np.sqrt(np.abs(y)), np.square))
    axis.set(xscale="log", xlim=(shortest / 1.05, 1.05 * longest), ylim=(0, 1.75 * highest))
    axis.set(title="Modulation periodogram", xlabel="Modulation period (d)", ylabel="Power / threshold")
    periods = view.tables["modulation"]["period"]
    axis.plot(periods, np.full(periods.size, 1.15 * highest), "v", color="black", ms=3.5)
    axis.legend(
        loc="upper center",
        ncols=3,
        handlelength=1,
        handletextpad=0.3,
        columnspacing=0.6,
        borderaxespad=0,
        fontsize=6.5,
    )
    plain_log_ticks(axis, shortest, longest)
    axis.yaxis.set(
        major_locator=FixedLocator(_power_ticks(highest)), major_formatter=StrMethodFormatter("{x:g}")
    )


def on_modulation_cycle(axis: Axes, view: StarView, quantity: str) -> None:
    """Over one and a half cycles, with the catalog's sinusoid. Both quantities count from the same time."""
    own, primary = waves_of(view.tables, view.row, quantity), view.tables["modulation"].rows()[0]
    period, zero = own[0].period if own else primary["period"], primary["t_max"]
    series = Series.of(view.tables, quantity).without(own[1:]).without_slow_change(period)
    cycle = replace(series, time=(series.time - zero) / period % 1)
    means, clear = cycle.by_cycle(), _is_clear(cycle)
    scale, unit = _phase_unit(cycle.value) if quantity == "phase" else (100 / view.row["mean_amplitude"], "%")
    for shift in (-1, 0, 1):
        if view.is_continuous:
            axis.plot(
                cycle.time[clear] + shift,
                scale * cycle.value[clear],
                color=GREY,
                ms=0.6 * dot_size(clear.size),
                **DOTS,
            )
        axis.errorbar(means.time + shift, scale * means.value, scale * means.error, **_MEANS)
    fine = np.linspace(-0.25, 1.25, 200)
    if own:
        axis.plot(fine, scale * own[0].at(zero + period * fine), color=RED)
    name = quantity.capitalize()
    axis.set(title=f"{name} folded on {period:.4g} d", xlabel="Modulation phase", ylabel=f"Change ({unit})")
    axis.set(xlim=(-0.25, 1.25), xticks=[0, 0.5, 1])


def over_time(axis: Axes, view: StarView, quantity: str) -> None:
    """From the ground, a modulation has too many cycles to be seen here, so this shows what is left of it."""
    series, name = Series.of(view.tables, quantity), quantity.capitalize()
    waves = [] if view.is_continuous else waves_of(view.tables, view.row, quantity)
    level, scale, unit = 0.0, 1.0, "mag"
    if quantity == "phase":
        level = float(np.average(series.value, weights=series.error**-2))
        scale, unit = _phase_unit(series.value)
        minutes = 1440 * view.row["period"] / (2 * np.pi)
        axis.set_title(f"1 rad: {minutes:.0f} min earlier", loc="right", fontsize=6.5)
    if view.is_continuous:
        clear = _is_clear(series)
        axis.plot(
            series.time[clear] - view.time_zero,
            scale * (series.value[clear] - level),
            color=GREY,
            ms=3,
            **DOTS,
        )
    else:
        means = series.without(waves).by_season()
        axis.errorbar(
            means.time - view.time_zero, scale * (means.value - level), scale * means.error, **_MEANS
        )
    if not waves:
        time, value, error = _fitted(view, quantity)
        value, reach = scale * (value - level), scale * 1.96 * error
        axis.fill_between(time, value - reach, value + reach, color=BLUE, alpha=0.25, lw=0)
        axis.plot(time, value, color=BLUE)
    title = f"{name} less the modulation" if waves else f"{name} of the first harmonic"
    axis.set(title=title, xlabel=view.time_label, ylabel=f"{name} ({unit})")
    first, last = view.tables["fit"]["time"][[0, -1]] - view.time_zero
    axis.set_xlim(first - 0.05 * (last - first), last + 0.05 * (last - first))


def loop(axis: Axes, view: StarView) -> None:
    (time, phase, _), (_, amplitude, _) = _fitted(view, "phase"), _fitted(view, "amplitude")
    scale, unit = _phase_unit(phase)
    phase = scale * (phase - np.nanmean(phase))
    axis.plot(phase, amplitude, color=GREY, lw=0.4, zorder=0)
    axis.scatter(phase, amplitude, c=time, s=3, lw=0)
    axis.set(title="Loop, dark to light", xlabel=f"Phase ({unit})", ylabel="Amplitude (mag)")


def plain_log_ticks(axis: Axes, low: float, high: float) -> None:
    """Numbers without exponents on a logarithmic x axis, as many as have room."""
    inches_per_decade = axis.bbox.width / axis.figure.dpi / max(np.log10(high / low), 0.1)
    digits = (1, 2, 5) if inches_per_decade > 1.1 else (1, 3) if inches_per_decade > 0.65 else (1,)
    ticks = [digit * 10.0**power for power in range(-3, 7) for digit in digits]
    axis.xaxis.set(
        major_locator=FixedLocator(ticks),
        minor_locator=NullLocator(),
        major_formatter=StrMethodFormatter("{x:g}"),
    )


def _power_ticks(highest: float) -> list[float]:
    """Round numbers that are far enough apart on a scale of square roots."""
    ticks, least_step = [0.0], 0.15 * np.sqrt(highest)
    for tick in (0.25, *(digit * 10.0**power for power in range(7) for digit in (1, 2, 5))):
        if (
            tick <= 1.3 * highest
            and np.sqrt(tick) - np.sqrt(ticks[-1]) > least_step
            and (tick >= 1 or highest < 4)
        ):
            ticks.append(tick)
    return ticks


def _phase_unit(phase: Floats) -> tuple[float, str]:
    return (1000, "mrad") if np.nanstd(phase) < SMALL_PHASE else (1, "rad")


def _is_clear(series: Series) -> Bools:
    """A bin at the edge of a gap holds only part of a cycle."""
    return series.error <= 2 * np.median(series.error)


def _fitted(view: StarView, quantity: str) -> tuple[Floats, Floats, Floats]:
    """The first harmonic's curve and its error, broken at gaps."""
    curves = view.tables["curves"]
    first = curves["harmonic"] == 1
    # From the ground, a curve broken at every gap would be a row of crumbs.
    is_gap = curves["in_gap"][first] & view.is_continuous
    value, error = (np.where(is_gap, np.nan, curves[key][first]) for key in (quantity, f"{quantity}_err"))
    return curves["time"][first] - view.time_zero, value, error
