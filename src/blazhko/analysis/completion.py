"""Complete the harmonic model with the extra frequencies and the modulation, in the order that the data need.

Continuous data have no aliases, so their peaks come out first, and the modulation is measured on clean
residuals. In sparse data that would take the aliases of the side peaks, so the modulation comes first.
"""

from dataclasses import dataclass, replace

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.extras.neighbour import neighbour_period
from blazhko.analysis.extras.prewhitening import Prewhitened, prewhiten
from blazhko.analysis.fitting.problem import Fitted
from blazhko.analysis.modulation.binned_search import BinnedSearch
from blazhko.analysis.modulation.binning import Binned, bin_first_harmonic
from blazhko.analysis.modulation.confounders import Confounders, Observer
from blazhko.analysis.modulation.evidence import Evidence
from blazhko.analysis.modulation.holding import hold
from blazhko.analysis.modulation.periods import allow_for_varying_cycles
from blazhko.analysis.modulation.result import Component, Modulation, Sinusoids
from blazhko.analysis.modulation.sparse_search import SparseSearch
from blazhko.analysis.modulation.verdict import judge
from blazhko.model.curves import amplitude_and_phase
from blazhko.model.design import carriers
from blazhko.settings import Settings

# Splines follow a modulation if their curves have this share of its size.
FOLLOWED = 0.8
# A joint detection is reported for the amplitude, or for the phase, where its size is this many errors.
REPORTED_SIGMAS = 2.0


@dataclass(frozen=True)
class Completed:
    extras: Prewhitened
    binned: Binned
    modulation: Modulation
    evidence: list[Evidence]


def complete(data: Data, start: Fitted, observer: Observer, settings: Settings) -> Completed:
    in_order = _complete_continuous if data.is_continuous else _complete_sparse
    return in_order(data, start, observer, settings)


def _complete_continuous(data: Data, start: Fitted, observer: Observer, settings: Settings) -> Completed:
    extras = _with_neighbour(data, prewhiten(data, start, settings.prewhiten, settings.fit.outlier_sigma))
    binned = bin_first_harmonic(data, extras.fitted, settings.modulation.min_period)
    confounders = Confounders(data, extras.fitted, observer)
    found = (
        Sinusoids()
        if binned.is_too_short
        else BinnedSearch(data, binned, confounders, settings.modulation).run()
    )
    modulation = judge(data, start.plan.f0, binned, found, confounders, settings.modulation)
    missed = _not_followed(data, extras.fitted, modulation)
    if missed and not start.plan.tau_pinned:
        held = hold(data, _without_drift(start), missed).fitted
        extras = _with_neighbour(data, prewhiten(data, held, settings.prewhiten, settings.fit.outlier_sigma))
    return Completed(extras, binned, modulation, found.evidence)


def _complete_sparse(data: Data, start: Fitted, observer: Observer, settings: Settings) -> Completed:
    signals = SparseSearch(data, start, observer, settings.modulation).run()
    found = Sinusoids(false_alarm=signals.false_alarm, depth_limit=signals.depth_limit)
    if signals.modulations:
        held, least = hold(data, start, signals.modulations), settings.modulation.min_depth
        found = replace(found, amplitude=_reported(held.amplitude, least), phase=_reported(held.phase, least))
        # A pinned model is the paper's estimator, and gets no more than was asked for.
        start = start if start.plan.tau_pinned else held.fitted
    extras = prewhiten(data, start, settings.prewhiten, settings.fit.outlier_sigma, signals.second_mode)
    binned = bin_first_harmonic(data, extras.fitted, settings.modulation.min_period)
    amplitude = allow_for_varying_cycles(found.amplitude, binned.amplitude)
    found = replace(found, amplitude=amplitude, phase=allow_for_varying_cycles(found.phase, binned.phase))
    confounders = Confounders(data, extras.fitted, observer)
    modulation = judge(data, start.plan.f0, binned, found, confounders, settings.modulation)
    return Completed(extras, binned, modulation, signals.evidence)


def _with_neighbour(data: Data, extras: Prewhitened) -> Prewhitened:
    plan = extras.fitted.plan
    period = plan.blend_period or neighbour_period(data, plan.f0, extras.peaks)
    return replace(extras, fitted=replace(extras.fitted, plan=replace(plan, blend_period=period)))


def _without_drift(fitted: Fitted) -> Fitted:
    """The drift may have claimed a part of what has turned out to be the star's."""
    instrument = replace(fitted.plan.instrument, drift=np.empty((0, 0)))
    return replace(fitted, plan=replace(fitted.plan, instrument=instrument))


def _reported(parts: list[Component], least: float) -> list[Component]:
    clear = [part for part in parts if part.size >= max(REPORTED_SIGMAS * part.size_err, least)]
    return sorted(clear, key=lambda part: -part.size)


def _not_followed(data: Data, fitted: Fitted, modulation: Modulation) -> list[tuple[float, float]]:
    """The frequencies and false-alarm probabilities of the primary periods that the curves lack."""
    envelope, phase = amplitude_and_phase(*fitted.model.weights_at(data.time, slice(1, 3)))
    amplitude = envelope / modulation.mean_amplitude.value
    missed: list[Component] = []
    for curve, parts in ((amplitude, modulation.amplitude), (phase, modulation.phase)):
        if not parts:
            continue
        waves = carriers(data.time - data.epoch, np.array([part.frequency for part in parts]))
        coefficients = np.linalg.lstsq(np.vstack([waves, data.time - data.time.mean()]).T, curve)[0]
        is_new = not any(parts[0].is_twin_of(other, data.span) for other in missed)
        if is_new and np.hypot(*coefficients[1:3]) < FOLLOWED * parts[0].size:
            missed.append(parts[0])
    return [(part.frequency, part.false_alarm) for part in missed]
