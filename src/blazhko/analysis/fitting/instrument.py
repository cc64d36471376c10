"""What the instrument does to the star's light curve, and how to undo it.

Neighbours add light, which shrinks the star's variation *in flux* by a scale. With x for the star's
magnitude about its level, a chunk records

    level + offset + trend(t) − 2.5·log₁₀(1 + scale(t)·(10^(−0.4x) − 1)).

Another filter or camera scales the magnitudes instead, and the last term is then scale·x.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.trend import Trend
from blazhko.arrays import Floats, Ints
from blazhko.model.delay import Delay
from blazhko.model.design import carriers, polynomials

LOG_FLUX_PER_MAG = 0.4 * float(np.log(10))
# Keeps the logarithm defined at a wild point. A share of the mean flux.
FAINTEST = 1e-3
# Within a chunk, the scale may drift as a polynomial of this degree, and also follow the trend.
DRIFT_DEGREE = 3
# As a logarithm. No instrument drifts so far, and without a bound a fit to wild data can run away.
LARGEST_DRIFT = 0.5
# The harmonics in which a band's shape may differ from that of the reference band.
BAND_HARMONICS = 3


def _no_terms() -> Floats:
    return np.empty((0, 0))


@dataclass(frozen=True)
class Instrument:
    """`scale`, `offset` and their errors have a value for each chunk, and `drift` and `shape` a row.

    `drift` holds the coefficients of `drift_shapes`. `shape` holds those of the cosines and sines of
    `shape_f0`, counted from `epoch` and late by `delay`, by which the chunk's band differs.
    Either may be empty.
    """

    level: float
    scale: Floats
    offset: Floats
    scale_err: Floats
    offset_err: Floats
    in_flux: bool = False
    trend: Trend | None = None
    drift: Floats = field(default_factory=_no_terms)
    shape: Floats = field(default_factory=_no_terms)
    shape_f0: float = 0.0
    epoch: float = 0.0
    delay: Delay | None = None

    @classmethod
    def first_guess(cls, data: Data, f0: float) -> "Instrument":
        zeros, has_bands = np.zeros(data.n_chunks), data.in_reference_band is not None
        return cls(
            level=data.level,
            scale=data.chunk_sizes,
            offset=data.chunk_levels - np.average(data.chunk_levels, weights=reference_weights(data)),
            scale_err=zeros,
            offset_err=zeros,
            in_flux=not (has_bands or data.is_campaign),
            shape=np.zeros((data.n_chunks, 2 * BAND_HARMONICS)) if has_bands else _no_terms(),
            shape_f0=f0,
            epoch=data.epoch,
        )

    def apply(self, mag: Floats, time: Floats, chunk: Ints) -> Floats:
        """From the star's magnitudes to the observed ones."""
        return self._added(time, chunk) + self._scaled(mag - self.level, self.scale_at(time, chunk))

    def remove(self, data: Data) -> Floats:
        """From the observed magnitudes to the star's."""
        variation = data.mag - self._added(data.time, data.chunk)
        return self.level + self._scaled(variation, 1 / self.scale_at(data.time, data.chunk))

    def gain(self, mag: Floats, time: Floats, chunk: Ints) -> Floats:
        """The observed change for a small change of the star's magnitude."""
        scale = self.scale_at(time, chunk)
        return scale / (scale + (1 - scale) * self._inverse_flux(mag)).clip(0.1) if self.in_flux else scale

    def response(self, mag: Floats) -> Floats:
        """The change of magnitude for a small relative change of the scale."""
        return (self._inverse_flux(mag) - 1) / LOG_FLUX_PER_MAG if self.in_flux else mag - self.level

    def trend_at(self, time: Floats, chunk: Ints | None = None) -> Floats:
        if not self.trend:
            return np.zeros(np.shape(time))
        return self.trend.at(time) * (chunk is None or self.trend.covers(chunk))

    def scale_at(self, time: Floats, chunk: Ints) -> Floats:
        if not (self.trend and self.drift.size):
            return self.scale[chunk]
        return self.scale[chunk] * np.exp(self.drift_at(time) * self.trend.covers(chunk))

    def drift_at(self, time: Floats) -> Floats:
        """The logarithm of the scale, less that of its chunk."""
        assert self.trend
        at_nodes = np.einsum("sn,ns->n", self._drift_shapes, self.drift[self.trend.chunk])
        return np.interp(time, self.trend.time, at_nodes.clip(-LARGEST_DRIFT, LARGEST_DRIFT))

    def drift_shapes(self, time: Floats) -> Floats:
        """(terms, n): Legendre polynomials over each chunk, then the rest of its trend as added light."""
        assert self.trend
        return np.array([np.interp(time, self.trend.time, shape) for shape in self._drift_shapes])

    def drift_priors(self) -> Floats:
        """The deviation to expect of each coefficient of `drift`: that of the level, in flux."""
        assert self.trend
        chunk, size = self.trend.chunk, self.scale.size
        own = np.bincount(chunk, self.trend.value**2, size) / np.bincount(chunk, None, size).clip(1)
        # In one chunk, a loss of light and added light may happen to cancel in the level.
        rms = LOG_FLUX_PER_MAG * np.sqrt(own + self.trend.rms**2) + 1e-9
        return np.column_stack([*(2 * rms / degree for degree in range(1, DRIFT_DEGREE + 1)), np.ones(size)])

    def shape_waves(self, time: Floats) -> Floats:
        """(terms, n): what `shape` multiplies."""
        n_harmonics = self.shape.shape[1] // 2
        return carriers(self._star_time(time), self.shape_f0 * np.arange(1, n_harmonics + 1))[1:]

    def in_step_with(self, f0: float, delay: Delay | None, time: Floats) -> "Instrument":
        """With band shapes that follow this ephemeris, and keep their mean phase at these times."""
        if not (self.shape.size and (delay or self.delay)):
            return self
        moved = replace(self, shape_f0=f0, delay=delay)
        ahead = np.mean(moved._star_time(time) - self.shape_f0 / f0 * self._star_time(time))
        return replace(moved, epoch=self.epoch + float(ahead))

    def _star_time(self, time: Floats) -> Floats:
        return time - self.epoch - (self.delay.at(time) if self.delay else 0)

    @cached_property
    def _drift_shapes(self) -> Floats:
        assert self.trend
        shapes = np.empty((DRIFT_DEGREE + 1, self.trend.time.size))
        for inside in (self.trend.chunk == number for number in np.unique(self.trend.chunk)):
            time, level = self.trend.time[inside], LOG_FLUX_PER_MAG * self.trend.value[inside]
            slow = polynomials(time, DRIFT_DEGREE)
            shapes[:-1, inside] = slow.T[1:]
            shapes[-1, inside] = level - slow @ np.linalg.lstsq(slow, level)[0]
        return shapes

    def _added(self, time: Floats, chunk: Ints) -> Floats:
        added = self.level + self.offset[chunk] + self.trend_at(time, chunk)
        if self.shape.size:
            added += np.einsum("sn,ns->n", self.shape_waves(time), self.shape[chunk])
        return added

    def _scaled(self, variation: Floats, scale: Floats) -> Floats:
        if not self.in_flux or (scale == 1).all():
            return scale * variation
        flux = 1 + scale * np.expm1(-LOG_FLUX_PER_MAG * variation.clip(-50))
        return -np.log(flux.clip(FAINTEST)) / LOG_FLUX_PER_MAG

    def _inverse_flux(self, mag: Floats) -> Floats:
        return np.exp(LOG_FLUX_PER_MAG * (mag - self.level).clip(-5, 5))


def reference_weights(data: Data) -> Floats:
    """The chunks' weights in the mean that has a scale of 1 and an offset of 0."""
    counts = np.bincount(data.chunk).astype(float)
    return counts if data.in_reference_band is None else counts * data.in_reference_band
