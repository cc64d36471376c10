"""Three fits of one sample, and the AIC against τ."""

from matplotlib.figure import Figure

from blazhko.plots.colours import BLUE, GREEN, GREY, ORANGE
from blazhko.plots.paper import WIDTH, Arrays, draw_from_arguments


def draw(data: Arrays) -> Figure:
    figure = Figure(figsize=(WIDTH, 2.9))
    left, right = figure.subplots(1, 2, width_ratios=[3, 2])
    time = data["time"]
    left.plot(time, data["y"], ".", color=GREY, ms=3, mew=0)
    left.plot(time, 0 * time + 0.015, "|", color=GREY, ms=4, mew=0.3, transform=left.get_xaxis_transform())
    left.plot(time, data["truth"], color="black", label=r"true $\mu(t)$")
    right.plot(data["tau"], data["aic"], color="black")
    for index, fitted, colour in zip(data["shown"], data["fits"], (ORANGE, BLUE, GREEN), strict=True):
        left.plot(time, fitted, color=colour, label=rf"$\tau$ = {data['tau'][index]:g}")
        right.plot(data["tau"][index], data["aic"][index], "o", color=colour, ms=5)
    left.set(xlabel="Time $t$ (arbitrary units)", ylabel="$Y$ (arbitrary units)")
    left.legend(ncols=2, loc="upper right")
    right.set(xlabel=r"Smoothing parameter $\tau$", ylabel="AIC")
    return figure


draw_from_arguments(draw)
