"""Add the extra frequencies, and write the final model with its errors."""

import numpy as np

from blazhko.analysis.extras.prewhitening import Prewhitened, peak_errors, prewhiten
from blazhko.analysis.fitting.problem import Data, Fitted
from blazhko.analysis.folding import folded
from blazhko.analysis.shape import mean_harmonics
from blazhko.model.banded import BlockBand
from blazhko.settings import Settings
from blazhko.stages.records import model_table, to_data, to_plan
from blazhko.star import Star
from blazhko.storage.tables import Table, Tables

CURVE_POINTS_PER_INTERVAL = 4
MIN_CURVE_POINTS = 400


def run(tables: Tables, star: Star, settings: Settings) -> Tables:
    lightcurve, start = tables["lightcurve"], tables["harmonic_model"].meta
    data = to_data(lightcurve, start["setup"])
    result = prewhiten(data, to_plan(start["plan"]), settings.prewhiten, settings.fit.outlier_sigma)
    fitted = result.fitted
    covariance = result.problem.system.covariance(fitted.solution)
    model = model_table("model", fitted, data, start["setup"], lightcurve.meta["chunks"])
    if start["settings"]["select"]["criterion"] == "paper":
        model.meta["paper_aic"] = fitted.solution.paper_aic(result.problem.system.unpenalised_mse())
    return {
        "model": model,
        "fit": _fit(data, fitted, covariance),
        "curves": _curves(data, fitted, covariance),
        "chunks": _chunks(lightcurve, fitted),
        "peaks": _peaks(data, result),
    }


def _fit(data: Data, fitted: Fitted, covariance: BlockBand) -> Table:
    steps = fitted.plan.steps
    scale = steps.scale[data.chunk]
    residual = scale * fitted.residual
    columns = {
        "time": data.time,
        "mag": data.mag,
        "model": data.mag - residual,
        "model_err": scale * fitted.model.standard_error(data.time, covariance),
        "residual": residual,
        "used": data.weights_without(fitted.plan.outliers) > 0,
        "mag_corrected": steps.remove(data.mag, data.chunk, data.level),
    }
    return Table("fit", columns)


def _curves(data: Data, fitted: Fitted, covariance: BlockBand) -> Table:
    plan = fitted.plan
    count = max(CURVE_POINTS_PER_INTERVAL * plan.basis.n_intervals, MIN_CURVE_POINTS) + 1
    time = np.linspace(data.time[0], data.time[-1], count)
    curves = fitted.model.curves(time, covariance)
    following = np.searchsorted(data.time, time).clip(1, data.time.size - 1)
    distance = np.minimum(data.time[following] - time, time - data.time[following - 1])
    k = np.arange(plan.frequencies.size + 1)
    columns = {
        "time": np.tile(time, k.size),
        "frequency": np.repeat(np.append(0, plan.frequencies), count),
        "harmonic": np.repeat(np.where(k <= plan.n_harmonics, k, -1), count),
        "in_gap": np.tile(distance > max(min(plan.basis.spacing / 2, 15), 1), k.size),
    }
    trend = {"cos": curves.trend, "cos_err": curves.trend_err}
    for name in ("cos", "sin", "amplitude", "phase"):
        for key in (name, f"{name}_err"):
            columns[key] = np.append(trend.get(key, np.full(count, np.nan)), getattr(curves, key))
    return Table("curves", columns)


def _chunks(lightcurve: Table, fitted: Fitted) -> Table:
    steps, rows = fitted.plan.steps, []
    for number, label in enumerate(lightcurve.meta["chunks"]):
        time = lightcurve["time"][lightcurve["chunk"] == label]
        row = {
            "chunk": label,
            "t_min": time[0],
            "t_max": time[-1],
            "n_points": time.size,
            "scale": 1,
            "offset": 0,
        }
        if steps.scale.size > 1:
            row |= {key: values[number] for key, values in vars(steps).items()}
        rows.append(row)
    return Table.from_rows("chunks", rows)


def _peaks(data: Data, result: Prewhitened) -> Table:
    plan = result.fitted.plan
    amplitude = mean_harmonics(result.fitted.model, data.time)[0]
    noise = result.noise.at(folded(plan.frequencies, data.cadence))
    for place, peak in enumerate(result.peaks, plan.frequencies.size - len(result.peaks)):
        amplitude[place], noise[place] = peak.amplitude, peak.noise
    frequency_err, amplitude_err = peak_errors(data.time, amplitude, noise)
    k = np.arange(1, plan.frequencies.size + 1)
    columns = {
        "frequency": plan.frequencies,
        "frequency_err": frequency_err,
        "amplitude": amplitude,
        "amplitude_err": amplitude_err,
        "snr": amplitude / noise,
        "snr_threshold": np.full(k.size, result.threshold),
        "harmonic": np.where(k <= plan.n_harmonics, k, 0),
    }
    return Table("peaks", columns, {"capped": result.capped})
