"""Changes without a period in a binned series: whether there are any, and how large they are."""

import numpy as np

from blazhko.analysis.modulation.binning import Series
from blazhko.analysis.modulation.confounders import Nuisance
from blazhko.analysis.modulation.red_noise import RedNoise
from blazhko.analysis.modulation.result import Measured

MOST_COSINES = 128


def slow_change(series: Series, nuisance: Nuisance, slope_is_change: bool) -> tuple[float, Measured]:
    """The false-alarm probability against white noise alone, and the size: √2 times the rms.

    The change is a cosine series of 1, 2, 4, … terms, each length judged by its likelihood ratio.
    """
    time, n = series.bins.time, series.value.size
    position = (time - time[0]) / np.ptp(time)
    fixed = [np.ones(n)] if slope_is_change else [np.ones(n), position]
    most = max(1, min(n // 4, MOST_COSINES))
    # Counting bins, not days, wastes no terms on the gaps.
    cosines = np.cos(np.pi * np.outer(np.linspace(0, 1, n), np.arange(1, most + 1)))
    columns = np.column_stack([nuisance.columns, *fixed, cosines, series.value]) / series.error[:, None]
    n_priors = nuisance.priors.size
    prior_rows = np.eye(n_priors, columns.shape[1]) / nuisance.priors[:, None]
    triangle = np.asarray(np.linalg.qr(np.vstack([columns, prior_rows]), "r"))
    squares = triangle[n_priors + len(fixed) :, -1] ** 2
    lengths = 2 ** np.arange(int(np.log2(most)) + 1)
    tests = [_test(squares, int(length), n - len(fixed), (series.error**-2).sum()) for length in lengths]
    chance, size = min(tests, key=lambda test: (test[0], -test[1].value))
    return min(chance * lengths.size, 1.0), size


def _test(squares: np.ndarray, length: int, n_free: int, weight: float) -> tuple[float, Measured]:
    """`squares` holds what each cosine explains, and last what none does."""
    explained, left, dof = squares[:length].sum(), squares[length:].sum() + 1e-300, n_free - length
    # Bartlett's factor, then the Chernoff bound on a χ² tail: a little cautious, and needs no import.
    ratio = max((dof + length / 2 - 1) * np.log1p(explained / left) / length, 1.0)
    chance = np.exp(-length / 2 * (ratio - 1 - np.log(ratio)))
    noise = left / dof
    excess = max(explained - length * noise, 0)
    excess_err = np.sqrt(2 * length * noise**2 + 4 * excess * noise)
    size, larger = np.sqrt(2 * np.array([excess, excess + excess_err]) / weight)
    return float(chance), Measured(float(size), float(larger - size))


def period_change_rate(phase: Series, nuisance: Nuisance, f0: float) -> Measured:
    """dP/dt from the parabola of the phase, with an error that allows for an irregular phase."""
    time = phase.bins.time
    reach = np.ptp(time) / 2
    noise = RedNoise(time, phase.error, nuisance.columns, nuisance.priors, steep=True)
    bend = noise.fit(phase.value, ((time - time.mean()) / reach)[:, None] ** 2)[1]
    per_radian = 1 / (np.pi * (f0 * reach) ** 2)
    return Measured(
        float(-per_radian * bend.coefficients[0]), float(per_radian * np.sqrt(bend.covariance[0, 0]))
    )


def frequency_offset(phase: Series, span: float) -> Measured:
    """The slope of the phase over 2π, and its error with the bins' scatter counted as correlated."""
    time, weights = phase.bins.time, phase.error**-2
    if time.size < 3:
        return Measured(0.0, float(np.sqrt(12 / weights.sum()) / (2 * np.pi * span)))
    centred = time - np.average(time, weights=weights)
    spread = weights @ centred**2
    slope = (weights * centred) @ phase.value / spread
    residual = (phase.value - np.average(phase.value, weights=weights) - slope * centred) / phase.error
    scatter = residual @ residual + 1e-300
    memory = float(np.clip(residual[1:] @ residual[:-1] / scatter, 0, 0.999))
    inflation = min((1 + memory) / (1 - memory), time.size / 3)
    error = np.sqrt(inflation * scatter / (time.size - 2) / spread)
    return Measured(float(slope / (2 * np.pi)), float(error / (2 * np.pi)))
