"""The panels of what the model leaves, and of how it was chosen."""

import numpy as np
from matplotlib.axes import Axes

from blazhko.arrays import Floats
from blazhko.plots.colours import BLUE, GREEN, GREY, ORANGE, PINK, RED
from blazhko.plots.sheet.modulation import plain_log_ticks
from blazhko.plots.sheet.view import DOTS, StarView, dot_size

_KINDS = {"half_integer": RED, "overtone": GREEN, "independent": "black", "combination": PINK}
# As many labels as stand side by side in an inch, and as many letters as fit above a peak.
LABELS_PER_INCH, MOST_LABELS, LABEL_LETTERS = 7.5, 20, 16


def residuals(axis: Axes, view: StarView) -> None:
    fit, chunks, shown = view.tables["fit"], view.tables["chunks"], view.shown
    time, residual, used = fit["time"] - view.time_zero, 1000 * fit["residual"], fit["used"]
    edge = 1.15 * np.abs(residual[used]).max() + 1e-9
    axis.plot(time[shown], residual[shown], color=GREY, ms=0.8 * dot_size(shown.size), **DOTS)
    axis.plot(time[~used], residual[~used].clip(-edge, edge), "x", color=RED, ms=3, mew=0.6)
    # Chunks that overlap in time, as bands do, have no borders.
    starts = chunks["t_min"][1:][chunks["t_min"][1:] >= np.maximum.accumulate(chunks["t_max"])[:-1]]
    axis.vlines(starts - view.time_zero, -edge, edge, color=BLUE, lw=0.5, ls=":")
    title = "Residuals" + (f"; {np.sum(~used)} left out (×)" if not used.all() else "")
    axis.set(title=title, xlabel=view.time_label, ylabel="Residual (mmag)", ylim=(1.05 * edge, -1.05 * edge))


def peaks(axis: Axes, view: StarView) -> None:
    frequencies, (frequency, amplitude) = view.tables["frequencies"], view.spectrum
    axis.fill_between(frequency, 1000 * amplitude, facecolor="#dddddd", edgecolor=GREY, lw=0.4)
    at, heights = frequencies["frequency"], 1000 * frequencies["amplitude"]
    extra = np.flatnonzero(frequencies["harmonic"] == 0)
    top, right = max(1000 * amplitude.max(), *heights[extra], 1e-9), max(frequency[-1], *at[extra], 0)
    colours = np.array([_KINDS.get(kind, BLUE) for kind in frequencies["kind"]])
    axis.vlines(at[extra], 0, heights[extra], colors=colours[extra].tolist(), lw=1)
    room = int(LABELS_PER_INCH * axis.bbox.width / axis.figure.dpi)
    labelled = extra[np.argsort(-heights[extra])][: min(MOST_LABELS, room - 1)]
    labelled = labelled[np.argsort(at[labelled])]
    for place, i in zip(_side_by_side(at[labelled], right, room), labelled, strict=True):
        axis.plot([at[i], place], [heights[i], 1.1 * top], color=colours[i], lw=0.4, ls=":")
        text = _short_label(frequencies["label"][i], frequencies["kind"][i])
        axis.text(
            place, 1.12 * top, text, color=colours[i], rotation=90, ha="center", va="bottom", fontsize=7.5
        )
    title = "Residual spectrum" + (", and the peaks taken out" if extra.size else "")
    axis.set(title=title, xlabel="Frequency (1/d)", ylabel="Amplitude (mmag)")
    axis.set(xlim=(0, right), ylim=(0, (4 if extra.size else 1.2) * top))


def density(axis: Axes, view: StarView) -> None:
    spectrum = view.tables["spectrum"]
    numbers, counts = np.unique(spectrum["segment"], return_counts=True)
    longest = np.flatnonzero(spectrum["segment"] == numbers[counts.argmax()])
    longest = longest[:: max(1, longest.size // 3000)]
    frequency, low, high, value = (
        spectrum[key][longest] for key in ("frequency", "null_low", "null_high", "density")
    )
    axis.fill_between(frequency, 1e6 * low, 1e6 * high, color=BLUE, alpha=0.25, lw=0)
    axis.plot(frequency, 1e6 * value, color="black", lw=0.7)
    axis.set(
        title=f"White? p = {view.row['whiteness_p']:.2f}", xlabel="Frequency (1/d)", ylabel="Density (mmag²)"
    )
    axis.set_xlim(0, frequency[-1])


def selection(axis: Axes, view: StarView) -> None:
    tried = view.tables["selection"]
    spacing, criterion, steps = tried["knot_spacing"], tried["criterion"], np.asarray(tried["step"])
    in_paper = tried.meta["settings"]["select"]["criterion"] == "paper"
    excess = np.array(criterion)
    for step, marker, colour in (("scan", ".-", GREY), ("fit", "o", BLUE)):
        if (these := steps == step).any():
            excess[these] -= 0 if in_paper else np.nanmin(criterion[these])
            axis.plot(spacing[these], excess[these], marker, color=colour, ms=3, lw=0.5)
    won = np.asarray(tried["selected"])
    axis.plot(spacing[won], excess[won], "*", color=ORANGE, mec="black", mew=0.4, ms=10)
    axis.set(title="Choice of knots", xlabel="Knot spacing (d)", xscale="log")
    if in_paper:
        axis.set(yscale="log", ylabel="AIC (mag²)")
    else:
        axis.set_yscale("symlog", linthresh=10)
        axis.set(ylabel="AICc above the best", ylim=(-5, 2 * max(10, excess[np.isfinite(excess)].max())))
    plain_log_ticks(axis, *axis.get_xlim())


def _side_by_side(frequencies: Floats, right: float, room: int) -> Floats:
    """Places for labels, each as near its peak as its neighbours allow."""
    gap = right / room
    steps = gap * np.arange(frequencies.size)
    places = np.maximum.accumulate(frequencies.clip(gap) - steps)
    return np.minimum(places, right - gap * frequencies.size) + steps


def _short_label(label: str, kind: str) -> str:
    """The table `frequencies` has it in full."""
    short = label.split(" P/P0")[0].replace("first overtone", "O1").replace("second overtone", "O2")
    if len(short) <= LABEL_LETTERS:
        return short
    return short.partition(":")[0] if ":" in short else kind.replace("_", " ")
