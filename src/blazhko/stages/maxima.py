"""Measure the times of maximum light, and gather what the catalog says of the star's timing."""

from dataclasses import replace

import numpy as np

from blazhko.analysis.fitting.night_errors import weather
from blazhko.analysis.fitting.scatter import SIGMA_OVER_MAD
from blazhko.analysis.sampling import night_starts
from blazhko.analysis.shape import wander_of_mean
from blazhko.analysis.timing.maxima import Ephemeris, measure_maxima
from blazhko.arrays import Floats
from blazhko.settings import Settings
from blazhko.stages.forecast import Forecast, Spread
from blazhko.stages.records import Record, Setup, as_record, to_data, to_findings
from blazhko.stages.stored_model import StoredModel
from blazhko.star import Star
from blazhko.storage.tables import Table, Tables


def run(tables: Tables, star: Star, settings: Settings) -> Tables:
    stored, fit, tested = StoredModel.of(tables["model"]), tables["fit"], tables["modulation_spectrum"].meta
    data, used = to_data(tables["lightcurve"], Setup.of(tables["model"])), np.asarray(fit["used"])
    airmass = weather(data, stored.plan)[1:, used]
    data = replace(data, mag=fit["mag_corrected"] - fit["trend"]).part(used)
    ephemeris, found = Ephemeris(stored.model, stored.plan.n_harmonics), to_findings(tested["findings"])
    maxima = measure_maxima(data, ephemeris, stored.model, np.array(found.variances), airmass)

    nights, timing = data.time[night_starts(data.time, 1.0)], tested["timing"]
    middle = nights[nights.size // 2]
    foretold = ephemeris.maxima(maxima.cycle)
    time, seen = foretold + maxima.shift, maxima.is_observed
    # A single maximum moves with the whole shape, and against it where the peak is flat.
    of_shape = max(_scatter(maxima.shift[seen]), found.variances[-2] ** 0.5 / (2 * np.pi * ephemeris.f0))
    against_shape, count = _scatter(ephemeris.to_own_peak(time[seen], stored.model)), stored.plan.n_harmonics
    # Red noise beside a harmonic is not in the residuals, since its curves have taken it.
    unswung = replace(stored.model, swings=())
    wander = np.diag(wander_of_mean(unswung, data.time, count)).reshape(-1, 2).mean(axis=1)
    spread = Spread(
        middle=float(middle),
        times=timing["error_times"],
        errors=timing["errors"],
        f0_err=0.0 if timing["kind"] else found.f0_offset.error,
        of_peak=ephemeris.peak_error(np.hypot(tables["peaks"]["amplitude_err"][:count], np.sqrt(wander))),
        of_one_maximum=np.hypot(of_shape, against_shape),
    )
    first = np.rint(ephemeris.cycle_at(np.array([middle]))).astype(np.int64)
    max_epoch, forecast = float(ephemeris.maxima(first)[0]), Forecast(ephemeris, spread)
    error = float(forecast.model_error(np.array([max_epoch]))[0])
    cycle = maxima.cycle - first
    linear = max_epoch + cycle / ephemeris.f0
    columns = {
        "cycle": cycle,
        "time": time,
        "time_err": maxima.error,
        "mag": stored.predict(time, steps=False),
        "oc": time - linear,
        "oc_model": foretold - linear,
        "oc_modulation": foretold - ephemeris.unmodulated(maxima.cycle),
        "n_points": maxima.n_points,
        "observed": maxima.is_observed,
    }
    row = {
        "timing": timing["kind"],
        "max_epoch": max_epoch,
        # Sinusoids follow the peak of a modulated star only so far.
        "max_epoch_err": float(np.hypot(error, against_shape)) if stored.plan.swings else error,
        **_orbit_columns(timing["orbit"]),
        **_blazhko_columns(tables["modulation"], middle),
    }
    meta = {"columns": row, "spread": as_record(spread), "shape_at_rest": True}
    return {"maxima": Table("maxima", columns, meta)}


def _scatter(values: Floats) -> float:
    return SIGMA_OVER_MAD * float(np.median(np.abs(values))) if values.size else 0.0


def _orbit_columns(orbit: Record | None) -> Record:
    row: Record = {}
    for name, measured in (orbit or {}).items():
        column = name if name == "mass_function" else f"orbit_{name}"
        row |= {column: measured["value"], f"{column}_err": measured["error"]}
    return row


def _blazhko_columns(modulation: Table, middle: float) -> Record:
    for wave in modulation.rows():
        if wave["quantity"] == "amplitude":
            time = wave["t_max"] + wave["period"] * round((middle - wave["t_max"]) / wave["period"])
            return {"blazhko_max_epoch": time, "blazhko_max_epoch_err": wave["t_max_err"]}
    return {}
