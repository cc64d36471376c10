"""Widen the errors of a modulation by how much its cycles differ from each other.

If each cycle has a length of its own, the modulation's phase is a random walk, and the period of the cycles
that were seen is not quite the star's. The same holds for their heights. A few cycles say little about that
scatter, so every size of it is weighed by how well it fits.
"""

import numpy as np
from scipy.special import erf

from blazhko.analysis.modulation.regression import NoiseFit
from blazhko.analysis.modulation.template import Term
from blazhko.arrays import Floats

# Cycles may be alike, or may differ by these shares of their length, or of their height.
LENGTH_SCATTERS, HEIGHT_SCATTERS = np.geomspace(0.003, 0.06, 16), np.geomspace(0.01, 0.3, 16)
# Longer data are judged in this many blocks of cycles.
MOST_BLOCKS = 30


class Cycles:
    def __init__(self, term: Term, fit: NoiseFit) -> None:
        nights = fit.regression.nights
        self._frequency, self._count = term.frequency, term.frequency * nights.span
        n_blocks = int(np.clip(np.ceil(self._count), 3, MOST_BLOCKS))
        in_block, self._seen = self._count / n_blocks, nights.cycles_covered(term.frequency)
        place = (nights.centres - nights.time[0])[:, None] / nights.span * n_blocks - np.arange(n_blocks + 1)
        cos, sin = term.waves(nights.centres)
        along, across = ((term.shared @ waves).T[:, :, None] for waves in ([cos, sin], [-sin, cos]))
        late_from_block_on = 2 * np.pi * np.sqrt(in_block) * across * place.clip(0, 1)[:, None]
        high_around_block = along * (1 - np.abs(place)).clip(0)[:, None] / np.sqrt(in_block)
        # Any two cycles may be alike by chance, so only the share beyond them counts as evidence.
        trust = max(1 - 2 / self._seen, 0)
        self._lengths = _weigh(fit, late_from_block_on, LENGTH_SCATTERS, trust)
        self._heights = _weigh(fit, high_around_block, HEIGHT_SCATTERS, trust)

    def frequency_err(self, formal: float) -> float:
        """A line through a random walk has 1.2 times the variance of the mean step in its slope."""
        return _widened(formal, self._frequency * LENGTH_SCATTERS * np.sqrt(1.2 / self._seen), self._lengths)

    def size_err(self, size: float, formal: float) -> float:
        """Cycles that are out of step also lower the sinusoid, by half the variance of their phase."""
        error = _widened(formal, size * HEIGHT_SCATTERS / np.sqrt(self._seen), self._heights)
        phase_variance = (2 * np.pi * LENGTH_SCATTERS) ** 2 * self._count / 15
        return _widened(error, size * np.minimum(phase_variance / 2, 1), self._lengths)


def _weigh(fit: NoiseFit, series: Floats, scatters: Floats, trust: float) -> Floats:
    """The probabilities that the random coefficients of `series` have no scatter, and each of `scatters`."""
    information, directions = np.linalg.eigh(
        np.tensordot(series, fit.pull_of(series)[:, :2], ((0, 1), (0, 1)))
    )
    sums = np.tensordot(fit.pull[:, :2], series, 2) @ directions
    variance = np.append(0, scatters)[:, None] ** 2
    growth = 1 + variance * information.clip(0)
    log_likelihood = trust * (variance * sums**2 / growth - np.log(growth)).sum(axis=1) / 2
    # Beforehand, a quarter of the stars are regular, and the others' scatter is spread evenly.
    weights = np.exp(log_likelihood - log_likelihood.max()) * np.append(scatters.sum() / 3, scatters)
    return weights / weights.sum()


def _widened(formal: float, further: Floats, weights: Floats) -> float:
    """Half the reach that holds as much of the mixture of normal laws as 2σ holds of one."""
    errors = np.hypot(formal, np.append(0, further)) + 1e-300
    trials = np.geomspace(errors[0], errors[-1], 200)
    return float(np.interp(erf(np.sqrt(2)), erf(np.sqrt(2) * trials[:, None] / errors) @ weights, trials))
