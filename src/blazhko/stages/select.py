"""Choose the harmonics, the knots and τ."""

from dataclasses import replace

import numpy as np

from blazhko.analysis.fitting.paper_selection import select_by_paper_aic
from blazhko.analysis.fitting.selection import Selection, full_plan, select_by_aicc
from blazhko.settings import Settings
from blazhko.stages.records import Record, Setup, as_record, to_data, to_findings, to_plan
from blazhko.stages.stored_model import to_pilot
from blazhko.star import Star
from blazhko.storage.tables import Table, Tables


def run(tables: Tables, star: Star, settings: Settings) -> Tables:
    stored, choices = tables["pilot_model"], settings.select
    setup, start = Setup.of(stored), to_plan(tables["modulation_spectrum"].meta["plan"])
    data = to_data(tables["lightcurve"], setup)
    pilot = to_pilot(stored, data)
    # A cosine and a sine with τ of their own depend on the origin of time, which the paper leaves at 0.
    if choices.criterion == "paper" or isinstance(choices.tau, list):
        setup, data = replace(setup, epoch=0.0), replace(data, epoch=0.0)
    if choices.criterion == "paper":
        plan = full_plan(start, pilot, choices.n_harmonics or 1, start.basis, choices)
        selection = select_by_paper_aic(data, plan, choices)
    else:
        selection = select_by_aicc(
            data, start, pilot, choices, to_findings(tables["modulation_spectrum"].meta["findings"]).waves
        )
    meta = {
        "setup": as_record(setup),
        "plan": as_record(selection.plan),
        "f0_given": stored.meta["f0_given"],
        "f0_alias": stored.meta["f0_alias"],
        "flags": selection.edges + stored.meta["flags"],
    }
    return {"selection": Table.from_rows("selection", _rows(selection), meta)}


def _rows(selection: Selection) -> list[Record]:
    return [
        {
            "step": candidate.step,
            "n_harmonics": candidate.n_harmonics,
            "n_splines": candidate.basis.n_splines,
            "knot_spacing": candidate.basis.spacing,
            "penalty_order": candidate.basis.penalty_order,
            "tau": np.atleast_2d(candidate.tau)[0].tolist(),
            "reversion": np.atleast_2d(candidate.tau)[1:].ravel().tolist(),
            "edf": candidate.edf,
            "mse": candidate.mse,
            "criterion": candidate.criterion,
            "selected": number == selection.winner,
        }
        for number, candidate in enumerate(selection.candidates)
    ]
