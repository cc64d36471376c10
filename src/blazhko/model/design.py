"""The design matrix X, used one knot interval at a time and never formed whole."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from blazhko.arrays import Floats
from blazhko.errors import InputError
from blazhko.limits import MAX_MODEL_BYTES
from blazhko.model.banded import BlockBand
from blazhko.model.basis import Basis
from blazhko.model.weighting import Weighting

# Points in one matrix product: enough to be efficient, few enough to stay in the cache.
BATCH = 512


def carriers(time: Floats, frequencies: Floats) -> Floats:
    """1, cos 1, sin 1, cos 2, … as rows: shape (2K + 1, n)."""
    waves = np.empty((2 * len(frequencies) + 1, time.size))
    waves[0] = 1
    base = wave = np.ones(time.size, complex)
    for k, frequency in enumerate(frequencies):
        if k and abs(frequency - frequencies[k - 1] - frequencies[0]) <= 1e-15 * frequency:
            wave = wave * base
        else:
            wave = np.exp(2j * np.pi * (frequency * time % 1))
        if not k:
            base = wave
        waves[2 * k + 1], waves[2 * k + 2] = wave.real, wave.imag
    return waves


def polynomials(time: Floats, degree: int) -> Floats:
    """Legendre's, from the first of the sorted times to the last, as columns: shape (n, degree + 1)."""
    return np.polynomial.legendre.legvander(2 * (time - time[0]) / np.ptp(time) - 1, degree)


def model_bytes(basis: Basis, n_curves: int) -> int:
    return 8 * basis.n_splines * basis.width * n_curves**2


def check_size(basis: Basis, n_curves: int) -> None:
    if (size := model_bytes(basis, n_curves)) > MAX_MODEL_BYTES:
        raise InputError(
            f"{basis.n_splines} splines for each of {n_curves} curves need {size >> 20} MB, over the "
            f"limit of {MAX_MODEL_BYTES >> 20} MB; use fewer splines or frequencies",
            "too_large",
        )


def outer_rows(splines: Floats, waves: Floats) -> Floats:
    """The non-zero part of Xᵀ for points of one interval, ordered by spline and then by curve."""
    return (splines[:, None, :] * waves).reshape(-1, waves.shape[1])


class Design:
    """X for sorted times within the basis. `waves` comes from `carriers`.

    `interval` is each point's. `edges` are the first point of each interval, and last the number of points.
    """

    def __init__(self, time: Floats, waves: Floats, basis: Basis) -> None:
        check_size(basis, len(waves))
        self.basis, self.waves = basis, waves
        self.interval, self._splines = basis.local(time)
        self.edges = np.searchsorted(self.interval, np.arange(basis.n_intervals + 1)).tolist()
        self._span = basis.degree + 1
        self._batches = list(self._batches_of(0, time.size))

    def gram(self, weighting: Weighting | Floats) -> BlockBand:
        """XᵀWX. The groups of the `weighting` must be numbered interval by interval, and cross no knot."""
        weighting = Weighting.of(weighting)
        gram = BlockBand(self.basis.n_splines, len(self.waves), self.basis.width)
        splines = self._splines * np.sqrt(weighting.weights)
        for j, points in self._batches:
            rows = outer_rows(splines[:, points], self.waves[:, points])
            gram.add_window(j, rows @ rows.T)
        if weighting.shared.size:
            by_row = (
                np.vstack([weighting.totals(spline * row * self.waves) for spline in self._splines])
                for row in weighting.discounts
            )
            sums = np.dstack(list(by_row))
            for j, (first, last) in enumerate(pairwise(np.searchsorted(weighting.starts, self.edges))):
                rows = sums[:, first:last].reshape(len(sums), -1)
                gram.add_window(j, -rows @ rows.T)
        gram.trim()
        return gram

    def project(self, values: Floats, start: int = 0) -> Floats:
        """Xᵀ·values: (n,) to (J, p), or (n, m) to (J, p, m). The values belong to the points from `start`."""
        out = np.zeros((self.basis.n_splines, len(self.waves), *values.shape[1:]))
        stop = start + len(values)
        batches = self._batches if len(values) == self.edges[-1] else list(self._batches_of(start, stop))
        if values.ndim == 2:
            for j, points in batches:
                rows = outer_rows(self._splines[:, points], self.waves[:, points])
                part = values[points.start - start : points.stop - start]
                out[j : j + self._span] += (rows @ part).reshape(self._span, len(self.waves), -1)
            return out
        # With close knots the calls cost more than the sums, so the loop holds the products alone.
        weighted = np.empty(self._splines.shape)
        weighted[:, start:stop] = self._splines[:, start:stop] * values
        sums = np.array([weighted[:, points] @ self.waves[:, points].T for _, points in batches])
        np.add.at(out, np.add.outer([j for j, _ in batches], np.arange(self._span)), sums)
        return out

    def evaluate(self, coefficients: Floats) -> Floats:
        """X·coefficients: (J, q) to (n,), or (J, q, m) to (n, m), for the first q curves."""
        waves, span = self.waves[: coefficients.shape[1]], self._span
        if coefficients.ndim == 2:
            by_spline = [coefficients[j : j + span] @ waves[:, points] for j, points in self._batches]
            return np.einsum("an,an->n", np.concatenate(by_spline, axis=1), self._splines)
        out = np.empty((waves.shape[1], coefficients.shape[2]))
        for j, points in self._batches:
            local = coefficients[j : j + span].reshape(-1, coefficients.shape[2])
            out[points] = outer_rows(self._splines[:, points], waves[:, points]).T @ local
        return out

    def _batches_of(self, start: int, stop: int) -> Iterator[tuple[int, slice]]:
        for j in range(bisect_right(self.edges, start) - 1, bisect_left(self.edges, stop)):
            end = min(self.edges[j + 1], stop)
            for first in range(max(self.edges[j], start), end, BATCH):
                yield j, slice(first, min(first + BATCH, end))
