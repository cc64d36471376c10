"""Say what kind of star it is, name the frequencies, and write the star's catalog row."""

import logging
from dataclasses import replace

import numpy as np

from blazhko.analysis.classification import Kind, Shape, classify
from blazhko.analysis.data import Data
from blazhko.analysis.extras.context import Context, harmonic_label
from blazhko.analysis.extras.naming import MODE_KINDS, Extra, name_frequencies
from blazhko.analysis.modulation.result import Modulation
from blazhko.analysis.period.alternation import has_unequal_minima
from blazhko.analysis.period.candidates import Sample
from blazhko.analysis.shape import fourier_parameters, mean_harmonics
from blazhko.settings import Settings
from blazhko.stages.flags import raised_flags
from blazhko.stages.modulation_tables import modulation_columns, modulation_table
from blazhko.stages.records import Record, Setup, to_data, to_modulation, to_observer
from blazhko.stages.stored_model import StoredModel
from blazhko.star import Star
from blazhko.storage.tables import Table, Tables

log = logging.getLogger(__name__)


def run(tables: Tables, star: Star, settings: Settings) -> Tables:
    lightcurve, stored, peaks = tables["lightcurve"], StoredModel.of(tables["model"]), tables["peaks"]
    data, found = (
        to_data(lightcurve, Setup.of(tables["model"])),
        to_modulation(tables["oc"].meta["modulation"]),
    )
    harmonics = slice(stored.plan.n_harmonics)
    amplitudes, phases = (values[harmonics] for values in mean_harmonics(stored.model, data.time))
    shape = fourier_parameters(amplitudes, peaks["amplitude_err"][harmonics], phases)

    context = _context(lightcurve, data, stored, found, amplitudes)
    kind = _kind(tables, data, context, shape)
    if kind.rules_out_blazhko and found.verdict == "blazhko":
        found = replace(found, verdict="unresolved", amplitude=[], phase=[], slow_change=False)
    context = replace(context, is_overtone=kind.is_overtone, second_mode=kind.second_mode)
    f0_err = float(np.hypot(found.f0_offset.value, found.f0_offset.error))
    frequencies = _frequencies(peaks, context, f0_err)
    row = {
        "star": star.name,
        "source": star.source,
        "status": "ok",
        "reason": "",
        "flags": ",".join(raised_flags(tables, data, found, context)),
        **_data_columns(tables, data),
        **_period_columns(tables, stored.plan.f0, f0_err, kind),
        **_model_columns(tables, stored, frequencies),
        **modulation_columns(found, data.span),
        **shape,
    }
    log.info("summarize: %s, %s; flags: %s", kind.variable_type, found.verdict, row["flags"] or "none")
    return {
        "modulation": modulation_table(found, data),
        "frequencies": frequencies,
        "summary": Table.from_rows("summary", [row]),
    }


def _context(
    lightcurve: Table, data: Data, stored: StoredModel, found: Modulation, amplitudes: np.ndarray
) -> Context:
    second = found.secondary(data.span)
    return Context(
        f0=stored.plan.f0,
        amplitudes=amplitudes,
        covered=data.covered,
        knot_spacing=stored.plan.basis.spacing,
        is_continuous=data.is_continuous,
        cadence=data.cadence,
        mission=to_observer(lightcurve, data).mission,
        changes=found.verdict != "none",
        modulation=found.primary.frequency if found.primary else None,
        phase_swing=sum(part.size for part in found.phase),
        blend_period=stored.plan.blend_period,
        second_modulation=second.frequency if second else None,
    )


def _extras(peaks: Table) -> list[Extra]:
    columns = (
        np.asarray(peaks[key])[peaks["harmonic"] == 0].tolist()
        for key in ("frequency", "amplitude", "coherent")
    )
    return [Extra(*values) for values in zip(*columns, strict=True)]


def _kind(tables: Tables, data: Data, context: Context, fourier: dict[str, float]) -> Kind:
    fit, extras, peaks = tables["fit"], _extras(tables["peaks"]), tables["peaks"]
    # A peak without a threshold is the one that the sparse search has shown to be a mode.
    proven = peaks["frequency"][np.isnan(peaks["snr_threshold"])].tolist()
    names = name_frequencies(extras, replace(context, changes=False, second_mode=next(iter(proven), None)))
    modes = [
        (extra.frequency, extra.amplitude)
        for extra, (kind, _) in zip(extras, names, strict=True)
        if kind in MODE_KINDS
    ]
    ratios = {key: fourier[key] for key in ("r21", "phi21", "r31", "phi31") if key in fourier}
    amplitude = context.amplitudes[0]
    shape = Shape(1 / context.f0, amplitude, ratio_err=peaks["amplitude_err"][0] / amplitude, **ratios)
    used, mag = np.asarray(fit["used"]), fit["mag_corrected"] - fit["trend"]
    alone = Data(
        data.time[used], mag[used], data.weights[used], 0 * data.chunk[used], data.epoch, data.cadence
    )
    return classify(shape, modes, has_unequal_minima(Sample.of(alone), context.f0))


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


def _data_columns(tables: Tables, data: Data) -> Record:
    meta, fit = tables["lightcurve"].meta, tables["fit"]
    shares, system = list(meta.get("crowding", {}).values()), meta.get("time_system")
    return {
        "n_points": data.time.size,
        "n_outliers": data.time.size - np.count_nonzero(fit["used"]),
        "n_chunks": len(meta["chunks"]),
        "n_segments": len(meta["segment_steps"]),
        "baseline": data.span,
        "cadence": data.cadence,
        "epoch": data.epoch,
        "time_system": None if system == "unknown" else system,
        "band": meta.get("band"),
        "mean_mag": None if meta.get("relative") else np.mean(fit["trend"][fit["used"]]),
        "crowding": np.mean(shares) if shares else None,
    }


def _period_columns(tables: Tables, f0: float, f0_err: float, kind: Kind) -> Record:
    row = {
        "f0": f0,
        "f0_err": f0_err,
        "period": 1 / f0,
        "period_err": f0_err / f0**2,
        "f0_alias": tables["selection"].meta["f0_alias"],
        "variable_type": kind.variable_type,
        "looks_like": kind.looks_like,
    }
    if kind.second_mode:
        peaks = tables["peaks"]
        error = peaks["frequency_err"][peaks["frequency"] == kind.second_mode][0]
        row |= {"second_period": 1 / kind.second_mode, "second_period_err": error / kind.second_mode**2}
    return row


def _model_columns(tables: Tables, stored: StoredModel, frequencies: Table) -> Record:
    plan, meta, fit = stored.plan, tables["model"].meta, tables["fit"]
    return {
        "n_harmonics": plan.n_harmonics,
        "n_splines": plan.basis.n_splines,
        "knot_spacing": plan.basis.spacing,
        "edf": meta["edf"],
        "aic": meta.get("paper_aic", meta["aicc"]),
        "residual_rms": np.sqrt(np.mean(fit["residual"][fit["used"]] ** 2)),
        "n_extra": plan.frequencies.size - plan.n_harmonics,
        "n_modes": sum(kind in MODE_KINDS for kind in frequencies["kind"]),
        "period_doubling": "half_integer" in frequencies["kind"],
        "blend_period": plan.blend_period,
        "whiteness_p": tables["spectrum"].meta["whiteness_p"],
        "whiteness_excess": tables["spectrum"].meta["whiteness_excess"],
    }
