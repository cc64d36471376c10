"""The figures of the side peaks, the Blazhko cycle, period doubling and the bands."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from blazhko.plots.colours import BLUE, GREEN, GREY, ORANGE, RED, SKY
from blazhko.plots.sheet.pulsation import BAND_COLOURS
from blazhko.plots.sheet.view import DOTS, StarView, dot_size

CYCLE_LABELS = {
    "amplitude": "$A_1$ (mag)",
    "phase": r"$\varphi_1$ (rad)",
    "r21": "$R_{21}$",
    "phi21": r"$\varphi_{21}$ (rad)",
    "r31": "$R_{31}$",
    "phi31": r"$\varphi_{31}$ (rad)",
}
_ORDERS = {
    0: ("$kf_0$", "o", "black"),
    1: (r"$+f_\mathrm{m}$", "^", RED),
    -1: (r"$-f_\mathrm{m}$", "v", BLUE),
    2: (r"$+2f_\mathrm{m}$", "s", ORANGE),
    -2: (r"$-2f_\mathrm{m}$", "D", SKY),
}
# A peak under this S/N is too near the noise to be drawn.
FAINTEST_SNR = 2.0
_ABOVE: dict[str, Any] = {
    "loc": "lower center",
    "bbox_to_anchor": (0.5, 1),
    "borderaxespad": 0,
    "handlelength": 1,
    "handletextpad": 0.3,
    "columnspacing": 0.9,
}


def side_peaks(axis: Axes, view: StarView) -> None:
    peaks = view.tables["side_peaks"]
    order, k = np.asarray(peaks["order"]), np.asarray(peaks["harmonic"])
    # The two peaks that give Q belong in the figure, as long as a logarithmic axis can hold their errors.
    gives_q = (k == 1) & (np.abs(order) == 1) & (peaks["amplitude"] > peaks["amplitude_err"])
    is_shown = (np.asarray(peaks["rank"]) == 1) & ((peaks["snr"] >= FAINTEST_SNR) | gives_q)
    for number, (label, marker, colour) in _ORDERS.items():
        if (own := is_shown & (order == number)).any():
            size, error = 1000 * peaks["amplitude"][own], 1000 * peaks["amplitude_err"][own]
            axis.errorbar(k[own] + 0.06 * number, size, error, fmt=marker, color=colour, ms=3, label=label)
    axis.set(xlabel="Harmonic $k$", ylabel="Amplitude (mmag)", yscale="log")
    axis.xaxis.set_major_locator(MaxNLocator(12, integer=True, min_n_ticks=1))
    axis.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axis.legend(ncols=len(_ORDERS), **_ABOVE)


def cycle_quantities(view: StarView) -> list[str]:
    return [name for name in CYCLE_LABELS if np.isfinite(view.tables["blazhko_cycle"][name]).any()]


def cycle(axes: Sequence[Axes], view: StarView) -> None:
    """Over one and a half cycles, with a band of one standard error."""
    table = view.tables["blazhko_cycle"]
    phase = np.concatenate([table["blazhko_phase"] + shift for shift in (-1, 0, 1)])
    for axis, name in zip(axes, cycle_quantities(view), strict=True):
        value, error = np.tile(table[name], 3), np.tile(table[f"{name}_err"], 3)
        # An angle that goes right round has a step, which is no line.
        value[np.abs(np.diff(value, prepend=value[0])) > np.pi] = np.nan
        axis.fill_between(phase, value - error, value + error, color=BLUE, alpha=0.25, lw=0)
        axis.plot(phase, value, color=BLUE)
        axis.set(ylabel=CYCLE_LABELS[name], xlim=(-0.25, 1.25))
    axes[-1].set(xlabel="Blazhko phase", xticks=[0, 0.5, 1])
    axes[0].figure.align_ylabels(axes)


def loop(axis: Axes, view: StarView) -> None:
    """The numbers are Blazhko phases, and so show which way it is run through."""
    table = view.tables["blazhko_cycle"]
    late, late_err, mag = 1440 * table["oc"], 1440 * table["oc_err"], table["max_mag"]
    axis.plot(np.append(late, late[0]), np.append(mag, mag[0]), color=BLUE)
    marked = slice(None, None, len(table) // 10)
    errors = table["max_mag_err"][marked], late_err[marked]
    axis.errorbar(late[marked], mag[marked], *errors, fmt="o", color="black", ms=2.5, ecolor=GREY, lw=0.6)
    outwards = np.exp(1j * np.arctan2((mag.mean() - mag) / np.ptp(mag), late / np.ptp(late)))
    for phase, x, y, way in zip(
        *(each[marked] for each in (table["blazhko_phase"], late, mag, outwards)), strict=True
    ):
        shift = 11 * way.real, 8 * way.imag
        axis.annotate(
            f"{phase:g}", (x, y), shift, textcoords="offset points", size=7, ha="center", va="center"
        )
    axis.margins(0.12)
    axis.set(xlabel="O − C of maximum light (min)", ylabel="Maximum light (mag)", yinverted=True)


def doubling(axis: Axes, view: StarView) -> None:
    table = view.tables["doubling"]
    for multiple, marker, colour in zip(np.unique(table["multiple"]), "vo^", (GREEN, RED, BLUE), strict=True):
        time, size, error = (
            table[key][table["multiple"] == multiple] for key in ("time", "amplitude", "amplitude_err")
        )
        label = f"{2 * multiple:.0f}/2 $f_0$"
        axis.errorbar(
            time - view.time_zero,
            1000 * size,
            1000 * error,
            fmt=marker,
            color=colour,
            ms=2.2,
            lw=0.5,
            label=label,
        )
    axis.set(xlabel=view.time_label, ylabel="Amplitude (mmag)", ylim=(0, None))
    axis.legend(ncols=3, **_ABOVE)


def bands(axis: Axes, view: StarView) -> None:
    """The phase counts from the brightest tenth of the points."""
    fit, model = view.tables["fit"], view.model
    mag, names = fit["mag"][view.shown], np.full(view.shown.size, "") if view.bands is None else view.bands
    cycles = model.frequencies[0] * (model.star_time(fit["time"][view.shown]) - model.epoch)
    variation = fit["mag_corrected"][view.shown]
    zero = np.angle(np.exp(2j * np.pi * cycles[variation <= np.quantile(variation, 0.1)]).mean()) / (
        2 * np.pi
    )
    phase, lines, labels = (cycles - zero) % 1, [], np.unique(names)
    for number, band in enumerate(labels):
        x, y = np.add.outer([-1, 0, 1], phase[names == band]).ravel(), np.tile(mag[names == band], 3)
        colour = BAND_COLOURS[number % len(BAND_COLOURS)]
        lines += axis.plot(x, y, color=colour, ms=0.6 * dot_size(mag.size), **DOTS)
    axis.set(xlabel="Pulsation phase", ylabel="Brightness (mag)", yinverted=True, xlim=(-0.25, 1.25))
    if view.bands is not None:
        # The names are the user's, in which a $ is no formula.
        axis.legend(lines, [name.replace("$", r"\$") for name in labels], ncols=6, markerscale=2, **_ABOVE)
