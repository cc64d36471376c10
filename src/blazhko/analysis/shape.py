"""The mean light-curve shape: Fourier amplitudes and parameters."""

import numpy as np

from blazhko.arrays import Floats
from blazhko.model.curves import Model

# The curves are smooth, so this many of the times give their means.
SAMPLE = 5000


def mean_harmonics(model: Model, time: Floats) -> tuple[Floats, Floats]:
    """Each frequency's mean amplitude, and its mean φ_k − k·φ₁ in a sine series, from 0 to 2π."""
    curves = model.weights_at(time[:: max(1, time.size // SAMPLE)])
    phasors = curves[2::2] + 1j * curves[1::2]
    k = np.arange(1, len(phasors) + 1)[:, None]
    relative = (phasors * np.exp(-1j * k * np.angle(phasors[0]))).mean(axis=1)
    return np.abs(phasors).mean(axis=1), np.angle(relative) % (2 * np.pi)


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
