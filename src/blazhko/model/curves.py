"""A fitted model at any time: prediction, trend and amplitude curves, and their errors."""

from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
from numpy.typing import ArrayLike

from blazhko.arrays import Floats, Ints
from blazhko.errors import InputError
from blazhko.model.banded import BlockBand
from blazhko.model.basis import Basis
from blazhko.model.design import BATCH, carriers, outer_rows
from blazhko.model.swing import Swing, swung_carriers, swung_curves

_BLOCK = 16 * BATCH


@dataclass(frozen=True)
class Curves:
    """The trend (n,) and each frequency's curves (K, n), with standard errors.

    cos·cos x + sin·sin x = amplitude·sin(x + phase); the phase is unwrapped along the given times.
    """

    time: Floats
    trend: Floats
    trend_err: Floats
    cos: Floats
    cos_err: Floats
    sin: Floats
    sin_err: Floats
    amplitude: Floats
    amplitude_err: Floats
    phase: Floats
    phase_err: Floats


@dataclass(frozen=True)
class Model:
    """`coefficients` (J, 2K + 1) are ordered trend, cos 1, sin 1, …; phases count from `epoch`."""

    basis: Basis
    frequencies: Floats
    coefficients: Floats
    epoch: float = 0.0
    swings: tuple[Swing, ...] = ()

    def weights_at(self, time: Floats, curves: slice = slice(None)) -> Floats:
        """The curves (p, n) that multiply the carriers."""
        first, weights = self.basis.rows(time)
        # A swing mixes each cosine with its sine.
        coefficients = self.coefficients if self.swings else self.coefficients[:, curves]
        values = sum((weight * coefficients[first + a].T for a, weight in enumerate(weights)), np.zeros(()))
        return swung_curves(values, self.swings, time - self.epoch)[curves] if self.swings else values

    def predict(self, time: ArrayLike) -> Floats:
        flat = _times(time)
        out = np.empty(flat.size)
        for start in range(0, flat.size, _BLOCK):
            part = flat[start : start + _BLOCK]
            out[start : start + _BLOCK] = (self.weights_at(part) * self._waves(part)).sum(axis=0)
        return out.reshape(np.shape(time))

    def part(self, time: Floats, places: Ints) -> Floats:
        """The sum of the waves at these places in `frequencies`."""
        total = np.zeros(time.size)
        for place in places:
            waves = carriers(time - self.epoch, self.frequencies[[place]])[1:]
            total += (self.weights_at(time, slice(2 * place + 1, 2 * place + 3)) * waves).sum(axis=0)
        return total

    def standard_error(self, time: ArrayLike, covariance: BlockBand) -> Floats:
        flat = _times(time)
        variance = np.empty(flat.size)
        order = np.argsort(flat, kind="stable")
        for start in range(0, flat.size, _BLOCK):
            points = order[start : start + _BLOCK]
            first, weights = self.basis.rows(flat[points])
            waves = swung_carriers(self._waves(flat[points]), self.swings, flat[points] - self.epoch)
            for low, high in pairwise([0, *(np.flatnonzero(np.diff(first)) + 1), first.size]):
                rows = outer_rows(weights[:, low:high], waves[:, low:high])
                variance[points[low:high]] = np.einsum("an,an->n", covariance.window(first[low]) @ rows, rows)
            if self.swings:
                of_curves = self._swing_variance(self.weights_at(flat[points]))
                variance[points] += (of_curves * waves**2).sum(axis=0)
        return _root(variance).reshape(np.shape(time))

    def curves(self, time: ArrayLike, covariance: BlockBand) -> Curves:
        flat = _times(time)
        values = self.weights_at(flat)
        every = np.arange(len(values))
        variance = self._covariance_at(flat, covariance, every, every) + self._swing_variance(values)
        cross = self._covariance_at(flat, covariance, every[1::2], every[2::2])
        cos, sin, var_cos, var_sin = values[1::2], values[2::2], variance[1::2], variance[2::2]
        amplitude, phase = np.hypot(cos, sin), np.arctan2(cos, sin)
        along, across = np.sin(phase), np.cos(phase)
        radial = along**2 * var_cos + across**2 * var_sin + 2 * along * across * cross
        with np.errstate(divide="ignore", invalid="ignore"):
            phase_err = _root(var_cos + var_sin - radial) / amplitude
        return Curves(
            time=flat,
            trend=values[0],
            trend_err=_root(variance[0]),
            cos=cos,
            cos_err=_root(var_cos),
            sin=sin,
            sin_err=_root(var_sin),
            amplitude=amplitude,
            amplitude_err=_root(radial),
            phase=np.unwrap(phase, axis=1),
            phase_err=phase_err,
        )

    def _swing_variance(self, values: Floats) -> Floats:
        """What the errors of the swings add to the variance of the curves with these values (p, n)."""
        squares, variance = values[1::2] ** 2 + values[2::2] ** 2, np.zeros_like(values)
        for swing in self.swings:
            count = swing.variance.size
            variance[1 : 2 * count + 1] += np.repeat(swing.variance[:, None] * squares[:count], 2, axis=0)
        return variance

    def _waves(self, time: Floats) -> Floats:
        return carriers(time - self.epoch, self.frequencies)

    def _covariance_at(self, time: Floats, covariance: BlockBand, left: Ints, right: Ints) -> Floats:
        first, weights = self.basis.rows(time)
        upper, lower = covariance.blocks[:, left, :, right], covariance.blocks[:, right, :, left]
        total = np.zeros((left.size, time.size))
        for a, b in product(range(len(weights)), repeat=2):
            total += weights[a] * weights[b] * (upper if a <= b else lower)[:, first + min(a, b), abs(a - b)]
        return total


def amplitude_and_phase(cos: Floats, sin: Floats) -> tuple[Floats, Floats]:
    """Of a wave with these weights. The phase is unwrapped along the last axis, which must be sorted time."""
    return np.hypot(cos, sin), np.unwrap(np.arctan2(cos, sin))


def _root(variance: Floats) -> Floats:
    return np.sqrt(np.maximum(variance, 0))


def _times(time: ArrayLike) -> Floats:
    flat = np.asarray(time, dtype=float).ravel()
    if not np.isfinite(flat).all():
        raise InputError("the times to predict at must be finite")
    return flat
