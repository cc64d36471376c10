"""The side peaks k·f0 + l·fm, by plain least squares, with errors from the noise around each.

mag = a level for each chunk + Σ A·sin(2π·(k·f0 + l·fm)·(t − epoch) + φ)
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from blazhko.analysis.classification import SIGNIFICANT
from blazhko.analysis.data import Data
from blazhko.analysis.fitting.priors import harmonic_priors
from blazhko.analysis.significance import SIGMA_OVER_MEAN
from blazhko.arrays import Complexes, Floats, Ints
from blazhko.model.design import BATCH
from blazhko.spectra.fourier import FourierGrid

# The cost grows as the square of either. Order l of the modulation of rank r is fitted if l·r is within it.
MOST_HARMONICS, MOST_ORDERS = 10, 4
# Orders past the first need this many points for each parameter, and may raise the variance of a peak
# beside f0 by this factor, as they do where the Blazhko phases are poorly covered.
POINTS_PER_PARAMETER, MOST_INFLATION = 4, 4.0
# The noise is taken from this many resolution elements to either side of a peak, and is compared with
# this many samples of white noise.
NOISE_ELEMENTS, NOISE_SAMPLES = 10, 8


@dataclass(frozen=True)
class Multiplets:
    """A term for each peak. `phasors` are A·exp(iφ); `covariance` has each one's real and imaginary part."""

    harmonic: Ints
    order: Ints
    rank: Ints
    frequency: Floats
    phasors: Complexes
    covariance: Floats

    @property
    def amplitude(self) -> Floats:
        return np.abs(self.phasors)

    @cached_property
    def error(self) -> Floats:
        """Of the amplitude. That of the phase is this over the amplitude."""
        return np.sqrt(np.diag(self.covariance).reshape(-1, 2).mean(axis=1))

    @property
    def snr(self) -> Floats:
        return SIGMA_OVER_MEAN * self.amplitude / self.error

    def asymmetry(self) -> tuple[float, float] | None:
        """Q = (A₊ − A₋)/(A₊ + A₋) at f0 ± fm with its error, unless both peaks are lost in the noise."""
        pair = np.flatnonzero((self.harmonic == 1) & (self.rank == 1) & (np.abs(self.order) == 1))
        if (self.amplitude < SIGNIFICANT * self.error)[pair].all():
            return None
        (lower, upper), gradient = self.amplitude[pair], np.zeros(self.phasors.size, complex)
        slopes = 2 * np.array([-upper, lower]) / (upper + lower) ** 2
        gradient[pair] = slopes * np.exp(1j * np.angle(self.phasors[pair]))
        variance = gradient.view(float) @ self.covariance @ gradient.view(float)
        return float((upper - lower) / (upper + lower)), float(np.sqrt(variance))


def fit_multiplets(
    data: Data, star_time: Floats, f0: float, modulations: Floats, amplitudes: Floats, variance: float
) -> Multiplets | None:
    """`data` holds only the harmonics of these mean `amplitudes`, and has about this `variance` of noise.

    `modulations` are frequencies. Returns None if there are too few points even for triplets.
    """
    terms = _Terms(data, star_time, f0, modulations, amplitudes.size)
    # White noise goes through the fit beside the data, and shows how much of the noise the fit takes.
    white = np.random.default_rng(0).standard_normal((NOISE_SAMPLES, data.time.size))
    values = np.vstack([np.sqrt(data.weights) * (data.mag - data.level), white])
    gram, sums = np.zeros((terms.size, terms.size)), np.zeros((len(values), terms.size))
    for part, rows in terms.weighted_rows():
        gram += rows @ rows.T
        sums += values[:, part] @ rows.T
    # The model's own priors, which hold only peaks that the sampling folds onto each other.
    priors = np.repeat(harmonic_priors(terms.harmonic.clip(1), amplitudes[0]), 2)
    gram[np.diag_indices(priors.size)] += variance / priors**2

    kept = _supported(terms, gram, data.time.size)
    columns = terms.columns(kept)
    if data.time.size < 1.5 * columns.size:
        return None
    inverse = np.linalg.inv(gram[np.ix_(columns, columns)])
    solutions = sums[:, columns] @ inverse
    for part, rows in terms.weighted_rows():
        values[:, part] -= solutions @ rows[columns]

    frequency, count = terms.frequency[kept], 2 * kept.size
    noise = _local_noise(data, star_time, values, frequency)
    return Multiplets(
        terms.harmonic[kept],
        terms.order[kept],
        terms.rank[kept],
        frequency,
        solutions[0, :count:2] + 1j * solutions[0, 1:count:2],
        inverse[:count, :count] * np.outer(noise.repeat(2), noise.repeat(2)),
    )


