"""The times of maximum light: those that the model foretells, and those that the points show."""

from dataclasses import dataclass, replace

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.period.runs import LONGEST_WINDOW
from blazhko.analysis.sampling import night_numbers
from blazhko.arrays import Bools, Complexes, Floats, Ints
from blazhko.model.curves import Model
from blazhko.model.weighting import Weighting

# More points than the first number are thinned.
MOST_POINTS, N_PHASES = 100_000, 400
# Each harmonic of a steep RRab star has about this share of the one before.
SLOWEST_FADING = 0.75
# A maximum is observed if two points lie on each side of it, within this share of a cycle.
FLANK = 0.15
# Other nights are gathered in windows of this many, whose error must be under this share of a cycle.
NIGHTS_PER_WINDOW, LARGEST_ERROR = 20, 0.05


class Ephemeris:
    """The mean shape with its modulation and its delay, but without what the splines add to them.

    Cycle 0 is the one nearest to the model's epoch.
    """

    def __init__(self, model: Model, n_harmonics: int) -> None:
        self.f0, self.orders = float(model.frequencies[0]), np.arange(1, n_harmonics + 1)
        # The shape that `predict` returns to. In a plain mean of the splines, the outer ones move the peak.
        mean = model.rest.value if model.rest else model.coefficients.mean(axis=0)
        self.model = replace(model, coefficients=np.broadcast_to(mean, model.coefficients.shape), rest=None)
        self.shape = (mean[1::2] - 1j * mean[2::2])[: self.orders.size]
        self._peak = float(_peaks(self.shape[:, None], 0.0, 0.5)[0])

    def cycle_at(self, time: Floats) -> Floats:
        """Whole at the maxima, but for the modulation."""
        return self.f0 * (self.model.star_time(time) - self.model.epoch) - self._peak

    def unmodulated(self, cycles: Ints) -> Floats:
        time = self.model.epoch + (cycles + self._peak) / self.f0
        for _ in range(3):
            time = time + (cycles - self.cycle_at(time)) / self.f0
        return time

    def maxima(self, cycles: Ints) -> Floats:
        time = plain = self.unmodulated(cycles)
        for _ in range(2 if self.model.swings else 0):
            shapes = self.harmonics(time, replace(self.model, delay=None))
            # A modulation carries the peak along with the first harmonic, and a second hump must not win.
            turn = np.angle(shapes[0] / self.shape[0]) / (2 * np.pi)
            aligned = shapes * np.exp(-2j * np.pi * np.outer(self.orders, turn))
            time = plain + (_peaks(aligned, self._peak, FLANK) - turn - self._peak) / self.f0
        return time

    def to_own_peak(self, time: Floats, fitted: Model) -> Floats:
        """The days from each time to the peak of the whole model, whose splines also change the shape."""
        turn = np.outer(self.orders, self.f0 * (time - self.model.epoch) % 1)
        return _peaks(self.harmonics(time, fitted) * np.exp(2j * np.pi * turn), 0.0, FLANK) / self.f0

    def harmonics(self, time: Floats, model: Model | None = None) -> Complexes:
        """(K, n). The light curve is the real part of their sum, each times exp(2πi·k·f0·(t − epoch))."""
        curves = (model or self.model).weights_at(time, slice(1, 2 * self.orders.size + 1))
        return curves[::2] - 1j * curves[1::2]

    def peak_error(self, errors: Floats) -> float:
        """In days: how far the maximum is open against the whole shape, by the `errors` of the amplitudes.

        The harmonics that were too faint to fit move it too. They are taken to fade as the others do.
        """
        count, sizes = self.orders.size, np.abs(self.shape)
        fading = min((sizes[-1] / sizes[0]) ** (1 / max(count - 1, 1)), SLOWEST_FADING)
        missing = sizes[-1] * fading ** np.arange(1, 20)
        noise = np.random.default_rng(0).normal(size=(count + missing.size, 100, 2)) @ [1, 1j]
        shapes = (
            np.pad(self.shape, (0, missing.size))[:, None]
            + np.append(errors[:count], missing)[:, None] * noise
        )
        return float(np.sqrt(np.mean((_peaks(shapes, self._peak, 0.5) - self._peak) ** 2))) / self.f0


@dataclass(frozen=True)
class Maxima:
    """`shift` is how much later than the ephemeris each came, in days."""

    cycle: Ints
    shift: Floats
    error: Floats
    n_points: Ints
    is_observed: Bools


