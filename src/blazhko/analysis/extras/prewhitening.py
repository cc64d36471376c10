"""Add the peaks of the residuals to the model, without letting them reshape the pulsation."""

import logging
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.extras.peaks import Peak, PeakFinder
from blazhko.analysis.fitting.outliers import fit_with_rejection
from blazhko.analysis.fitting.problem import Fitted, Plan, Problem
from blazhko.analysis.folding import up_to_nyquist
from blazhko.analysis.significance import SIGMA_OVER_MEAN, NoiseLevel, snr_threshold
from blazhko.arrays import Floats
from blazhko.errors import InputError
from blazhko.limits import MAX_MODEL_BYTES
from blazhko.model.design import Design, carriers, model_bytes
from blazhko.model.smoothing import tune
from blazhko.model.system import System
from blazhko.settings.analysis import PrewhitenSettings

log = logging.getLogger(__name__)

# The prior deviation of an extra frequency's curves, over the height of its peak.
AMPLITUDE_PRIOR = 5.0
# Peaks that leave less than this share of the variance have misled the choice of τ and of the outliers.
LARGE_REDUCTION = 0.8
# The curves are smooth, so this many of the times show how they changed.
SAMPLE = 3000
# A peak is added only while the fit has this many points to spare for it.
POINTS_PER_PEAK = 8
# A ridge, for each point, that keeps the trend of a fit at zero.
NO_TREND = 1e3


@dataclass(frozen=True)
class Prewhitened:
    fitted: Fitted
    peaks: list[Peak]  # one for each frequency that was added
    noise: NoiseLevel
    threshold: float
    capped: bool


def prewhiten(
    data: Data,
    fitted: Fitted,
    settings: PrewhitenSettings,
    outlier_sigma: float,
    known_mode: float | None = None,
) -> Prewhitened:
    """`known_mode` is a frequency that another test has already found."""
    highest, threshold = search_limits(data, settings)
    finder, peaks = PeakFinder(data, fitted, highest, threshold), list[Peak]()
    if known_mode and settings.max_extra:
        peaks.append(finder.measure(fitted, known_mode))
        fitted = _fit_with(data, fitted, peaks, outlier_sigma)
    while True:
        room = settings.max_extra - len(peaks)
        found, noise = finder.find(fitted, max(room, 1))
        if not found or not room or not has_room(fitted, found):
            return Prewhitened(fitted, peaks, noise, threshold, capped=bool(found))
        fitted, peaks = _fit_with(data, fitted, found, outlier_sigma), peaks + found


def search_limits(data: Data, settings: PrewhitenSettings) -> tuple[float, float]:
    """The highest frequency to search, and the S/N that a peak must reach."""
    highest = up_to_nyquist(settings.max_frequency, data.cadence)
    # Without a grid, or with years between its parts, the number of frequencies does not follow from N.
    is_even = data.cadence and not data.long_gaps
    return highest, settings.snr or snr_threshold(data.time.size if is_even else 2 * highest * data.span)


def peak_errors(time: Floats, amplitude: Floats, noise: Floats) -> tuple[Floats, Floats]:
    """The least-squares errors of frequency and amplitude, for noise at its local level."""
    amplitude_err = SIGMA_OVER_MEAN * noise
    return amplitude_err / (2 * np.pi * time.std() * amplitude), amplitude_err


def has_room(fitted: Fitted, found: list[Peak]) -> bool:
    n_curves = 1 + 2 * (fitted.plan.frequencies.size + len(found))
    spare = fitted.solution.n_points - fitted.solution.edf
    return model_bytes(fitted.plan.basis, n_curves) <= MAX_MODEL_BYTES and spare > POINTS_PER_PEAK * len(
        found
    )


