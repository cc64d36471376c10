"""The mean light-curve shape: Fourier amplitudes and parameters."""

from dataclasses import replace

import numpy as np

from blazhko.analysis.sampling import BREAK, night_numbers, once_a_night
from blazhko.arrays import Complexes, Floats
from blazhko.model.curves import Model

# Few parts are nearly independent, and this many still show their scatter.
N_PARTS = 6


def mean_harmonics(model: Model, time: Floats) -> tuple[Floats, Floats]:
    """Each frequency's mean amplitude, and its mean φ_k − k·φ₁ in a sine series, from 0 to 2π."""
    phasors = _in_step(model, time)
    return np.abs(phasors).mean(axis=1), np.angle(phasors.mean(axis=1)) % (2 * np.pi)


def wander_of_mean(model: Model, time: Floats, count: int) -> Floats:
    """The covariance that the model's changes give the first mean harmonics, real and imaginary parts.

    A shape that wanders would have had another mean in other years. Parts of the data show by how much.
    """
    phasors = _in_step(model, time)[:count]
    parts = np.array([part.mean(axis=0) for part in np.array_split(phasors.T, N_PARTS) if part.size])
    departures = (parts - parts.mean(axis=0)).view(float)
    return departures.T @ departures / max(len(parts) * (len(parts) - 1), 1)


def wander_of_level(time: Floats, level: Floats, weights: Floats) -> float:
    """The error that the scatter between such parts gives the mean of `level`."""
    nights = night_numbers(time, BREAK)
    part = np.unique(nights * N_PARTS // (nights[-1] + 1), return_inverse=True)[1]
    means = np.bincount(part, weights * level) / np.bincount(part, weights)
    return float(means.std() / np.sqrt(max(means.size - 1, 1)))


def steady_amplitudes(model: Model, time: Floats) -> Floats:
    """Of each wave, the part that keeps its phase. That is the height of its peak in a spectrum."""
    return np.sqrt(_powers(replace(model, swings=()), time)[0])


def spread_in_frequency(model: Model, time: Floats) -> Floats:
    """For each wave, how far its highest peak may lie from the mode's frequency.

    A mode that changes is a cluster of peaks. One that holds half of the power is the cluster's median.
    The less it holds, the more of the cluster's rms width is in doubt.
    """
    steady, changing, of_slope = _powers(replace(model, swings=()), time)
    return np.sqrt(of_slope / (steady + changing)) * ((changing - steady) / (steady + changing)).clip(0)


def changes_of_waves(model: Model, time: Floats) -> tuple[Floats, Floats]:
    """For each wave, the rms change of its weights, and the rms frequency of that change."""
    _, changing, of_slope = _powers(model, time)
    return np.sqrt(changing), np.sqrt(of_slope / (changing + 1e-300))


def _powers(model: Model, time: Floats) -> Floats:
    """(3, waves): the mean squares of the weights' means, of their changes, and of their slopes over 2π."""
    model, time, step = replace(model, delay=None), once_a_night(time), 0.01
    now, later = model.weights_at(time)[1:], model.weights_at(time + step)[1:]
    slopes = (later - now) / (2 * np.pi * step)
    by_curve = np.array([now.mean(axis=1) ** 2, now.var(axis=1), (slopes**2).mean(axis=1)])
    return by_curve[:, ::2] + by_curve[:, 1::2]


def _in_step(model: Model, time: Floats) -> Complexes:
    """(frequencies, times): Aₖ·exp(i·(φₖ − k·φ₁))."""
    curves = model.weights_at(once_a_night(time))
    phasors = curves[2::2] + 1j * curves[1::2]
    return phasors * np.exp(-1j * np.arange(1, len(phasors) + 1)[:, None] * np.angle(phasors[0]))


def fourier_parameters(amplitude: Floats, error: Floats, phase: Floats) -> dict[str, float]:
    """R21 to R41 and φ21 to φ41, as far as the harmonics reach."""
    parameters = {}
    relative = error / amplitude
    for k in range(2, min(amplitude.size, 4) + 1):
        ratio = amplitude[k - 1] / amplitude[0]
        parameters[f"r{k}1"] = ratio
        parameters[f"r{k}1_err"] = ratio * np.hypot(relative[0], relative[k - 1])
        parameters[f"phi{k}1"] = phase[k - 1]
        parameters[f"phi{k}1_err"] = np.hypot(k * relative[0], relative[k - 1])
    return parameters
