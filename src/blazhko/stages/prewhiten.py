"""Add the extra frequencies, measure the modulation, and write the final model."""

import numpy as np

from blazhko.analysis.completion import complete
from blazhko.analysis.data import Data
from blazhko.analysis.extras.prewhitening import Prewhitened, peak_errors
from blazhko.analysis.fitting.problem import Problem
from blazhko.analysis.folding import folded
from blazhko.analysis.modulation.binning import Binned
from blazhko.analysis.shape import mean_harmonics
from blazhko.arrays import ERROR_BITS, VALUE_BITS, shortened
from blazhko.settings import Settings
from blazhko.stages.model_tables import ModelTables
from blazhko.stages.modulation_tables import evidence_table
from blazhko.stages.records import Setup, as_record, to_data, to_observer, to_plan
from blazhko.stages.stored_model import model_table
from blazhko.star import Star
from blazhko.storage.tables import Table, Tables


def run(tables: Tables, star: Star, settings: Settings) -> Tables:
    lightcurve, start = tables["lightcurve"], tables["harmonic_model"]
    setup = Setup.of(start)
    data = to_data(lightcurve, setup)
    harmonic_fit = Problem(data, to_plan(start.meta["plan"])).as_planned()
    result = complete(data, harmonic_fit, to_observer(lightcurve, data), settings)
    fitted = result.extras.fitted
    problem = Problem(data, fitted.plan)
    model, views = model_table("model", fitted, data, setup, lightcurve), ModelTables(problem, fitted)
    if start.meta["settings"]["select"]["criterion"] == "paper":
        model.meta["paper_aic"] = fitted.solution.paper_aic(problem.system.unpenalised_mse())
    oc = _oc(result.binned, data.epoch, fitted.plan.f0)
    oc.meta["modulation"] = as_record(result.modulation)
    return {
        "model": model,
        "fit": views.fit(),
        "curves": views.curves(),
        "chunks": views.chunks(lightcurve),
        "oc": oc,
        "modulation_spectrum": evidence_table(result.evidence),
        "peaks": _peaks(data, result.extras),
    }


def _peaks(data: Data, extras: Prewhitened) -> Table:
    plan = extras.fitted.plan
    k = np.arange(1, plan.frequencies.size + 1)
    amplitude = mean_harmonics(extras.fitted.model, data.time)[0]
    noise = extras.noise.at(folded(plan.frequencies, data.cadence))
    threshold, coherent = np.full(k.size, extras.threshold), np.ones(k.size, bool)
    for place, peak in enumerate(extras.peaks, k.size - len(extras.peaks)):
        amplitude[place], noise[place] = peak.amplitude, peak.noise
        threshold[place], coherent[place] = peak.threshold, peak.is_coherent
    frequency_err, amplitude_err = peak_errors(data.time, amplitude, noise)
    columns = {
        "frequency": plan.frequencies,
        "frequency_err": frequency_err,
        "amplitude": amplitude,
        "amplitude_err": amplitude_err,
        "snr": amplitude / noise,
        "snr_threshold": threshold,
        "harmonic": np.where(k <= plan.n_harmonics, k, 0),
        "coherent": coherent,
    }
    return Table("peaks", columns, {"capped": extras.capped})


def _oc(binned: Binned, epoch: float, f0: float) -> Table:
    columns = {"time": binned.centre + epoch}
    for name, series, unit in (
        ("amplitude", binned.amplitude, binned.mean_amplitude),
        ("phase", binned.phase, 1),
    ):
        for key, values in ((name, series.value), (f"{name}_err", series.error)):
            columns[key] = np.full(binned.centre.size, np.nan)
            columns[key][series.bins.kept] = unit * values
    mean = np.average(binned.phase.value, weights=binned.phase.error**-2)
    columns["oc"] = (mean - columns["phase"]) / (2 * np.pi * f0)
    columns["oc_err"] = columns["phase_err"] / (2 * np.pi * f0)
    for key in columns.keys() - {"time"}:
        columns[key] = shortened(columns[key], ERROR_BITS if key.endswith("_err") else VALUE_BITS)
    return Table("oc", columns)
