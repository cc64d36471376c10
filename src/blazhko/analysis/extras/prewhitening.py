"""Find significant peaks in the residuals and add them to the model, with amplitudes that vary in time."""

import logging
from dataclasses import dataclass, replace

import numpy as np

from blazhko.analysis.fitting.outliers import fit_with_rejection
from blazhko.analysis.fitting.problem import Data, Fitted, Plan, Problem
from blazhko.analysis.folding import folded, up_to_nyquist
from blazhko.analysis.significance import SIGMA_OVER_MEAN, NoiseLevel, snr_threshold
from blazhko.arrays import Bools, Floats
from blazhko.errors import InputError
from blazhko.model.design import Design, carriers
from blazhko.model.smoothing import tune
from blazhko.model.system import System
from blazhko.settings.analysis import PrewhitenSettings
from blazhko.spectra.fourier import FourierGrid

log = logging.getLogger(__name__)

# A peak this near one just added may be its side peak, which the refit will absorb. In cycles a day.
SIDE_PEAK_REACH = 0.1
# Peaks much lower than a round's first may be its aliases, and wait for the refit.
ROUND_DEPTH = 0.2
# Below this a peak is rounding error, in magnitudes.
MIN_AMPLITUDE = 1e-6


@dataclass(frozen=True)
class Peak:
    frequency: float
    amplitude: float
    noise: float


@dataclass(frozen=True)
class Prewhitened:
    problem: Problem
    fitted: Fitted
    peaks: list[Peak]  # one for each frequency that was added
    noise: NoiseLevel
    threshold: float
    capped: bool


def prewhiten(data: Data, plan: Plan, settings: PrewhitenSettings, outlier_sigma: float) -> Prewhitened:
    cadence = data.cadence
    highest = up_to_nyquist(settings.max_frequency, cadence)
    # Without a grid, the number of independent frequencies does not follow from N.
    threshold = settings.snr or snr_threshold(data.time.size if cadence else 2 * highest * data.span)
    grid = FourierGrid(data.time, highest)
    problem = Problem(data, plan)
    assert plan.tau is not None
    fitted = problem.fitted(problem.system.solve(plan.tau))
    peaks: list[Peak] = []
    while True:
        room = settings.max_extra - len(peaks)
        found, noise = _find_peaks(data, fitted, grid, threshold, max(room, 1))
        if not found or not room:
            return Prewhitened(problem, fitted, peaks, noise, threshold, capped=bool(found))
        for peak in found:
            log.info(
                "prewhiten: %.5f /d, %.3g mag, S/N %.1f",
                peak.frequency,
                peak.amplitude,
                peak.amplitude / peak.noise,
            )
        del problem
        try:
            problem, fitted = fit_with_rejection(
                data, _extended(data, fitted, found), outlier_sigma, max_rounds=2
            )
        except InputError as error:
            log.warning("prewhiten: stopping before these peaks: %s", error)
            return Prewhitened(Problem(data, fitted.plan), fitted, peaks, noise, threshold, capped=True)
        peaks += found


def peak_errors(time: Floats, amplitude: Floats, noise: Floats) -> tuple[Floats, Floats]:
    """The least-squares errors of frequency and amplitude, for noise at its local level."""
    amplitude_err = SIGMA_OVER_MEAN * noise
    return amplitude_err / (2 * np.pi * time.std() * amplitude), amplitude_err


