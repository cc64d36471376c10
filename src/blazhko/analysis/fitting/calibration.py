"""Solve for each chunk's offset, scale and band shape, together with the splines.

The splines are free to follow any change of these terms, at the price of their penalty. So it is the
smoothness of the star's curves that tells a step of the instrument from a slow modulation.
"""

from dataclasses import replace

import numpy as np
from scipy.linalg import block_diag, null_space

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.instrument import Instrument, reference_weights
from blazhko.arrays import Floats
from blazhko.model.design import Design
from blazhko.model.system import Factor
from blazhko.model.weighting import Weighting

# Weak priors, which matter only for a chunk that the data do not tie to its neighbours.
SCALE_PRIOR, OFFSET_PRIOR = 0.05, 0.3
# Between bands, the scale differs by up to a factor of 3, and the shape by some per cent of the variation.
BAND_SCALE_PRIOR, BAND_SHAPE_PRIOR = 0.5, 0.1
# In one step, as a logarithm.
LARGEST_CHANGE_OF_SCALE = 0.5


class Calibration:
    """Gauss-Newton steps. A chunk's terms are its offset, its log scale and its band shape."""

    def __init__(
        self,
        data: Data,
        weighting: Weighting,
        design: Design,
        factor: Factor,
        start: Instrument,
        star: Floats,
        known: Floats | None = None,
    ) -> None:
        """`factor` is that of the splines' normal matrix, and `star` the model at the points.

        `known` is a part of it that was copied from these data, and would hold the scales where they are.
        """
        self._data, self._weighting = data, weighting
        # All steps keep these columns: with newer ones, a term that the splines can all but absorb runs away.
        self._columns = _columns(data, start, star)
        if known is not None:
            self._columns[1] = star - known - start.level
        self._information = self._left_by_splines(design, factor)
        self._expected = _terms(Instrument.first_guess(data, start.shape_f0))
        self._precision = self._priors(start, star) ** -2.0
        self._free = self._free_directions()

    def step(self, instrument: Instrument, residual: Floats) -> Instrument:
        weighted, terms = self._weighting.times(residual), _terms(instrument)
        variance = float(weighted @ residual) / np.count_nonzero(self._weighting.weights) + 1e-18
        score = self._products(weighted, slice(None))
        score -= variance * self._precision * (terms - self._expected)
        free, curvature = self._free, self._information + np.diag(variance * self._precision.ravel())
        inverse = free @ np.linalg.solve(free.T @ curvature @ free, free.T)
        change = (inverse @ score.ravel()).reshape(terms.shape)
        change[:, 1] = change[:, 1].clip(-LARGEST_CHANGE_OF_SCALE, LARGEST_CHANGE_OF_SCALE)
        errors = np.sqrt(variance * np.abs(np.diag(inverse))).reshape(terms.shape)
        return _with_terms(instrument, terms + change, errors)

    def _products(self, values: Floats, part: slice) -> Floats:
        """(chunks, terms): Zᵀ·values, for the values of this part of the points."""
        chunk, size = self._data.chunk[part], self._data.n_chunks
        return np.transpose([np.bincount(chunk, values * column[part], size) for column in self._columns])

    def _left_by_splines(self, design: Design, factor: Factor) -> Floats:
        """ZᵀWZ − ZᵀWX·A⁻¹·XᵀWZ, the Schur complement, where Z holds every chunk's columns."""
        own, shared = [], []
        for number in range(self._data.n_chunks):
            weighted = self._weighting.times(self._columns * (self._data.chunk == number))
            is_touched = weighted[0] != 0
            part = slice(int(is_touched.argmax()), is_touched.size - int(is_touched[::-1].argmax()))
            own += [self._products(row, part).ravel() for row in weighted[:, part]]
            shared += [design.project(row, part.start) for row in weighted[:, part]]
        coupling = np.stack(shared, axis=2)
        return own - np.tensordot(coupling, factor.solve(coupling), ((0, 1), (0, 1)))

    def _priors(self, instrument: Instrument, star: Floats) -> Floats:
        size, reference = instrument.scale.size, self._data.in_reference_band
        is_other_band = np.zeros(size, bool) if reference is None else ~reference
        harmonic = 1 + np.arange(instrument.shape.shape[1]) // 2
        shape = np.outer(np.where(is_other_band, BAND_SHAPE_PRIOR * star.std(), 0), 1 / harmonic) + 1e-9
        scale = np.where(is_other_band, BAND_SCALE_PRIOR, SCALE_PRIOR)
        return np.column_stack([np.full(size, OFFSET_PRIOR), scale, shape])

    def _free_directions(self) -> Floats:
        """A common offset or scale belongs to the star, so their means stay as they are."""
        n_chunks, n_terms = self._precision.shape
        contrasts = null_space(reference_weights(self._data)[None, :])
        by_term = [contrasts, contrasts, *[np.eye(n_chunks)] * (n_terms - 2)]
        by_chunk = np.arange(n_chunks * n_terms).reshape(n_terms, n_chunks).T.ravel()
        return block_diag(*by_term)[by_chunk]


def _columns(data: Data, instrument: Instrument, star: Floats) -> Floats:
    """(terms, n): by how much each term lowers the corrected magnitudes of its chunk."""
    # With the drift in it, a spacecraft's offset would serve to fit its trend, and push the other chunks off.
    steady = replace(instrument, trend=None)
    response, per_mag = instrument.response(star), 1 / steady.gain(star, data.time, data.chunk)
    return np.vstack([per_mag, response, per_mag * instrument.shape_waves(data.time)])


def _terms(instrument: Instrument) -> Floats:
    """(chunks, terms)."""
    return np.column_stack([instrument.offset, np.log(instrument.scale), *instrument.shape.T])


def _with_terms(instrument: Instrument, terms: Floats, errors: Floats) -> Instrument:
    scale = np.exp(terms[:, 1])
    return replace(
        instrument,
        offset=terms[:, 0],
        offset_err=errors[:, 0],
        scale=scale,
        scale_err=scale * errors[:, 1],
        shape=terms[:, 2:],
    )
