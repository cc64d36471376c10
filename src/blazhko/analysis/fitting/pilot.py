"""A quick first model: splines for the lowest harmonics, and a fixed shape that follows them for the rest."""

from dataclasses import dataclass, replace

import numpy as np

from blazhko.analysis.fitting.outliers import find_outliers
from blazhko.analysis.fitting.problem import Data, Plan, Problem, Steps
from blazhko.analysis.folding import fold_orders
from blazhko.analysis.harmonic_series import HarmonicSeries
from blazhko.arrays import Floats, Ints
from blazhko.model.basis import Basis

LOW_HARMONICS = 3
# Side peaks lie this near their harmonic, in cycles a day.
SIDE_PEAK_BAND = 0.35
FOLD_SHRINKAGE = 0.01


@dataclass(frozen=True)
class Pilot:
    plan: Plan  # of the low harmonics
    low_data: Data  # the data less the high harmonics
    n_harmonics: int  # a first guess at K
    amplitude: float
    noise: float


def run_pilot(
    data: Data, f0: float, basis: Basis, max_harmonics: int, outlier_sigma: float, refine: bool
) -> Pilot:
    n_low = min(LOW_HARMONICS, max_harmonics)
    time, steps = data.time - data.epoch, Steps.first_guess(data)
    values = steps.remove(data.mag, data.chunk, data.level) - data.level
    phase, envelope = 2 * np.pi * f0 * time, np.ones(time.size)
    # The first pass has a constant shape, so it can only tell gross outliers, and only low harmonics.
    outliers = _gross(values)
    shape = _Shape(data, outliers, phase, envelope, values, n_low, min(max_harmonics, 8))
    tau = None
    for _ in range(3):
        outliers = np.union1d(_gross(values), outliers) if outlier_sigma else outliers[:0]
        low_data = replace(data, mag=data.mag - steps.scale[data.chunk] * shape.high)
        frequencies = f0 * np.arange(1, n_low + 1)
        prior = shrinkage(data, f0, n_low, shape.amplitude, shape.noise)
        plan = Plan(frequencies, n_low, basis, tau, False, prior, steps, outliers)
        fitted = Problem(low_data, plan).fit()
        tau, steps = fitted.plan.tau, fitted.plan.steps
        trend, cos, sin = fitted.model.weights_at(data.time, slice(3))
        envelope, swing = np.hypot(cos, sin), np.unwrap(np.arctan2(cos, sin))
        phase = 2 * np.pi * f0 * time + swing
        slope = np.polyfit(time, swing, 1, w=np.sqrt(data.weights))[0]
        slope_err = np.sqrt(2 * fitted.solution.mse / time.size) / (envelope.mean() * time.std())
        # A slope within the noise is better left to the period search, which uses every harmonic.
        # Where the amplitude passes near zero, the phase loses count of its turns.
        if refine and abs(slope) > 3 * slope_err and envelope.min() > 0.05 * envelope.mean():
            f0 += slope / (2 * np.pi)
        outliers = find_outliers(data, fitted.residual, phase / (2 * np.pi), outlier_sigma)
        values = steps.remove(data.mag, data.chunk, data.level) - trend
        shape = _Shape(data, outliers, phase, envelope, values, n_low, max_harmonics)
    plan = replace(fitted.plan, frequencies=f0 * np.arange(1, n_low + 1), outliers=outliers)
    low_data = replace(data, mag=data.mag - steps.scale[data.chunk] * shape.high)
    noise = min(shape.noise, np.sqrt(fitted.solution.mse))
    return Pilot(plan, low_data, shape.n_harmonics, float(envelope.mean()), noise)


def shrinkage(data: Data, f0: float, n_harmonics: int, amplitude: float, noise: float) -> Floats:
    """σ² over the prior variance of each curve, for a prior deviation of 2A₁/k² on harmonic k.

    A harmonic that folds next to a lower one could pose as its side peak, and so take over a real
    modulation for a few parameters. Shrinking it by 1% makes that cost more than it saves.
    """
    k = np.arange(1, n_harmonics + 1)
    strength = (max(noise, 1e-4 * amplitude) * k**2 / (2 * amplitude)) ** 2
    for order in fold_orders(f0, data.cadence, SIDE_PEAK_BAND, 2 * n_harmonics)[:1]:
        strength[2 * k > order] += FOLD_SHRINKAGE * data.time.size / 2
    return np.append(0, np.repeat(strength, 2))


class _Shape:
    """values ≈ envelope·Σ C_k·exp(ik·phase), and the part of it above the first `n_low` harmonics."""

    def __init__(
        self,
        data: Data,
        outliers: Ints,
        phase: Floats,
        envelope: Floats,
        values: Floats,
        n_low: int,
        most: int,
    ) -> None:
        envelope = np.maximum(envelope / envelope.mean(), 1e-3)
        series = HarmonicSeries(phase, values / envelope, data.weights_without(outliers) * envelope**2, most)
        self.n_harmonics = series.best_order()
        coefficients = series.coefficients(self.n_harmonics)
        self.amplitude = float(np.abs(coefficients[1:]).max())
        self.noise = float(np.sqrt(series.rss[self.n_harmonics] / values.size))
        coefficients[: n_low + 1] = 0
        self.high = envelope * series.evaluate(coefficients)


def _gross(values: Floats) -> Ints:
    low, high = np.quantile(values, [0.03, 0.97])
    return np.flatnonzero((values < 2 * low - high) | (values > 2 * high - low))
