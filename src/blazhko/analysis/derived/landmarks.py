"""The extremes of a Fourier curve, and errors by random draws.

A curve is Σ Aₖ·sin(kθ + φₖ) in magnitudes, and is given by its `harmonics` Aₖ·exp(iφₖ), along the last axis.
"""

from dataclasses import dataclass

import numpy as np

from blazhko.arrays import Complexes, Floats

# With these many draws an error is good to 5%.
N_DRAWS = 200


@dataclass(frozen=True)
class Landmarks:
    """The magnitudes about the mean at maximum and minimum light, and where they lie, in cycles."""

    brightest: Floats
    faintest: Floats
    at_brightest: Floats
    at_faintest: Floats

    @classmethod
    def of(cls, harmonics: Complexes) -> "Landmarks":
        curve = one_cycle(harmonics)
        (at_brightest, height), (at_faintest, faintest) = _summit(-curve), _summit(curve)
        return cls(-height, faintest, at_brightest, at_faintest)

    @property
    def total_amplitude(self) -> Floats:
        return self.faintest - self.brightest

    @property
    def rise_time(self) -> Floats:
        return (self.at_brightest - self.at_faintest) % 1


def one_cycle(harmonics: Complexes) -> Floats:
    """The curve at even phases from 0, with 8 or more to each cycle of the last harmonic."""
    count = max(128, 1 << (8 * harmonics.shape[-1]).bit_length())
    return np.fft.irfft(-0.5j * np.insert(harmonics, 0, 0, axis=-1), count, norm="forward")


def normal_draws(covariance: Floats) -> Complexes:
    """(1 + N_DRAWS, n) errors of n phasors, always the same. The first row is zero, for the value itself."""
    unit = np.random.default_rng(0).standard_normal((1 + N_DRAWS, len(covariance)))
    unit[0] = 0
    return (unit @ np.linalg.cholesky(covariance).T).view(complex)


def spread(draws: Floats, turn: float | None = None) -> Floats:
    """The deviation of the draws along the first axis. `turn` is the size of a whole one, for an angle."""
    return np.std(draws if turn is None else (draws - draws[0] + turn / 2) % turn, axis=0)


def _summit(curve: Floats) -> tuple[Floats, Floats]:
    """The phase and the height of the highest point, by a parabola through three."""
    count, top = curve.shape[-1], curve.argmax(axis=-1)[..., None]
    before, at, after = (np.take_along_axis(curve, (top + step) % count, -1)[..., 0] for step in (-1, 0, 1))
    offset = (after - before) / (2 * (2 * at - before - after) + 1e-300)
    return (top[..., 0] + offset) / count, at + offset * (after - before) / 4
