"""Which panels a star's sheet has. A panel that would be empty, or mere noise, is left out."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure

from blazhko.plots.headline import Row
from blazhko.plots.sheet.layout import Panel, lay_out
from blazhko.plots.sheet.modulation import loop, on_modulation_cycle, over_time, periodogram
from blazhko.plots.sheet.pulsation import folded, light_curve, second_mode, three_cycles, unanalysed
from blazhko.plots.sheet.residuals import density, peaks, residuals, selection
from blazhko.plots.sheet.series import Series
from blazhko.plots.sheet.timing import oc_diagram
from blazhko.plots.sheet.view import StarView
from blazhko.storage.tables import Table

# Fewer points than this show no course of the amplitude or the phase.
FEWEST_POINTS = 4
# Left to itself, a title is placed by measuring every tick. An axis's power of ten would stand in it.
_SETTINGS: dict[Any, Any] = {
    "figure.constrained_layout.use": False,
    "axes.titlesize": 8,
    "legend.fontsize": 7.5,
    "xtick.labelsize": 7.5,
    "ytick.labelsize": 7.5,
    "axes.titley": 1,
    "axes.titlepad": 5.5,
    "axes.formatter.limits": (-7, 8),
}

Panels = list[Callable[..., None]]


@rc_context(_SETTINGS)
def draw_sheet(view: StarView) -> Figure:
    # What a verdict is judged by comes first, where the report shows it without scrolling.
    groups = [_periods(view), _folds(view), _courses(view), [light_curve, residuals], [peaks], _details(view)]
    return lay_out(view.row, [[partial(panel, view=view) for panel in group] for group in groups])


@rc_context(_SETTINGS)
def draw_failure(row: Row, lightcurve: Table) -> Figure:
    panels: list[Panel] = [partial(unanalysed, lightcurve=lightcurve)]
    return lay_out(row, [panels] if len(lightcurve) else [])


def _periods(view: StarView) -> Panels:
    panels: Panels = [folded, second_mode] if np.isfinite(view.row["second_period"]) else [folded]
    # Format 1 stored no periodogram.
    return [*panels, periodogram] if len(view.tables.get("modulation_spectrum", ())) > 1 else panels


def _folds(view: StarView) -> Panels:
    quantities = _measured(view, in_seasons=False) if len(view.tables["modulation"]) else []
    return [partial(on_modulation_cycle, quantity=name) for name in quantities]


def _courses(view: StarView) -> Panels:
    """Where the star has been timed, the O−C is the course of its phase."""
    names = _measured(view, in_seasons=not view.is_continuous)
    panels: Panels = [partial(over_time, quantity=name) for name in names]
    if not (view.row["timing"] and len(view.tables.get("maxima", ())) >= FEWEST_POINTS):
        return panels
    # Unbroken data show the modulation of the phase as well.
    return [*panels[: None if view.is_continuous else "amplitude" in names], oc_diagram]


def _details(view: StarView) -> Panels:
    if not view.is_continuous:
        return []
    is_worth_showing = {
        three_cycles: True,
        loop: view.row["modulation"] == "blazhko",
        density: np.isfinite(view.tables["spectrum"]["density"]).any(),
        selection: len(view.tables["selection"]) > 1,
    }
    return [panel for panel, is_shown in is_worth_showing.items() if is_shown]


def _measured(view: StarView, in_seasons: bool) -> list[str]:
    """The quantities that have enough values, or enough means of seasons, to draw."""
    series = {name: Series.of(view.tables, name) for name in ("amplitude", "phase")}
    return [
        name
        for name, own in series.items()
        if (own.by_season() if in_seasons else own).time.size >= FEWEST_POINTS
    ]
