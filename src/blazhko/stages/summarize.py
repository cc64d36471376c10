"""Measure the modulation, name the frequencies, and write the star's catalog row."""

import logging
from dataclasses import replace
from typing import Any

import numpy as np

from blazhko.analysis.extras.naming import Context, artefacts, harmonic_label, name_frequencies
from blazhko.analysis.fitting.problem import Data
from blazhko.analysis.folding import fold_orders, folded
from blazhko.analysis.modulation.binning import Binned, bin_first_harmonic
from blazhko.analysis.modulation.sinusoids import MIN_BINS, Component
from blazhko.analysis.modulation.verdict import Modulation, measure_modulation
from blazhko.analysis.shape import fourier_parameters, mean_harmonics
from blazhko.instruments import KEPLER_QUARTER, KEPLER_YEAR
from blazhko.model.curves import Model
from blazhko.settings import Settings
from blazhko.stages.records import StoredModel, to_data
from blazhko.star import Star
from blazhko.storage.tables import Table, Tables

log = logging.getLogger(__name__)

INSTRUMENTAL_MARGIN = 0.05


def run(tables: Tables, star: Star, settings: Settings) -> Tables:
    lightcurve, stored = tables["lightcurve"], StoredModel.of(tables["model"])
    data, plan, cadence = to_data(lightcurve, stored.meta["setup"]), stored.plan, lightcurve.meta["cadence"]
    binned = _bin(data, stored, tables["fit"], settings.modulation.min_period)
    context = Context(
        plan.f0, plan.n_harmonics, data.span, cadence, lightcurve.meta["mission"], None, plan.basis.spacing
    )
    # The day's aliases are left to the seasonal terms, which spare a real modulation of the same period.
    spacecraft = [frequency for frequency, _ in artefacts(context)] if cadence else []
    found = measure_modulation(data, binned, plan.f0, spacecraft, settings.modulation)
    primary = next(iter(found.amplitude + found.phase), None)
    context = replace(context, modulation=primary.frequency if primary else None)
    f0_err = float(np.hypot(found.f0_offset, found.f0_err))
    frequencies = _frequencies(tables["peaks"], context, f0_err)
    harmonics = slice(plan.n_harmonics)
    amplitudes, phases = mean_harmonics(stored.model, data.time)
    fit = tables["fit"]
    row = {
        "star": star.name,
        "source": star.source,
        "status": "ok",
        "reason": "",
        "flags": ",".join(_flags(tables, found, binned, context)),
        "n_points": len(lightcurve),
        "n_outliers": plan.outliers.size,
        "n_chunks": len(lightcurve.meta["chunks"]),
        "n_segments": len(lightcurve.meta["segment_steps"]),
        "baseline": data.span,
        "cadence": cadence,
        "epoch": data.epoch,
        "f0": plan.f0,
        "f0_err": f0_err,
        "period": 1 / plan.f0,
        "period_err": f0_err / plan.f0**2,
        "f0_alias": tables["selection"].meta["f0_alias"],
        "n_harmonics": plan.n_harmonics,
        "n_splines": plan.basis.n_splines,
        "knot_spacing": plan.basis.spacing,
        "edf": stored.meta["edf"],
        "aic": stored.meta.get("paper_aic", stored.meta["aicc"]),
        "residual_rms": np.sqrt(np.mean(fit["residual"][fit["used"]] ** 2)),
        "n_extra": plan.frequencies.size - plan.n_harmonics,
        "n_modes": sum(kind in ("independent", "overtone") for kind in frequencies["kind"]),
        "n_cycles": data.span * primary.frequency if primary else None,
        "period_doubling": "half_integer" in frequencies["kind"],
        "whiteness_p": tables["spectrum"].meta["whiteness_p"],
        **_modulation_columns(found, data.span),
        **fourier_parameters(
            amplitudes[harmonics], frequencies["amplitude_err"][harmonics], phases[harmonics]
        ),
    }
    log.info("summarize: %s; flags: %s", found.verdict, row["flags"] or "none")
    return {
        "modulation": _components(found, data),
        "oc": _oc(binned, data.epoch, plan.f0),
        "frequencies": frequencies,
        "summary": Table.from_rows("summary", [row]),
    }


def _bin(data: Data, stored: StoredModel, fit: Table, shortest: float) -> Binned:
    model, plan = stored.model, stored.plan
    residual = fit["residual"] / plan.steps.scale[data.chunk]
    # Whatever the model has this near f0 may hold part of the modulation, so it goes back in.
    for place, frequency in enumerate(folded(plan.frequencies, data.cadence)):
        if place and abs(frequency - plan.f0) < 1 / shortest:
            alone = model.coefficients[:, [0, 2 * place + 1, 2 * place + 2]] * [0, 1, 1]
            residual = residual + Model(model.basis, plan.frequencies[[place]], alone, model.epoch).predict(
                data.time
            )
    cos, sin = model.weights_at(data.time, slice(1, 3))
    weights, sigma = data.weights_without(plan.outliers), np.sqrt(stored.meta["sigma2"])
    return bin_first_harmonic(data, weights, plan.f0, cos, sin, residual, sigma, shortest)


