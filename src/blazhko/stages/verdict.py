"""Say what kind of star it is and whether it is modulated, and name its frequencies."""

import logging
from dataclasses import replace

import numpy as np

from blazhko.analysis.classification import Kind, Shape, classify, given_kind
from blazhko.analysis.data import Data
from blazhko.analysis.extras.context import Context, harmonic_label
from blazhko.analysis.extras.naming import MODE_KINDS, Extra, name_frequencies
from blazhko.analysis.modulation.result import Findings
from blazhko.analysis.modulation.verdict import judge
from blazhko.analysis.period.alternation import has_unequal_minima
from blazhko.analysis.period.candidates import Sample
from blazhko.analysis.shape import changes_of_waves, fourier_parameters, mean_harmonics
from blazhko.settings import Settings
from blazhko.stages.flags import raised_flags
from blazhko.stages.modulation_tables import modulation_columns, modulation_table
from blazhko.stages.records import Record, Setup, to_data, to_findings, to_observer
from blazhko.stages.stored_model import StoredModel
from blazhko.star import Star
from blazhko.storage.tables import Table, Tables

log = logging.getLogger(__name__)


def run(tables: Tables, star: Star, settings: Settings) -> Tables:
    lightcurve, stored, peaks = tables["lightcurve"], StoredModel.of(tables["model"]), tables["peaks"]
    data = to_data(lightcurve, Setup.of(tables["model"]))
    found = to_findings(tables["modulation_spectrum"].meta["findings"])
    harmonics = slice(stored.plan.n_harmonics)
    amplitudes, phases = (values[harmonics] for values in mean_harmonics(stored.model, data.time))
    shape = fourier_parameters(amplitudes, peaks["amplitude_err"][harmonics], phases)

    context = _context(lightcurve, data, stored, found, amplitudes)
    # Pre-whitening takes it first, unless the user has excluded it.
    for first in _extras(peaks)[:1]:
        if found.second_mode and abs(first.frequency - found.second_mode) < context.tolerance:
            context = replace(context, second_mode=first.frequency)
    kind = _kind(tables, data, context, shape, settings.classify.type)
    verdict = judge(found, kind, settings.modulation)
    log.info("verdict: %s, %s. %s", kind.variable_type, verdict.word, verdict.reason)

    context = replace(
        context, changes=verdict.word != "none", is_overtone=kind.is_overtone, second_mode=kind.second_mode
    )
    f0_err = float(np.hypot(found.f0_offset.value, found.f0_offset.error))
    table = modulation_table(found, verdict)
    table.meta["columns"] = {
        "flags": ",".join(raised_flags(tables, data, found, verdict, context)),
        **_period_columns(peaks, stored.plan.f0, f0_err, kind),
        **modulation_columns(found, verdict),
    }
    return {"modulation": table, "frequencies": _frequencies(peaks, context, f0_err)}


def _context(
    lightcurve: Table, data: Data, stored: StoredModel, found: Findings, amplitudes: np.ndarray
) -> Context:
    strongest = max(found.sinusoids, key=lambda sinusoid: sinusoid.size, default=None)
    change_sizes, change_rates = changes_of_waves(stored.model, data.time)
    return Context(
        f0=stored.plan.f0,
        amplitudes=amplitudes,
        change_sizes=change_sizes,
        change_rates=change_rates,
        covered=data.covered,
        is_continuous=data.is_continuous,
        cadence=data.cadence,
        mission=to_observer(lightcurve, data).mission,
        modulation=strongest.frequency.value if strongest else None,
        blend_period=stored.plan.blend_period,
    )


def _extras(peaks: Table) -> list[Extra]:
    columns = (
        np.asarray(peaks[key])[peaks["harmonic"] == 0].tolist()
        for key in ("frequency", "amplitude", "coherent")
    )
    return [Extra(*values) for values in zip(*columns, strict=True)]


def _kind(tables: Tables, data: Data, context: Context, fourier: dict[str, float], given: str | None) -> Kind:
    fit, extras, peaks = tables["fit"], _extras(tables["peaks"]), tables["peaks"]
    names = name_frequencies(extras, context)
    modes = [
        (extra.frequency, extra.amplitude)
        for extra, (kind, _) in zip(extras, names, strict=True)
        if kind in MODE_KINDS
    ]
    ratios = {key: fourier[key] for key in ("r21", "phi21") if key in fourier}
    amplitude = context.amplitudes[0]
    shape = Shape(1 / context.f0, amplitude, ratio_err=peaks["amplitude_err"][0] / amplitude, **ratios)
    if given:
        return given_kind(given, shape, modes)
    used, mag = np.asarray(fit["used"]), fit["mag_corrected"] - fit["trend"]
    if data.dense_runs:
        # A few nights' offsets, or a second mode, can lie at f0/2 as the nights sample it.
        places = np.flatnonzero(np.isin(peaks["frequency"], [frequency for frequency, _ in modes]))
        mag = mag - fit["residual"] + data.less_run_means(used * fit["residual"])
        mag -= StoredModel.of(tables["model"]).model.part(data.time, places)
    sample = Sample.of(data.as_one_chunk(mag).part(used))
    return classify(shape, modes, has_unequal_minima(sample, context.f0))


def _frequencies(peaks: Table, context: Context, f0_err: float) -> Table:
    k = peaks["harmonic"]
    names = [("harmonic", harmonic_label(number)) for number in k[k > 0]]
    names += name_frequencies(_extras(peaks), context)
    columns = {
        **peaks.columns,
        "frequency_err": np.where(k > 0, k * f0_err, peaks["frequency_err"]),
        "kind": [kind for kind, _ in names],
        "label": [label for _, label in names],
    }
    return Table("frequencies", columns)


def _period_columns(peaks: Table, f0: float, f0_err: float, kind: Kind) -> Record:
    row = {
        "f0": f0,
        "f0_err": f0_err,
        "period": 1 / f0,
        "period_err": f0_err / f0**2,
        "variable_type": kind.variable_type,
        "looks_like": kind.looks_like,
    }
    if kind.second_mode:
        error = peaks["frequency_err"][peaks["frequency"] == kind.second_mode][0]
        row |= {"second_period": 1 / kind.second_mode, "second_period_err": error / kind.second_mode**2}
    return row