def measure_maxima(
    data: Data, ephemeris: Ephemeris, fitted: Model, variances: Floats, airmass: Floats
) -> Maxima:
    """Slide the whole shape over the points of each maximum, or of each window of other nights.

    `data` are about their level. `variances` are those of the test's `Findings`, and `airmass` has the rows
    of `weather` for the slope and the bow.
    """
    some = slice(None, None, 1 + data.time.size // MOST_POINTS)
    time, mag, weights = data.time[some], data.mag[some], data.weights[some] / variances[0]
    cycles, is_unbroken = ephemeris.cycle_at(time), data.is_unbroken[some]
    group, is_observed = _groups(time, cycles, night_numbers(time, 1.0))
    count = is_observed.size
    # A spacecraft's days would cut its cycles in two.
    sharing = count * np.where(is_unbroken & is_observed[group], 0, 1 + data.night[some]) + group
    nightly = np.sqrt(np.where(is_unbroken, variances[-3:, None], variances[1:4, None]))
    of_airmass = np.sqrt(variances[0]) * airmass[:, some]

    def by_group(values: Floats) -> Floats:
        return np.bincount(group, values, count).astype(float)

    harmonics, k = ephemeris.harmonics(time), ephemeris.orders[:, None]
    ahead = np.array([1, -1j]) @ fitted.weights_at(time, slice(1, 3)) * harmonics[0].conj()
    turn = np.arctan2(by_group(ahead.imag), by_group(ahead.real))
    for _ in range(4):
        wave = np.exp(1j * (2 * np.pi * ephemeris.f0 * (time - data.epoch) + turn[group]))
        parts = harmonics * np.cumprod(np.broadcast_to(wave, harmonics.shape), axis=0)
        shape, slope = parts.real.sum(axis=0), -(k * parts.imag).sum(axis=0)
        shared = np.vstack([nightly * [shape, slope, np.ones(time.size)], of_airmass])
        weighted = Weighting(weights, sharing, shared).times(slope)
        information = by_group(weighted * slope) + 1e-12
        turn += (by_group(weighted * (mag - shape)) / information).clip(-0.3, 0.3)
    per_radian, sizes = 1 / (2 * np.pi * ephemeris.f0), np.bincount(group, minlength=count)
    is_whole = is_observed | (np.arange(count) >= np.unique(np.rint(cycles)).size)
    kept = np.flatnonzero(is_whole & (information > (2 * np.pi * LARGEST_ERROR) ** -2))
    cycle = np.rint(by_group(cycles)[kept] / sizes[kept]).astype(np.int64)
    order = np.argsort(cycle, kind="stable")
    kept = kept[order]
    return Maxima(
        cycle[order],
        -per_radian * turn[kept],
        per_radian / np.sqrt(information[kept]),
        sizes[kept],
        is_observed[kept],
    )


def _groups(time: Floats, cycles: Floats, night: Ints) -> tuple[Ints, Bools]:
    """Each point's group, and whether each is an observed maximum. Cycles come first, then windows."""
    _, group = np.unique(np.rint(cycles), return_inverse=True)
    phase = cycles - np.rint(cycles)
    before, after = (np.bincount(group, (side * phase > 0) & (side * phase < FLANK)) for side in (-1, 1))
    is_observed = (before >= 2) & (after >= 2)
    # What lies beside an observed maximum in its night needs no window.
    others = ~np.isin(night, night[is_observed[group]])
    _, firsts, place = np.unique(night[others], return_index=True, return_inverse=True)
    starts, window, begun = time[others][firsts], np.zeros(firsts.size, np.int64), 0
    for number in range(1, starts.size):
        is_full = number - begun >= NIGHTS_PER_WINDOW or starts[number] - starts[begun] > LONGEST_WINDOW
        window[number], begun = window[number - 1] + is_full, number if is_full else begun
    group[others] = is_observed.size + window[place]
    return group, np.append(is_observed, np.zeros(window.max(initial=0) + 1, bool))


def _peaks(shapes: Complexes, around: float, reach: float) -> Floats:
    """The phase of the brightest point of each shape (K, n), in cycles."""
    phases = around + np.linspace(-reach, reach, N_PHASES)
    mag = (shapes.T @ np.exp(2j * np.pi * np.outer(1 + np.arange(len(shapes)), phases))).real
    top = mag.argmin(axis=1).clip(1, N_PHASES - 2)
    below, at, above = (mag[np.arange(top.size), top + step] for step in (-1, 0, 1))
    offset = ((below - above) / (2 * (below + above - 2 * at) + 1e-300)).clip(-1, 1)
    return phases[top] + offset * (phases[1] - phases[0])
