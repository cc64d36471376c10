"""How much the cycles of a modulation differ, which widens its errors and those of any further period.

If each cycle has a length of its own, the modulation's phase is a random walk, and the period of the cycles
that were seen is not quite the star's. The same holds for their heights. A few cycles say little about that
scatter, so every size of it is weighed by how well it fits. That gives wide tails, as in Student's law.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import erf

from blazhko.analysis.modulation.regression import NoiseFit
from blazhko.analysis.modulation.template import Term
from blazhko.arrays import Floats

# Cycles may differ by these shares of their length, and by twice these of their height.
SCATTERS = 0.15 * np.append(0, np.geomspace(1e-4, 1, 40))
# The odds, beforehand, that they do not differ at all.
REGULAR = 0.02
# Longer data are judged in this many blocks of cycles.
MOST_BLOCKS = 30


class Cycles:
    def __init__(self, term: Term, fit: NoiseFit) -> None:
        nights = fit.regression.nights
        self._frequency, self._seen = term.frequency, nights.cycles_covered(term.frequency)
        # Nights beyond a break in the count are no evidence that cycles are alike, so their phase is free.
        is_break = nights.loses_count(term.frequency)
        cycle = np.cumsum(np.where(is_break, 0.5, term.frequency * nights.gaps))
        self._count = cycle[-1]
        n_blocks = int(np.clip(np.ceil(self._count), 3, MOST_BLOCKS))
        in_block = self._count / n_blocks
        place = (cycle[:, None] / in_block - np.arange(n_blocks + 1))[:, None]

        cos, sin = term.waves(nights.centres)
        along, across = ((term.shared @ waves).T[:, :, None] for waves in ([cos, sin], [-sin, cos]))
        beyond_break = np.arange(cycle.size)[:, None] >= np.flatnonzero(is_break)
        free = across * np.column_stack([cycle / self._count, beyond_break])[:, None]
        # The fit takes its count across a break for certain. Without it, the stretches alone give the period.
        gained = np.sqrt(_variance_of_first(fit, free)) / (2 * np.pi) if is_break.any() else 0.0
        self._least_err = term.frequency * gained / self._count
        late_from_block_on = 2 * np.pi * np.sqrt(in_block) * across * place.clip(0, 1)
        high_around_block = along * (1 - np.abs(place)).clip(0) / np.sqrt(in_block)
        # One cycle shows only the shape that the others are compared with, and is no evidence.
        trust = max(1 - 1 / self._seen, 0)
        self._lengths = _weigh(fit, late_from_block_on, free, SCATTERS, trust)
        self._heights = _weigh(fit, high_around_block, free, 2 * SCATTERS, trust)
        of_lengths, of_heights = np.sqrt(np.array([self._lengths, 4 * self._heights]) @ SCATTERS**2)
        # (nights, 2, k): what the cycles' differences add to the star, for coefficients of unit variance.
        # Beyond a break, the phase may be anything.
        self.differences = np.dstack(
            [of_lengths * late_from_block_on, of_heights * high_around_block, np.pi * free]
        )

    def frequency_err(self, formal: float) -> float:
        """A line through a random walk has 1.2 times the variance of the mean step in its slope."""
        further = self._frequency * SCATTERS * np.sqrt(1.2 / self._seen)
        return _widened(max(formal, self._least_err), further, self._lengths)

    def size_err(self, size: float, formal: float) -> float:
        """Cycles that are out of step also lower the sinusoid, by half the variance of their phase."""
        error = _widened(formal, size * 2 * SCATTERS / np.sqrt(self._seen), self._heights)
        phase_variance = (2 * np.pi * SCATTERS) ** 2 * self._count / 15
        return _widened(error, size * np.minimum(phase_variance / 2, 1), self._lengths)


def gain_beside(terms: Sequence[Term], fit: NoiseFit, block: str) -> float:
    """Wald's χ² of a block, whose errors include what it would take up of the unequal cycles of `terms`."""
    differences = np.dstack([Cycles(term, fit).differences for term in terms])
    taken = fit.coefficients_of(differences)[fit.regression.places[block]]
    return float(fit[block] @ np.linalg.solve(fit.covariance(block) + taken @ taken.T, fit[block]))


def _variance_of_first(fit: NoiseFit, series: Floats) -> float:
    """That of its coefficient, if all the series were fitted."""
    information = np.tensordot(series, fit.pull_of(series)[:, :2], ((0, 1), (0, 1)))
    return float(abs(np.linalg.pinv(information)[0, 0]))


def _weigh(fit: NoiseFit, series: Floats, free: Floats, scatters: Floats, trust: float) -> Floats:
    """The probability that the random coefficients of `series` scatter by each of `scatters`.

    Beforehand, the chance falls evenly to none at the largest. The series `free` may have any coefficients.
    """
    both, size = np.concatenate([series, free], axis=2), series.shape[2]
    products = np.tensordot(both, np.dstack([fit.pull_of(both), fit.pull])[:, :2], ((0, 1), (0, 1)))
    taken = np.linalg.lstsq(products[size:, size:-1], products[size:], rcond=1e-9)[0]
    left = products[:size] - products[:size, size:-1] @ taken
    information, directions = np.linalg.eigh(left[:, :size])
    sums, variance = left[:, -1] @ directions, scatters[:, None] ** 2
    growth = 1 + variance * information.clip(0)
    log_likelihood = trust * (variance * sums**2 / growth - np.log(growth)).sum(axis=1) / 2
    prior = np.diff(scatters, prepend=-REGULAR * scatters[-1] / 2) * (1 - scatters / scatters[-1])
    weights = np.exp(log_likelihood - log_likelihood.max()) * prior
    return weights / weights.sum()


def _widened(formal: float, further: Floats, weights: Floats) -> float:
    """Half the reach that holds as much of the mixture of normal laws as 2σ holds of one."""
    errors = np.hypot(formal, further) + 1e-300
    trials = np.geomspace(errors[0], errors[-1], 200)
    return float(np.interp(erf(np.sqrt(2)), erf(np.sqrt(2) * trials[:, None] / errors) @ weights, trials))
