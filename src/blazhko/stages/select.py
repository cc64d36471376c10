"""Find f0 and choose the model."""

import logging
from dataclasses import replace

import numpy as np

from blazhko.analysis.fitting.paper_selection import select_by_paper_aic
from blazhko.analysis.fitting.pilot import run_pilot
from blazhko.analysis.fitting.selection import full_plan, harmonic_limit, knot_ladder, select_by_aicc
from blazhko.analysis.period.search import find_period
from blazhko.limits import MAX_STEPPED_CHUNKS
from blazhko.settings import Settings
from blazhko.settings.analysis import SelectSettings
from blazhko.stages.records import plan_record, to_data
from blazhko.star import Star
from blazhko.storage.tables import Table, Tables

log = logging.getLogger(__name__)


def run(tables: Tables, star: Star, settings: Settings) -> Tables:
    lightcurve, choices = tables["lightcurve"], settings.select
    time, n_chunks = lightcurve["time"], len(lightcurve.meta["chunks"])
    middle = float(time[0] + time[-1]) / 2
    as_in_paper = choices.criterion == "paper"
    setup = {
        # A cosine and a sine with τ of their own depend on the origin of time, which the paper leaves at 0.
        "epoch": 0.0 if as_in_paper or isinstance(choices.tau, list) else middle,
        "weighted": settings.fit.weighted and bool(np.isfinite(lightcurve["mag_err"]).all()),
        "stepped": settings.fit.chunk_steps and 1 < n_chunks <= MAX_STEPPED_CHUNKS,
    }
    data = to_data(lightcurve, setup)
    centred = replace(data, epoch=middle)
    period = find_period(centred, choices, star.f0)
    finest = knot_ladder(data, SelectSettings(min_knot_spacing=choices.min_knot_spacing))[0]
    pilot = run_pilot(
        centred,
        period.f0,
        finest,
        harmonic_limit(data, choices),
        settings.fit.outlier_sigma,
        refine=not star.f0,
    )
    log.info("select: f0 = %.7f /d", pilot.plan.f0)
    if as_in_paper:
        selection = select_by_paper_aic(
            data, full_plan(data, pilot, choices.n_harmonics or 1, finest, choices), choices
        )
    else:
        selection = select_by_aicc(data, pilot, choices)

    rows = [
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
    flags = list(selection.edges)
    if period.alias:
        flags.append("ambiguous_period")
    if settings.fit.chunk_steps and n_chunks > MAX_STEPPED_CHUNKS:
        flags.append("steps_not_fitted")
    meta = {
        "setup": setup,
        "plan": plan_record(selection.plan),
        "f0_given": star.f0,
        "f0_alias": period.alias,
        "flags": flags,
    }
    return {"selection": Table.from_rows("selection", rows, meta)}
