"""Find f0 and choose the model."""

import logging
from dataclasses import replace

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.paper_selection import select_by_paper_aic
from blazhko.analysis.fitting.pilot import Pilot, PilotOptions, run_pilot
from blazhko.analysis.fitting.selection import (
    Selection,
    full_plan,
    harmonic_limit,
    knot_ladder,
    select_by_aicc,
)
from blazhko.analysis.period.cycle_count import count_cycles
from blazhko.analysis.period.search import find_period
from blazhko.limits import MAX_STEPPED_CHUNKS
from blazhko.settings import Settings
from blazhko.settings.analysis import SelectSettings
from blazhko.stages.records import Record, Setup, as_record, to_data
from blazhko.star import Star
from blazhko.storage.tables import Table, Tables

log = logging.getLogger(__name__)


def run(tables: Tables, star: Star, settings: Settings) -> Tables:
    lightcurve, choices = tables["lightcurve"], settings.select
    setup = _setup(lightcurve, settings)
    data = to_data(lightcurve, setup)
    centred = replace(data, epoch=_middle(lightcurve))
    period = find_period(centred, choices, star.f0)
    if not star.f0:
        period = count_cycles(centred, period)
    pilot = _pilot(centred, period.f0, settings, refine_f0=not star.f0)
    log.info("select: f0 = %.7f /d", pilot.plan.f0)
    if choices.criterion == "paper":
        start = full_plan(data, pilot, choices.n_harmonics or 1, pilot.plan.basis, choices)
        selection = select_by_paper_aic(data, start, choices)
    else:
        selection = select_by_aicc(data, pilot, choices)

    flags = list(selection.edges)
    if period.alias:
        flags.append("ambiguous_period")
    if settings.fit.chunk_steps and len(lightcurve.meta["chunks"]) > 1 and not setup.stepped:
        flags.append("steps_not_fitted")
    meta = {
        "setup": as_record(setup),
        "plan": as_record(selection.plan),
        "f0_given": star.f0,
        "f0_alias": period.alias,
        "flags": flags,
    }
    return {"selection": Table.from_rows("selection", _rows(selection), meta)}


def _middle(lightcurve: Table) -> float:
    return float(lightcurve["time"][0] + lightcurve["time"][-1]) / 2


def _setup(lightcurve: Table, settings: Settings) -> Setup:
    # A cosine and a sine with τ of their own depend on the origin of time, which the paper leaves at 0.
    as_in_paper = settings.select.criterion == "paper" or isinstance(settings.select.tau, list)
    has_steps = settings.fit.chunk_steps and 1 < len(lightcurve.meta["chunks"]) <= MAX_STEPPED_CHUNKS
    return Setup(
        epoch=0.0 if as_in_paper else _middle(lightcurve),
        weighted=settings.fit.weighted and bool(np.isfinite(lightcurve["mag_err"]).all()),
        stepped=has_steps or bool(lightcurve.meta.get("chunk_bands")),
    )


def _pilot(data: Data, f0: float, settings: Settings, refine_f0: bool) -> Pilot:
    choices = settings.select
    # With τ pinned, the model is the paper's estimator, whose trend is one of its curves.
    options = PilotOptions(
        max_harmonics=harmonic_limit(data, choices),
        outlier_sigma=settings.fit.outlier_sigma,
        refine_f0=refine_f0,
        follow_instrument=settings.fit.follow_instrument and choices.is_automatic and data.is_continuous,
    )
    finest = knot_ladder(data, SelectSettings(min_knot_spacing=choices.min_knot_spacing))[0]
    return run_pilot(data, f0, finest, options)


def _rows(selection: Selection) -> list[Record]:
    return [
        {
            "step": candidate.step,
            "n_harmonics": candidate.n_harmonics,
            "n_splines": candidate.basis.n_splines,
            "knot_spacing": candidate.basis.spacing,
            "penalty_order": candidate.basis.penalty_order,
            "tau": candidate.tau.tolist(),
            "edf": candidate.edf,
            "mse": candidate.mse,
            "criterion": candidate.criterion,
            "selected": number == selection.winner,
        }
        for number, candidate in enumerate(selection.candidates)
    ]
