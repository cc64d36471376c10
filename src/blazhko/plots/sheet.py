"""One page that shows a star: its fit, its modulation, and what is left."""

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure

from blazhko.arrays import Floats
from blazhko.plots.colours import BLUE, GREEN, GREY, ORANGE, PINK, RED
from blazhko.storage.tables import Table, Tables

MAX_DOTS = 40_000
_KINDS = {"half_integer": RED, "overtone": GREEN, "independent": "black", "combination": PINK}
_DOTS: dict[str, Any] = {"ls": "", "marker": ".", "mew": 0}
_PANELS: list[Any] = [
    ["data", "zoom"],
    ["amplitude", "folded"],
    ["phase", "loop"],
    ["residuals", "selection"],
    ["peaks", "density"],
]
# Fixed, with room for four lines of headline: to measure every label would take as long as the drawing.
_MARGINS = {"left": 0.085, "right": 0.915, "bottom": 0.04, "top": 0.905, "wspace": 0.46, "hspace": 0.43}


# Left to themselves, the panels and their titles are placed by measuring every tick.
@rc_context({"axes.titley": 1, "figure.constrained_layout.use": False})
def draw_sheet(tables: Tables, zoom: tuple[Floats, Floats], spectrum: tuple[Floats, Floats]) -> Figure:
    """`zoom` is the model over a few cycles; `spectrum` the amplitude spectrum of the residuals."""
    row = tables["summary"].rows()[0]
    figure = Figure(figsize=(9, 11.5))
    axes = figure.subplot_mosaic(_PANELS, width_ratios=[2, 1], gridspec_kw=_MARGINS)
    figure.suptitle(
        _headline(row), x=0.01, y=0.993, ha="left", fontsize=9.5, parse_math=False, linespacing=1.4
    )
    fit = tables["fit"]
    zero = 1000 * (fit["time"][0] // 1000) if fit["time"][0] > 20_000 else 0
    label = f"Time − {zero:.0f} (d)" if zero else "Time (d)"
    _light_curve(axes["data"], axes["zoom"], fit, zoom, zero)
    _curves(axes["amplitude"], axes["phase"], axes["loop"], tables, row, zero)
    _folded(axes["folded"], fit, row, tables["modulation"])
    _residuals(axes["residuals"], fit, tables["chunks"], zero)
    _peaks(axes["peaks"], tables["frequencies"], spectrum)
    _density(axes["density"], tables["spectrum"], row)
    _selection(axes["selection"], tables["selection"])
    for name in ("data", "zoom", "amplitude", "phase", "residuals"):
        axes[name].set_xlabel(label)
    for name in ("amplitude", "phase", "residuals"):
        axes[name].set_xlim(axes["data"].get_xlim())
    return figure


def draw_failure(row: Mapping[str, Any], lightcurve: Table) -> Figure:
    figure = Figure(figsize=(9, 3.5 if len(lightcurve) else 1))
    title = f"{row['star']}: {row['status']}\n" + textwrap.fill(row["reason"], 125)
    figure.suptitle(title, x=0.01, ha="left", fontsize=9.5, parse_math=False)
    if len(lightcurve):
        axis, some = figure.subplots(), _thinned(len(lightcurve))
        axis.plot(lightcurve["time"][some], lightcurve["mag"][some], color=GREY, ms=2, **_DOTS)
        axis.set(xlabel="Time (d)", ylabel="Brightness (mag)", yinverted=True)
    return figure


def with_error(value: float, error: float) -> str:
    digits = int(np.clip(1 - np.floor(np.log10(error)), 0, 9)) if 0 < error < np.inf else 4
    return f"{value:.{digits}f} ± {error:.{digits}f}"


def _headline(row: Mapping[str, Any]) -> str:
    def measured(key: str) -> str:
        return with_error(row[key], row[f"{key}_err"])

    lines = [
        f"{row['star']}: {row['modulation']}"
        + (f"     flags: {row['flags'].replace(',', ', ')}" if row["flags"] else "")
    ]
    lines.append(
        f"P = {measured('period')} d,  {row['n_points']} points,  {row['n_harmonics']} harmonics,  "
        f"{row['n_extra']} extra frequencies,  residuals {1000 * row['residual_rms']:.2f} mmag"
    )
    for name, prefix, size in (("Amplitude", "am", "depth"), ("Phase", "pm", "amplitude")):
        found = [
            f"{measured(f'{prefix}_period{rank}')} d, {measured(f'{prefix}_{size}{rank}')}"
            + (" rad" if prefix == "pm" else " deep")
            for rank in ("", "_2")
            if np.isfinite(row[f"{prefix}_period{rank}"])
        ]
        lines += [f"{name} modulation: {';  then '.join(found)}"] * bool(found)
    return "\n".join(lines)


def _thinned(count: int) -> np.ndarray:
    return np.sort(np.random.default_rng(0).permutation(count)[:MAX_DOTS])


def _dot_size(count: int) -> float:
    return float(np.clip(200 / np.sqrt(count), 1.2, 5))


def _colour_bar(axis: Axes, dots: PathCollection, label: str) -> None:
    axis.figure.colorbar(dots, cax=axis.inset_axes((1.03, 0, 0.03, 1)), label=label)


def _light_curve(whole: Axes, near: Axes, fit: Table, zoom: tuple[Floats, Floats], zero: float) -> None:
    some = _thinned(len(fit))
    some = some[fit["used"][some]]
    whole.plot(
        fit["time"][some] - zero,
        fit["mag"][some],
        color=GREY,
        ms=1.5 * _dot_size(some.size),
        label="data",
        **_DOTS,
    )
    whole.plot(
        fit["time"][some] - zero,
        fit["model"][some],
        color=BLUE,
        ms=0.6 * _dot_size(some.size),
        label="fit",
        **_DOTS,
    )
    whole.set(title="Data (grey) and fit (blue)", ylabel="Brightness (mag)", yinverted=True)
    inside = (fit["time"] >= zoom[0][0]) & (fit["time"] <= zoom[0][-1])
    near.plot(fit["time"][inside] - zero, fit["mag"][inside], color=GREY, ms=5, **_DOTS)
    near.plot(zoom[0] - zero, zoom[1], color=BLUE)
    near.set(title="Three cycles", ylabel="Brightness (mag)", yinverted=True)
    near.locator_params(axis="x", nbins=4)


def _curves(top: Axes, bottom: Axes, loop: Axes, tables: Tables, row: Mapping[str, Any], zero: float) -> None:
    curves, binned = tables["curves"], tables["oc"]
    first = curves["harmonic"] == 1
    time, smooth = curves["time"][first], {}
    for axis, name, unit in ((top, "amplitude", "mag"), (bottom, "phase", "rad")):
        value, error = (
            np.where(curves["in_gap"][first], np.nan, curves[key][first]) for key in (name, f"{name}_err")
        )
        # Single points of a sparse survey would hide the curve.
        clear = binned[f"{name}_err"] <= 2 * np.nanmedian(binned[f"{name}_err"])
        axis.plot(binned["time"][clear] - zero, binned[name][clear], color=GREY, ms=3, **_DOTS)
        axis.fill_between(
            time - zero, value - 1.96 * error, value + 1.96 * error, color=BLUE, alpha=0.3, lw=0
        )
        axis.plot(time - zero, value, color=BLUE)
        axis.set(
            title=f"First-harmonic {name}: fit with 95% band, and unsmoothed bins",
            ylabel=f"{name.capitalize()} ({unit})",
        )
        smooth[name] = value
    middle, per_radian = np.nanmean(smooth["phase"]), -1440 / (2 * np.pi * row["f0"])
    right = bottom.secondary_yaxis(
        "right",
        (lambda x: (np.asarray(x) - middle) * per_radian, lambda x: np.asarray(x) / per_radian + middle),
    )
    right.set_ylabel("O−C (min)")
    loop.plot(smooth["phase"], smooth["amplitude"], color=GREY, lw=0.4, zorder=0)
    dots = loop.scatter(smooth["phase"], smooth["amplitude"], c=time - zero, s=4, lw=0)
    _colour_bar(loop, dots, "Time (d)")
    loop.set(title="Loop", xlabel="Phase (rad)", ylabel="Amplitude (mag)")
    loop.locator_params(axis="x", nbins=3)


def _folded(axis: Axes, fit: Table, row: Mapping[str, Any], modulation: Table) -> None:
    some = np.random.default_rng(0).permutation(np.flatnonzero(fit["used"]))[: MAX_DOTS // 2]
    time, mag = fit["time"][some], fit["mag_corrected"][some]
    phase = (time - row["epoch"]) * row["f0"]
    phase = (phase - phase[fit["model"][some].argmin()] + 0.3) % 1 - 0.3
    colour, colours, label = time - time.min(), "viridis", "Days from the start"
    if len(modulation):
        colour = (time - modulation["t_max"][0]) / modulation["period"][0] % 1
        colours, label = "twilight_shifted", "Modulation phase"
    dots = axis.scatter(phase, mag, c=colour, cmap=colours, s=_dot_size(some.size) ** 2 / 2, lw=0)
    _colour_bar(axis, dots, label)
    axis.set(
        title="Folded, steps removed", xlabel="Pulsation phase", ylabel="Brightness (mag)", yinverted=True
    )


def _residuals(axis: Axes, fit: Table, chunks: Table, zero: float) -> None:
    some, used, residual = _thinned(len(fit)), fit["used"], 1000 * fit["residual"]
    some, edge = some[used[some]], 1.15 * np.abs(residual[used]).max() + 1e-9
    axis.plot(fit["time"][some] - zero, residual[some], color=GREY, ms=_dot_size(some.size), **_DOTS)
    axis.plot(fit["time"][~used] - zero, residual[~used].clip(-edge, edge), "x", color=RED, ms=3, mew=0.6)
    for start in chunks["t_min"][1:]:
        axis.axvline(start - zero, color=BLUE, lw=0.5, ls=":")
    title = f"Residuals; {np.sum(~used)} outliers (×)" + (
        "; chunks start at the dotted lines" if len(chunks) > 1 else ""
    )
    axis.set(title=title, ylabel="Residual (mmag)", ylim=(1.05 * edge, -1.05 * edge))


def _peaks(axis: Axes, frequencies: Table, spectrum: tuple[Floats, Floats]) -> None:
    frequency, amplitude = spectrum
    axis.plot(frequency, 1000 * amplitude, color=GREY, lw=0.5)
    extra = np.flatnonzero(frequencies["harmonic"] == 0)
    heights = 1000 * frequencies["amplitude"]
    top = max(1000 * amplitude.max(), *heights[extra], 1e-9)
    # Labels stand side by side along the top, each joined to its peak.
    extra = extra[np.argsort(frequencies["frequency"][extra])]
    gap = frequency[-1] / max(40, extra.size + 1)
    steps = gap * np.arange(extra.size)
    places = np.maximum.accumulate(frequencies["frequency"][extra].clip(gap) - steps)
    places = np.minimum(places, frequency[-1] - gap * extra.size) + steps
    for place, i in zip(places, extra, strict=True):
        colour, at = _KINDS.get(frequencies["kind"][i], BLUE), frequencies["frequency"][i]
        axis.vlines(at, 0, heights[i], color=colour, lw=1)
        axis.plot([at, place], [heights[i], 1.1 * top], color=colour, lw=0.4, ls=":")
        text = frequencies["label"][i].split(" P/P0")[0].replace("reaction-wheel ", "")
        axis.text(place, 1.12 * top, text, color=colour, rotation=90, ha="center", va="bottom", fontsize=6)
    axis.set(
        title="Amplitude spectrum of the residuals, and the peaks taken out",
        xlabel="Frequency (1/d)",
        ylabel="Amplitude (mmag)",
        xlim=(0, frequency[-1]),
        ylim=(0, (2.9 if extra.size else 1.2) * top),
    )


def _density(axis: Axes, spectrum: Table, row: Mapping[str, Any]) -> None:
    numbers, counts = np.unique(spectrum["segment"], return_counts=True)
    longest = np.flatnonzero(spectrum["segment"] == numbers[counts.argmax()])
    longest = longest[:: max(1, longest.size // 3000)]
    axis.set_title(f"Density, null band; white: p = {row['whiteness_p']:.2f}")
    if np.isnan(spectrum["density"][longest]).all():
        axis.text(0.5, 0.5, "No even grid, so no density", ha="center", transform=axis.transAxes)
        axis.set(xticks=[], yticks=[])
        return
    frequency, low, high, density = (
        spectrum[key][longest] for key in ("frequency", "null_low", "null_high", "density")
    )
    axis.fill_between(frequency, 1e6 * low, 1e6 * high, color=BLUE, alpha=0.25, lw=0)
    axis.plot(frequency, 1e6 * density, color="black", lw=0.7)
    axis.set(xlabel="Frequency (1/d), longest segment", ylabel="Density (mmag²)", xlim=(0, frequency[-1]))


def _selection(axis: Axes, selection: Table) -> None:
    spacing, criterion, steps = (
        selection["knot_spacing"],
        selection["criterion"],
        np.asarray(selection["step"]),
    )
    in_paper = selection.meta["settings"]["select"]["criterion"] == "paper"
    excess = np.array(criterion)
    for step, marker, colour, label in (
        ("scan", ".-", GREY, "low harmonics"),
        ("fit", "o", BLUE, "whole model"),
    ):
        if (these := steps == step).any():
            excess[these] -= 0 if in_paper else np.nanmin(criterion[these])
            axis.plot(spacing[these], excess[these], marker, color=colour, ms=3, lw=0.5, label=label)
    won = np.asarray(selection["selected"])
    axis.plot(spacing[won], excess[won], "*", color=ORANGE, mec="black", mew=0.4, ms=10, label="chosen")
    axis.set(
        title="Selection",
        xlabel="Knot spacing (d)",
        xscale="log",
        ylabel="AIC (mag²)" if in_paper else "AICc above the best",
    )
    axis.set_yscale("log") if in_paper else axis.set_yscale("symlog", linthresh=10)
    axis.set_ylim(bottom=None if in_paper else -3)
    axis.legend()
