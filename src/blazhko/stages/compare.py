"""Fit a parametric model beside the splines, at the modulation period that they gave."""

import logging

import numpy as np

from blazhko.errors import InputError
from blazhko.model.benko import fit_benko2011, fit_benko2018
from blazhko.settings import Settings
from blazhko.stages.records import Setup, to_data
from blazhko.star import Star
from blazhko.storage.tables import Table, Tables

log = logging.getLogger(__name__)


def run(tables: Tables, star: Star, settings: Settings) -> Tables:
    row, fit, choices = tables["summary"].rows()[0], tables["fit"], settings.compare
    if row["modulation"] != "blazhko":
        raise InputError("the star has no modulation period to give a parametric model", "fit_failed")
    period = row["modulation_period"]
    data, used = to_data(tables["lightcurve"], Setup.of(tables["model"])), fit["used"]
    # The 2011 model ties the trend to the zero point, so that is the mean.
    level = fit["mag_corrected"][used].mean()
    result = {"benko2011": fit_benko2011, "benko2018": fit_benko2018}[choices.model](
        data.time[used],
        fit["mag_corrected"][used] - level,
        row["f0"],
        1 / period,
        n_harmonics=min(choices.n_harmonics, row["n_harmonics"]),
        n_terms=choices.n_terms,
        mag_err=data.weights[used] ** -0.5,
        epoch=data.epoch,
    )
    model, curves = level + result.predict(data.time), result.curves(data.time)
    residual = fit["mag_corrected"] - model
    columns = {
        "time": data.time,
        "model": model,
        "residual": residual,
        "trend": level + curves.trend,
        "amplitude": curves.amplitude[0],
        "phase": curves.phase[0],
    }
    rms = float(np.sqrt(np.mean(residual[used] ** 2)))
    log.info("compare: %s leaves %.3g mag, the splines %.3g", choices.model, rms, row["residual_rms"])
    meta = {
        "model": choices.model,
        "n_parameters": result.n_parameters,
        "residual_rms": rms,
        "period": period,
    }
    return {"comparison": Table("comparison", columns, meta)}
