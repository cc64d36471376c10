"""Add the extra frequencies, and write the final model."""

from dataclasses import replace

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.derived.mean_curve import N_HARMONICS
from blazhko.analysis.extras.neighbour import neighbour_period
from blazhko.analysis.extras.prewhitening import Prewhitened, peak_errors, prewhiten
from blazhko.analysis.first_harmonic import Nightly, first_harmonic_by_night
from blazhko.analysis.fitting.problem import Problem
from blazhko.analysis.folding import folded
from blazhko.analysis.residuals.red_noise import RedNoise
from blazhko.analysis.shape import mean_harmonics, spread_in_frequency, steady_amplitudes
from blazhko.arrays import ERROR_BITS, VALUE_BITS, shortened
from blazhko.settings import Settings
from blazhko.stages.model_tables import ModelTables
from blazhko.stages.records import Setup, as_record, to_data, to_findings, to_plan
from blazhko.stages.stored_model import model_table
from blazhko.star import Star
from blazhko.storage.tables import Table, Tables


def run(tables: Tables, star: Star, settings: Settings) -> Tables:
    lightcurve, start = tables["lightcurve"], tables["harmonic_model"]
    setup = Setup.of(start)
    data = to_data(lightcurve, setup)
    problem = Problem(data, to_plan(start.meta["plan"]))
    found = to_findings(tables["modulation_spectrum"].meta["findings"])
    rounding = lightcurve.meta.get("time_rounding") or 0.0
    extras = prewhiten(
        data,
        problem.as_planned(),
        settings.prewhiten,
        settings.fit.outlier_sigma,
        found.second_mode,
        rounding,
        found.waves,
    )
    plan = extras.fitted.plan
    blend_period = plan.blend_period or neighbour_period(data, plan.f0, extras.peaks)
    fitted = replace(extras.fitted, plan=replace(plan, blend_period=blend_period))
    if extras.peaks:
        problem = Problem(data, plan)
    red = RedNoise.of(data, fitted, extras.humps, N_HARMONICS)
    model, views = model_table("model", fitted, data, setup, lightcurve), ModelTables(problem, fitted, red)
    model.meta["red_noise"] = as_record(red)
    if start.meta["settings"]["select"]["criterion"] == "paper":
        model.meta["paper_aic"] = fitted.solution.paper_aic(problem.system.unpenalised_mse())
    return {
        "model": model,
        "fit": views.fit(),
        "curves": views.curves(),
        "chunks": views.chunks(lightcurve, tables["pilot_model"].meta["left_out"], setup),
        "oc": _oc(first_harmonic_by_night(data, fitted, settings.modulation.min_period, red), plan.f0),
        "peaks": _peaks(data, extras, red),
    }


def _peaks(data: Data, extras: Prewhitened, red: RedNoise) -> Table:
    plan = extras.fitted.plan
    k = np.arange(1, plan.frequencies.size + 1)
    amplitude = mean_harmonics(extras.fitted.model, data.time)[0]
    noise = np.maximum(
        extras.noise.at(folded(plan.frequencies, data.cadence)), red.level_at(plan.frequencies)
    )
    threshold, coherent = np.full(k.size, extras.threshold), np.ones(k.size, bool)
    snr, steady = amplitude / noise, steady_amplitudes(extras.fitted.model, data.time)
    for place, peak in enumerate(extras.peaks, k.size - len(extras.peaks)):
        # Until a wave is in the model, the curves and the chunks' levels take a part of it from its peak.
        amplitude[place] = steady[place] if peak.is_coherent else peak.amplitude
        noise[place], snr[place] = peak.noise, peak.amplitude / peak.noise
        threshold[place], coherent[place] = peak.threshold, peak.is_coherent
    frequency_err, amplitude_err = peak_errors(data.time, amplitude, noise)
    columns = {
        "frequency": plan.frequencies,
        "frequency_err": np.hypot(frequency_err, spread_in_frequency(extras.fitted.model, data.time)),
        "amplitude": amplitude,
        "amplitude_err": amplitude_err,
        "snr": snr,
        "snr_threshold": threshold,
        "harmonic": np.where(k <= plan.n_harmonics, k, 0),
        "coherent": coherent,
    }
    return Table("peaks", columns, {"capped": extras.capped})


def _oc(nightly: Nightly, f0: float) -> Table:
    columns = {"time": nightly.time}
    for name, values, errors in zip(("amplitude", "phase"), nightly.values, nightly.errors, strict=True):
        columns |= {name: values, f"{name}_err": errors}
    weights = columns["phase_err"] ** -2
    mean = np.nansum(weights * columns["phase"]) / np.nansum(weights)
    columns["oc"] = (mean - columns["phase"]) / (2 * np.pi * f0)
    columns["oc_err"] = columns["phase_err"] / (2 * np.pi * f0)
    for key in columns.keys() - {"time"}:
        columns[key] = shortened(columns[key], ERROR_BITS if key.endswith("_err") else VALUE_BITS)
    return Table("oc", columns)
