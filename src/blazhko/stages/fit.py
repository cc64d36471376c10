"""Fit the selected model to the whole light curve, with its steps, and reject outliers."""

import logging

from blazhko.analysis.fitting.outliers import fit_with_rejection
from blazhko.settings import Settings
from blazhko.stages.records import model_table, to_data, to_plan
from blazhko.star import Star
from blazhko.storage.tables import Tables

log = logging.getLogger(__name__)


def run(tables: Tables, star: Star, settings: Settings) -> Tables:
    lightcurve, selected = tables["lightcurve"], tables["selection"].meta
    data = to_data(lightcurve, selected["setup"])
    fitted = fit_with_rejection(data, to_plan(selected["plan"]), settings.fit.outlier_sigma)[1]
    solution = fitted.solution
    log.info("fit: edf %.1f, MSE %.4g, %d outliers", solution.edf, solution.mse, fitted.plan.outliers.size)
    table = model_table("harmonic_model", fitted, data, selected["setup"], lightcurve.meta["chunks"])
    return {"harmonic_model": table}
