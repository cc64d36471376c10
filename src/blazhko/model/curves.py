"""A fitted model at any time: prediction, trend and amplitude curves, and their errors."""

from dataclasses import dataclass, field
from itertools import pairwise, product

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from blazhko.arrays import Floats, Ints
from blazhko.errors import InputError
from blazhko.model.banded import BlockBand
from blazhko.model.basis import Basis
from blazhko.model.delay import Delay, delay_phases, delayed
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
class Rest:
    """For each curve: the value that it returns to, its variance about that, and the days that it takes.

    `gaps` are the ends of the long gaps in the data, in order. `ends` are the first and the last time that
    was fitted; without them, those of the basis serve.
    """

    value: Floats
    variance: Floats
    memory: Floats
    gaps: Floats = field(default_factory=lambda: np.empty(0))
    ends: Floats = field(default_factory=lambda: np.empty(0))


@dataclass(frozen=True)
class Model:
    """`coefficients` (J, 2K + 1) are ordered trend, cos 1, sin 1, …; phases count from `epoch`.

    Past the ends and in long gaps, the curves fade to their `rest`. Without one they go on as
    the paper's penalty has them.
    """

    basis: Basis
    frequencies: Floats
    coefficients: Floats
    epoch: float = 0.0
    swings: tuple[Swing, ...] = ()
    rest: Rest | None = None
    f0_err: float = 0.0
    delay: Delay | None = None

    def star_time(self, time: Floats) -> Floats:
        """The time less the delay. The pulsation's phase is f0·(star_time − epoch), but for a modulation."""
        return time - self.delay.at(time) if self.delay else time

    def first_harmonic(self, time: Floats) -> tuple[Floats, Floats]:
        """Its amplitude and its unwrapped phase, at sorted times."""
        cos, sin = self.weights_at(time, slice(1, 3))
        return np.hypot(cos, sin), self._unwrapped(np.arctan2(cos, sin)[None], time)[0]

    def weights_at(self, time: Floats, curves: slice = slice(None)) -> Floats:
        """The curves (p, n) that multiply the plain carriers, so with the swings and the delay in them."""
        # A swing mixes each cosine with its sine, so it needs whole pairs.
        leading = slice(None if curves.stop is None else curves.stop | 1)
        values = self._splines_at(time, leading)
        if self.rest and (unseen := self._beyond(time) > 0).any():
            value, memory = self.rest.value[leading, None], self.rest.memory[leading, None]
            edges = self._edges_around(time[unseen])
            lapse = np.abs(time[unseen] - edges)[:, None] / memory
            # What a random curve with this memory keeps of its value at each edge.
            kept = np.exp(-lapse) * np.expm1(-2 * lapse[::-1]) / np.expm1(-2 * lapse.sum(axis=0))
            at_edges = [
                self._splines_at(edge.clip(self.basis.start, self.basis.stop), leading) for edge in edges
            ]
            values[:, unseen] = value + (kept * (at_edges - value)).sum(axis=0)
        values = swung_curves(values, self.swings, time - self.epoch)
        return delayed(values, self.delay, self.frequencies, time, sense=-1)[curves]

    def predict(self, time: ArrayLike) -> Floats:
        flat = _times(time)
        out = np.empty(flat.size)
        for start in range(0, flat.size, _BLOCK):
            part = flat[start : start + _BLOCK]
            out[start : start + _BLOCK] = (self.weights_at(part) * self._waves(part)).sum(axis=0)
        return out.reshape(np.shape(time))

    def part(self, time: Floats, places: Ints) -> Floats:
        """The sum of the waves at these places in `frequencies`."""
        rows, out = np.append(2 * places + 1, 2 * places + 2), np.zeros(time.size)
        for start in range(0, time.size if places.size else 0, _BLOCK):
            part = time[start : start + _BLOCK]
            out[start : start + _BLOCK] = (self.weights_at(part) * self._waves(part))[rows].sum(axis=0)
        return out

    def standard_error(self, time: ArrayLike, covariance: BlockBand) -> Floats:
        flat = _times(time)
        variance = np.empty(flat.size)
        order = np.argsort(flat, kind="stable")
        for start in range(0, flat.size, _BLOCK):
            points = order[start : start + _BLOCK]
            first, weights = self._rows(flat[points])
            plain = self._waves(flat[points])
            waves = swung_carriers(plain, self.swings, flat[points] - self.epoch)
            waves = delayed(waves, self.delay, self.frequencies, flat[points])
            for low, high in pairwise([0, *(np.flatnonzero(np.diff(first)) + 1), first.size]):
                rows = outer_rows(weights[:, low:high], waves[:, low:high])
                variance[points[low:high]] = np.einsum("an,an->n", covariance.window(first[low]) @ rows, rows)
            variance[points] += (self._further_variance(flat[points]) * plain**2).sum(axis=0)
        return _root(variance).reshape(np.shape(time))

    def curves(self, time: ArrayLike, covariance: BlockBand) -> Curves:
        flat = _times(time)
        values = self.weights_at(flat)
        every = np.arange(len(values))
        variance = self._covariance_at(flat, covariance, every, every) + self._further_variance(flat)
        cross = self._covariance_at(flat, covariance, every[1::2], every[2::2])
        cos, sin, var_cos, var_sin = values[1::2], values[2::2], variance[1::2], variance[2::2]
        amplitude, phase = np.hypot(cos, sin), np.arctan2(cos, sin)
        # The covariance is that of the curves without the delay.
        own_phase = phase - delay_phases(self.delay, self.frequencies, flat)
        along, across = np.sin(own_phase), np.cos(own_phase)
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
            phase=self._unwrapped(phase, flat),
            phase_err=phase_err,
        )

    def _unwrapped(self, phase: Floats, time: Floats) -> Floats:
        """The delay may gain whole cycles in a gap."""
        known = delay_phases(self.delay, self.frequencies[: len(phase)], time)
        return known + np.unwrap((phase - known + np.pi) % (2 * np.pi) - np.pi, axis=1)

    def _further_variance(self, time: Floats) -> Floats:
        """(p, n): that of each curve from the errors of the swings and, past the ends, from lost track."""
        beyond, variance = self._beyond(time), np.zeros((self.coefficients.shape[1], 1))
        squares = (self.coefficients[:, 1:] ** 2).mean(axis=0).reshape(-1, 2).sum(axis=1)[:, None]
        for swing in self.swings:
            count = swing.variance.size
            variance[1 : 2 * count + 1] += np.repeat(swing.variance[:, None] * squares[:count], 2, axis=0)
        if not (self.rest and beyond.any()):
            return variance
        k = self.frequencies[:, None] / self.frequencies[0]
        lost = squares * out_of_step(k * self.f0_err * beyond)
        for swing in self.swings:
            count = swing.variance.size
            size = (swing.depth**2 + (k[:count] * swing.phase) ** 2).sum(axis=1, keepdims=True) / 2
            lost[:count] += squares[:count] * np.minimum(size, 1) * out_of_step(swing.frequency_err * beyond)
        variance = variance - self.rest.variance[:, None] * np.expm1(-2 * beyond / self.rest.memory[:, None])
        variance[1:] += np.repeat(lost, 2, axis=0)
        return variance

    def _edges_around(self, time: Floats) -> Floats:
        """(2, n): the ends of the long stretch without data that holds each time, or the time itself."""
        gaps = self.rest.gaps if self.rest else ()
        first, last = (
            self.rest.ends if self.rest and self.rest.ends.size else (self.basis.start, self.basis.stop)
        )
        edges = np.array([-np.inf, first, *gaps, last, np.inf])
        place = np.searchsorted(edges, time) - 1
        return np.where(place % 2, time, edges[[place, place + 1]])

    def _beyond(self, time: Floats) -> Floats:
        """Days from the nearest data, past the ends and in long gaps."""
        return np.abs(time - self._edges_around(time)).min(axis=0)

    def _rows(self, time: Floats) -> tuple[Ints, Floats]:
        if self.rest:
            before, after = self._edges_around(time)
            time = np.where(time - before < after - time, before, after)
        return self.basis.rows(time)

    def _splines_at(self, time: Floats, curves: slice) -> Floats:
        (first, weights), coefficients = self._rows(time), self.coefficients[:, curves]
        splines = np.add.outer(first, np.arange(len(weights))).ravel()
        starts = len(weights) * np.arange(time.size + 1)
        design = csr_array((weights.T.ravel(), splines, starts), shape=(time.size, len(coefficients)))
        return np.ascontiguousarray((design @ coefficients).T)

    def _waves(self, time: Floats) -> Floats:
        return carriers(time - self.epoch, self.frequencies)

    def _covariance_at(self, time: Floats, covariance: BlockBand, left: Ints, right: Ints) -> Floats:
        first, weights = self._rows(time)
        upper, lower = covariance.blocks[:, left, :, right], covariance.blocks[:, right, :, left]
        total = np.zeros((left.size, time.size))
        for a, b in product(range(len(weights)), repeat=2):
            total += weights[a] * weights[b] * (upper if a <= b else lower)[:, first + min(a, b), abs(a - b)]
        return total


def out_of_step(cycles: Floats) -> Floats:
    """The mean squared miss of a unit sinusoid whose phase has this standard error."""
    return -np.expm1(-((2 * np.pi * cycles) ** 2) / 2)


def _root(variance: Floats) -> Floats:
    return np.sqrt(np.maximum(variance, 0))


def _times(time: ArrayLike) -> Floats:
    flat = np.asarray(time, dtype=float).ravel()
    if not np.isfinite(flat).all():
        raise InputError("the times to predict at must be finite")
    return flat