def _fit_with(data: Data, fitted: Fitted, found: list[Peak], outlier_sigma: float) -> Fitted:
    """The freest fit with these peaks that changes f0's curves by less than the peaks' own size.

    Near a gap, a new wave and the curves of a harmonic can cancel at any size. The last resort is to fit
    the peaks to the residuals alone, which changes no other curve.
    """
    for peak in found:
        log.info(
            "prewhiten: %.5f /d, %.3g mag, S/N %.1f",
            peak.frequency,
            peak.amplitude,
            peak.amplitude / peak.noise,
        )
    apart = fitted_apart(data, fitted, found)
    time = data.time[:: 1 + data.time.size // SAMPLE]
    before = fitted.model.weights_at(time, slice(1, 3))
    with suppress(InputError):
        for trial in _joint_fits(data, fitted, apart, outlier_sigma):
            change = np.hypot(*(trial.model.weights_at(time, slice(1, 3)) - before)).max()
            if change <= max(peak.amplitude for peak in found):
                return trial
    return apart


def _joint_fits(data: Data, fitted: Fitted, apart: Fitted, outlier_sigma: float) -> Iterator[Fitted]:
    plan, old = apart.plan, slice(fitted.solution.tau.size)
    if apart.solution.mse < LARGE_REDUCTION * fitted.solution.mse:
        # With much less noise left, a faint harmonic may now show its modulation.
        tau = apart.solution.tau.copy()
        tau[old] = tau[old] if plan.tau_pinned else np.minimum(tau[old], _loose_tau(data, plan))
        loosened = replace(plan, tau=tau)
        if data.n_chunks > 1:
            # τ is tuned first: curves this loose would not tie the chunks' scales together.
            loosened = Problem(data, loosened).tune_tau().plan
        yield fit_with_rejection(data, loosened, outlier_sigma, is_first=False)
    yield Problem(data, plan).as_planned()


def fitted_apart(data: Data, fitted: Fitted, found: list[Peak]) -> Fitted:
    """`fitted`, with these peaks fitted to its residuals."""
    plan = _extended(fitted, found)
    old, weights = fitted.solution, data.weights_without(plan.outliers)
    waves = carriers(data.time - data.epoch, plan.frequencies[fitted.plan.frequencies.size :])
    design = Design(data.time, waves, plan.basis)
    ridge = np.append(NO_TREND * data.time.size, plan.shrinkage[old.tau.size :] / plan.basis.n_splines)
    system = System.build(design, fitted.residual, weights, ridge)
    start = np.full(ridge.size, old.tau[-1] if plan.tau_pinned else _loose_tau(data, plan))
    new = system.solve(start) if plan.tau_pinned else tune(system, start)
    new.coefficients[:, 0] = 0
    added = design.evaluate(new.coefficients)
    solution = replace(
        old,
        coefficients=np.hstack([old.coefficients, new.coefficients[:, 1:]]),
        tau=np.append(old.tau, new.tau[1:]),
        curve_edf=np.append(old.curve_edf, new.curve_edf[1:]),
        penalised_edf=np.append(old.penalised_edf, new.penalised_edf[1:]),
        rss=float(weights @ (fitted.residual - added) ** 2),
    )
    model = replace(fitted.model, frequencies=plan.frequencies, coefficients=solution.coefficients)
    return Fitted(
        replace(plan, tau=solution.tau), solution, model, fitted.star + added, fitted.residual - added
    )


def _extended(fitted: Fitted, found: list[Peak]) -> Plan:
    plan = fitted.plan
    prior = [fitted.solution.mse / (AMPLITUDE_PRIOR * peak.amplitude) ** 2 for peak in found]
    frequencies = np.append(plan.frequencies, [peak.frequency for peak in found])
    return replace(plan, frequencies=frequencies, shrinkage=np.append(plan.shrinkage, np.repeat(prior, 2)))


def _loose_tau(data: Data, plan: Plan) -> float:
    """The likelihood of τ has a second peak at constant curves, which a search does not leave."""
    return data.time.size / plan.basis.n_splines / 10
