"""What sparse data look like without a modulation: the null model of the whole-shape search."""

from dataclasses import replace

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.problem import Fitted
from blazhko.analysis.harmonic_series import HarmonicSeries
from blazhko.analysis.modulation.confounders import SEASONAL_PRIOR, Nuisance, Observer, Parts
from blazhko.analysis.modulation.whole_shape import Regression
from blazhko.arrays import Floats
from blazhko.instruments import YEAR
from blazhko.model.curves import amplitude_and_phase
from blazhko.model.design import carriers, polynomials

# Changes of under two cycles in the span are polynomials of this degree, and no modulation.
SLOW_DEGREE = 3
# Their prior deviation, where the splines have not seen them to be larger. Relative, or in radians.
SLOW_PRIOR = 0.02
# The prior deviation of a term that is as good as free.
FREE = 10.0
# A point further out than this many deviations counts as if it lay there.
HUBER_LIMIT = 2.0
N_REWEIGHTINGS = 20


def slow_model(data: Data, fitted: Fitted, observer: Observer) -> tuple[Regression, Floats]:
    """A mean shape that changes only slowly or with the seasons, and that shape S with its slope S′."""
    plan = fitted.plan
    used = data.weights_without(plan.outliers) > 0
    time, weights = data.time[used] - data.epoch, data.weights[used]
    trend, cos, sin = fitted.model.weights_at(data.time[used], slice(3))
    values = (fitted.star + fitted.residual)[used] - trend
    envelope, swing = amplitude_and_phase(cos, sin)
    slow = polynomials(time, SLOW_DEGREE)
    drift = slow @ np.linalg.lstsq(slow, swing)[0]
    phase = 2 * np.pi * plan.f0 * time + drift

    series = HarmonicSeries(phase, values, weights, plan.n_harmonics)
    # The plan may hold faint harmonics under a prior. Fitted freely, their noise would drown the slope.
    coefficients = series.damped_coefficients(series.best_order())
    k = np.arange(coefficients.size)
    shape, slope = series.evaluate(coefficients * (k > 0)), series.evaluate(1j * k * coefficients)
    seasons = carriers(time, np.array([1, 2]) / YEAR)[1:].T
    yearly = np.hypot(SEASONAL_PRIOR, np.array([1, 1, 0, 0]) * observer.yearly_phase_prior(plan.f0))
    parts: Parts = [
        (carriers(phase / (2 * np.pi), k[1:].astype(float)).T, FREE),
        (shape[:, None] * slow[:, 1:], max(SLOW_PRIOR, 2 * envelope.std() / envelope.mean())),
        (slope[:, None] * slow[:, 1:], max(SLOW_PRIOR, 2 * drift.std())),
        (slope[:, None] * slow[:, 1:2], FREE),
        (shape[:, None] * seasons, SEASONAL_PRIOR),
        (slope[:, None] * seasons, yearly),
    ]
    null = Nuisance.of(time.size, parts)
    noise = max(np.sqrt(series.rss[-1] / time.size), 1e-6)
    model = Regression(time, values, np.sqrt(weights), null.columns, null.priors / noise)
    return _reweighted(model, slope), np.array([shape, slope])


def _reweighted(model: Regression, slope: Floats) -> Regression:
    """Real points scatter more than their errors say: all of them, those on the rising branch, and a few.

    The new weights depend on the size of the residuals and not on their signs, so flips stay a fair null.
    """
    squares = (model.residual / model.root_weights) ** 2 + 1e-30
    sources = np.array([model.root_weights**-2, np.ones(slope.size), slope**2 + 1e-30])
    sources /= sources.mean(axis=1, keepdims=True)
    shares = np.full(3, squares.mean() / 3)
    for _ in range(N_REWEIGHTINGS):
        # A fixed-point step towards the most likely mix of the three sources of variance.
        variance = shares @ sources
        clipped = np.minimum(squares, (2 * HUBER_LIMIT) ** 2 * variance)
        shares *= (sources @ (clipped / variance**2)) / (sources @ (1 / variance))
    variance = shares @ sources
    weights = np.minimum(1, HUBER_LIMIT**2 * variance / squares) / variance
    return replace(model, root_weights=np.sqrt(weights / weights.mean()))