class _Terms:
    """Every peak that may be fitted has a sine and a cosine. The chunks' levels follow those."""

    def __init__(self, data: Data, star_time: Floats, f0: float, modulations: Floats, count: int) -> None:
        most = [max(MOST_ORDERS // rank, 1) for rank in range(1, modulations.size + 1)]
        terms = [
            (rank, k, order)
            for rank, reach in enumerate(most, 1)
            for k in range(count + 1)
            for order in (range(-reach, reach + 1) if k else range(1, min(reach, 2) + 1))
            if order or rank == 1
        ]
        self.rank, self.harmonic, self.order = np.array(terms).T
        offsets = self.order * modulations[self.rank - 1]
        self.frequency: Floats = self.harmonic * f0 + offsets
        self._offsets, self._offset_of = np.unique(offsets, return_inverse=True)
        self._data, self._cycles = data, f0 * (star_time - data.epoch) % 1
        self.size = 2 * self.rank.size + data.n_chunks

    def columns(self, kept: Ints) -> Ints:
        return np.append(2 * kept[:, None] + [0, 1], np.arange(2 * self.rank.size, self.size))

    def weighted_rows(self) -> Iterator[tuple[slice, Floats]]:
        """The transposed design matrix, a batch of points at a time."""
        data, count = self._data, 2 * self.rank.size
        for part in (slice(start, start + BATCH) for start in range(0, data.time.size, BATCH)):
            roots = np.sqrt(data.weights[part])
            harmonics = np.vander(np.exp(2j * np.pi * self._cycles[part]), self.harmonic.max() + 1, True).T
            sides = roots * np.exp(2j * np.pi * np.outer(self._offsets, data.time[part] - data.epoch))
            waves, rows = harmonics[self.harmonic] * sides[self._offset_of], np.empty((self.size, roots.size))
            rows[:count:2], rows[1:count:2] = waves.imag, waves.real
            rows[count:] = roots * (data.chunk[part] == np.arange(data.n_chunks)[:, None])
            yield part, rows


def _supported(terms: _Terms, gram: Floats, n_points: int) -> Ints:
    """The terms up to the highest order that the data can separate. The triplets always stay."""
    reach = np.where(np.abs(terms.order) > 1, np.abs(terms.order) * terms.rank, 1)

    def variance_beside_f0(kept: Ints) -> Floats:
        columns = terms.columns(kept)
        variances = np.diag(np.linalg.inv(gram[np.ix_(columns, columns)]))[: 2 * kept.size]
        return variances[np.repeat((terms.harmonic[kept] == 1) & (reach[kept] == 1), 2)]

    triplets = np.flatnonzero(reach == 1)
    for kept in (np.flatnonzero(reach <= most) for most in range(MOST_ORDERS, 1, -1)):
        if (
            POINTS_PER_PARAMETER * terms.columns(kept).size <= n_points
            and (variance_beside_f0(kept) < MOST_INFLATION * variance_beside_f0(triplets)).all()
        ):
            return kept
    return triplets


def _local_noise(data: Data, star_time: Floats, residuals: Floats, frequencies: Floats) -> Floats:
    """The deviation of the white noise that would leave as much around each frequency as the data do.

    The weighted `residuals` are the data's, and then those of the samples. Cycles that differ from each other
    leave humps around the harmonics, so this can be far above the scatter.
    """
    reach, at = NOISE_ELEMENTS / data.covered, np.abs(frequencies)
    grid = FourierGrid(star_time, at.max() + reach, oversampling=2)
    edges = np.searchsorted(grid.frequency, [at - reach, at + reach]).T
    spectra = (np.abs(grid.transform(np.sqrt(data.weights) * row)) ** 2 for row in residuals)
    power = np.array([[spectrum[low:high].sum() for low, high in edges] for spectrum in spectra])
    return np.sqrt(power[0] / power[1:].mean(axis=0))
