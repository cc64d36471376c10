"""The O−C diagram, with what explains it."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from blazhko.plots.colours import GREY, RED
from blazhko.plots.sheet.view import DOTS, StarView, dot_size

MINUTES = 1440
# More maxima than this are drawn without their errors.
MOST_BARS = 250
_TITLES = {
    "constant": "constant period",
    "period_change": "steady change of period",
    "orbit": "candidate orbit",
    "irregular": "irregular",
}


def oc_diagram(axis: Axes, view: StarView) -> None:
    """The modulation and the Earth's orbit are too quick for this scale, and are taken out."""
    maxima, delay = view.tables["maxima"], view.model.delay
    time, oc = maxima["time"], maxima["oc"] - maxima["oc_modulation"]
    fine = np.linspace(time[0], time[-1], 600)
    model = np.full(fine.size, np.mean(maxima["oc_model"] - maxima["oc_modulation"]))
    if delay:
        own = replace(delay, annual=np.zeros(2))
        epoch = np.array([view.row["max_epoch"]])
        at_epoch = delay.at(epoch) - own.at(epoch)
        oc = oc - delay.at(time) + own.at(time) + at_epoch
        model += own.at(fine) - delay.at(time).mean() + at_epoch
    x, errors = time - view.time_zero, maxima["time_err"]
    if time.size > MOST_BARS:
        axis.plot(x, MINUTES * oc, color=GREY, ms=dot_size(time.size), **DOTS)
    else:
        # A vague window would only stretch the axis.
        clear = errors <= 3 * np.median(errors)
        bars = MINUTES * oc[clear], MINUTES * errors[clear]
        axis.errorbar(x[clear], *bars, fmt="o", color="black", ecolor=GREY, ms=2, elinewidth=0.6)
    axis.plot(fine - view.time_zero, MINUTES * model, color=RED, lw=1, zorder=3)
    name = "O−C less the modulation" if view.model.swings else "O−C"
    axis.set(title=f"{name}: {_TITLES[view.row['timing']]}", xlabel=view.time_label, ylabel="O−C (min)")