def _frequencies(peaks: Table, context: Context, f0_err: float) -> Table:
    k = peaks["harmonic"]
    extra = k == 0
    names = [("harmonic", harmonic_label(number)) for number in k[~extra]]
    names += name_frequencies(peaks["frequency"][extra].tolist(), peaks["amplitude"][extra].tolist(), context)
    columns = {
        **peaks.columns,
        "frequency_err": np.where(extra, peaks["frequency_err"], k * f0_err),
        "kind": [kind for kind, _ in names],
        "label": [label for _, label in names],
    }
    return Table("frequencies", columns)


def _period(part: Component) -> tuple[float, float]:
    return 1 / part.frequency, part.frequency_err / part.frequency**2


def _modulation_columns(found: Modulation, span: float) -> dict[str, Any]:
    row: dict[str, Any] = {
        "modulation": found.verdict,
        "modulation_p": found.false_alarm,
        "mean_amplitude": found.mean_amplitude,
        "mean_amplitude_err": found.mean_amplitude_err,
    }
    for prefix, size, parts in (("am", "depth", found.amplitude), ("pm", "amplitude", found.phase)):
        for suffix, part in zip(("", "_2"), parts, strict=False):
            row[f"{prefix}_period{suffix}"], row[f"{prefix}_period{suffix}_err"] = _period(part)
            row[f"{prefix}_{size}{suffix}"], row[f"{prefix}_{size}{suffix}_err"] = part.size, part.size_err
    for am in found.amplitude[:1]:
        for pm in found.phase:
            if abs(am.frequency - pm.frequency) * span < 0.5:
                # The O−C is greatest where the phase is least.
                row["am_pm_lag"] = ((pm.angle - am.angle) / (2 * np.pi)) % 1 - 0.5
                row["am_pm_lag_err"] = np.hypot(am.angle_err, pm.angle_err) / (2 * np.pi)
    return row


def _components(found: Modulation, data: Data) -> Table:
    rows = []
    for quantity, parts, turn in (("amplitude", found.amplitude, 0.0), ("phase", found.phase, 0.5)):
        for rank, part in enumerate(parts, 1):
            period, period_err = _period(part)
            rows.append(
                {
                    "quantity": quantity,
                    "rank": rank,
                    "period": period,
                    "period_err": period_err,
                    "size": part.size,
                    "size_err": part.size_err,
                    "t_max": data.epoch + period * (part.angle / (2 * np.pi) + turn),
                    "t_max_err": period * part.angle_err / (2 * np.pi),
                    "n_cycles": data.span / period,
                    "false_alarm": part.false_alarm,
                }
            )
    return Table.from_rows("modulation", rows)


def _oc(binned: Binned, epoch: float, f0: float) -> Table:
    columns = {"time": binned.centre + epoch}
    for name, series in (("amplitude", binned.amplitude), ("phase", binned.phase)):
        for key, values in ((name, series.value), (f"{name}_err", series.error)):
            columns[key] = np.full(binned.centre.size, np.nan)
            columns[key][series.bins.kept] = values
    mean = np.average(binned.phase.value, weights=binned.phase.error**-2)
    columns["oc"] = (mean - columns["phase"]) / (2 * np.pi * f0)
    columns["oc_err"] = columns["phase_err"] / (2 * np.pi * f0)
    return Table("oc", columns)


def _flags(tables: Tables, found: Modulation, binned: Binned, context: Context) -> list[str]:
    periods = np.array([1 / part.frequency for part in found.amplitude[:2] + found.phase[:2]])
    reach = max(0.5 / context.knot_spacing, 2 / context.span, 0.05)
    raised = {
        "no_grid": not context.cadence,
        "folded_harmonics": fold_orders(context.f0, context.cadence, reach, 2 * context.n_harmonics + 2),
        "extras_at_limit": tables["peaks"].meta["capped"],
        "f0_off": abs(found.f0_offset) * context.span > 0.25,
        "too_short_for_modulation": min(binned.amplitude.value.size, binned.phase.value.size) < MIN_BINS,
        "near_quarter": (np.abs(periods / KEPLER_QUARTER - 1) < INSTRUMENTAL_MARGIN).any(),
        "near_year": (np.abs(periods / KEPLER_YEAR - 1) < INSTRUMENTAL_MARGIN).any(),
        "phase_only": found.phase and not found.amplitude,
        "slow_change": found.slow_change,
    }
    earlier = tables["lightcurve"].meta.get("flags", []) + tables["selection"].meta["flags"]
    return [*earlier, *(flag for flag, is_raised in raised.items() if is_raised)]