def _find_peaks(
    data: Data, fitted: Fitted, grid: FourierGrid, threshold: float, most: int
) -> tuple[list[Peak], NoiseLevel]:
    """One round: take out significant peaks as plain sinusoids, highest first."""
    plan, frequency, span = fitted.plan, grid.frequency, data.span
    weights, residual = data.weights_without(plan.outliers), fitted.residual.copy()
    taken = folded(np.append(0, plan.frequencies), data.cadence)
    # The fit removes noise around each of its frequencies, which must not pass for a low noise level.
    curve_edf = fitted.solution.curve_edf[::2]
    usable = _away(frequency, taken, curve_edf / span)
    allowed = _away(frequency, taken, np.full(taken.size, 1 / span))
    reach = max(min(SIDE_PEAK_REACH, 0.5 / plan.basis.spacing), 1.5 / span)

    amplitude = grid.amplitude(residual, weights)
    noise = NoiseLevel.of(frequency, amplitude, span, usable)
    # The grid may miss the top of a peak by a few per cent.
    bar = 0.95 * np.maximum(threshold * noise.at(frequency), MIN_AMPLITUDE)
    found: list[Peak] = []
    while len(found) < most:
        summits = np.zeros(frequency.size, bool)
        summits[1:-1] = (amplitude[1:-1] > amplitude[:-2]) & (amplitude[1:-1] >= amplitude[2:])
        heights = amplitude * (summits & allowed & (amplitude > bar))
        top = int(heights.argmax())
        if heights[top] <= (ROUND_DEPTH * found[0].amplitude if found else 0):
            break
        below, at, above = amplitude[top - 1 : top + 2]
        guess = frequency[top] + grid.step * (above - below) / (2 * (2 * at - above - below))
        refined, size, wave = _fit_sinusoid(data.time - data.time.mean(), residual, weights, guess, grid.step)
        allowed &= np.abs(frequency - refined) > reach
        # Near zero and the Nyquist frequency a sinusoid is ill-determined, and the spectrum is the surer.
        peak = Peak(refined, min(size, 1.5 * at), float(noise.at(refined)))
        if peak.amplitude >= threshold * peak.noise:
            found.append(peak)
            residual -= wave
            amplitude = grid.amplitude(residual, weights)
    return found, noise


def _away(frequency: Floats, centres: Floats, half_widths: Floats) -> Bools:
    clear = np.ones(frequency.size, bool)
    for low, high in np.searchsorted(
        frequency, np.column_stack([centres - half_widths, centres + half_widths])
    ):
        clear[low:high] = False
    return clear


def _fit_sinusoid(
    time: Floats, values: Floats, weights: Floats, frequency: float, max_step: float
) -> tuple[float, float, Floats]:
    """Frequency, amplitude and values of the best sinusoid, by one Gauss-Newton step from a close guess."""

    def regress(columns: Floats) -> Floats:
        return np.linalg.lstsq((columns * weights) @ columns.T, columns @ (weights * values), rcond=1e-10)[0]

    cos, sin = np.cos(2 * np.pi * frequency * time), np.sin(2 * np.pi * frequency * time)
    a, b = regress(np.array([cos, sin]))
    slope = 2 * np.pi * max_step * time * (b * cos - a * sin) / np.hypot(a, b)
    columns = np.array([cos, sin, slope])
    a, b, shift = coefficients = regress(columns)
    amplitude = float(np.hypot(a, b))
    return float(frequency + max_step * np.clip(shift / amplitude, -1, 1)), amplitude, coefficients @ columns


def _extended(data: Data, fitted: Fitted, found: list[Peak]) -> Plan:
    plan, solution = fitted.plan, fitted.solution
    frequencies = np.array([peak.frequency for peak in found])
    prior = np.repeat([solution.mse / (10 * peak.amplitude) ** 2 for peak in found], 2)
    old, new = solution.tau, np.full(prior.size, solution.tau[-1])
    if not plan.tau_pinned:
        # The likelihood of τ has a second peak at constant curves, which a search does not leave, so it
        # starts loose. The new curves are tuned alone first, where a solve costs next to nothing.
        loose = data.time.size / plan.basis.n_splines / 10
        design = Design(data.time, carriers(data.time - data.epoch, frequencies), plan.basis)
        ridge = np.append(0, prior / plan.basis.n_splines)
        system = System.build(design, fitted.residual, data.weights_without(plan.outliers), ridge)
        alone = tune(system, np.full(ridge.size, loose))
        new = alone.tau[1:]
        # With much less noise left, a faint harmonic may now show its modulation.
        if alone.mse < 0.8 * solution.mse:
            old = np.minimum(old, loose)
    return replace(
        plan,
        frequencies=np.append(plan.frequencies, frequencies),
        tau=np.append(old, new),
        shrinkage=np.append(plan.shrinkage, prior),
    )
