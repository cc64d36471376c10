"""Fit the selected model to the whole light curve, with the instrument, and reject outliers."""

import logging

from blazhko.analysis.fitting.outliers import fit_with_rejection
from blazhko.settings import Settings
from blazhko.stages.records import Setup, to_data, to_plan
from blazhko.stages.stored_model import model_table
from blazhko.star import Star
from blazhko.storage.tables import Tables

log = logging.getLogger(__name__)


def run(tables: Tables, star: Star, settings: Settings) -> Tables:
    lightcurve, setup = tables["lightcurve"], Setup.of(tables["selection"])
    data, plan = to_data(lightcurve, setup), to_plan(tables["selection"].meta["plan"])
    fitted = fit_with_rejection(data, plan, settings.fit.outlier_sigma, is_first=True)
    solution = fitted.solution
    log.info(
        "fit: edf %.1f, MSE %.4g, %d points left out", solution.edf, solution.mse, fitted.plan.outliers.size
    )
    return {"harmonic_model": model_table("harmonic_model", fitted, data, setup, lightcurve)}
