"""A band's mean light curve, without the modulation, and the values that catalogs give of it.

The extremes of a Fourier series hang on where it is cut off, and the model's AIC cuts it early. So this curve
has more harmonics, which a prior lets fade as the band's own points suggest.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from blazhko.analysis.derived.landmarks import Landmarks, normal_draws, one_cycle, spread
from blazhko.analysis.fitting.band_noise import POOLED_POINTS
from blazhko.analysis.shape import fourier_parameters
from blazhko.arrays import Complexes, Floats
from blazhko.model.design import carriers
from blazhko.model.weighting import Weighting

# Data that show more harmonics than this need no prior for them.
N_HARMONICS = 20
# Harmonic k is expected to be A₁/kᵖ, with one of these p: from a sawtooth to a round RRc star.
DECAYS = np.linspace(1, 4, 13)


@dataclass(frozen=True)
class MeanCurve:
    """level + Σ Aₖ·sin(kθ + φₖ), with the `harmonics` Aₖ·exp(iφₖ).

    `covariance` is that of the real and the imaginary part of each of the first ones.
    """

    level: float
    level_err: float
    harmonics: Complexes
    covariance: Floats

    @property
    def errors(self) -> Floats:
        return np.sqrt(np.diag(self.covariance).reshape(-1, 2).mean(axis=1))

    def brightness(self) -> dict[str, float]:
        brighter = 2.5 * np.log10(np.mean(10 ** (-0.4 * one_cycle(self.harmonics))))
        return {
            "mean_mag": self.level,
            "mean_mag_err": self.level_err,
            "intensity_mean_mag": float(self.level - brighter),
            "intensity_mean_mag_err": self.level_err,
        }

    def outline(self) -> dict[str, float]:
        noise = normal_draws(self.covariance)
        marks = Landmarks.of(self.harmonics + np.pad(noise, ((0, 0), (0, self.harmonics.size - N_HARMONICS))))
        values: dict[str, float] = {}
        for name, draws in (("total_amplitude", marks.total_amplitude), ("rise_time", marks.rise_time)):
            values |= {name: float(draws[0]), f"{name}_err": float(spread(draws))}
        return values


def fourier_values(harmonics: Complexes, errors: Floats) -> dict[str, float]:
    amplitudes, k = np.abs(harmonics), np.arange(1, harmonics.size + 1)
    phases = (np.angle(harmonics) - k * np.angle(harmonics[0])) % (2 * np.pi)
    values = {"mean_amplitude": amplitudes[0], "mean_amplitude_err": errors[0]}
    values |= fourier_parameters(amplitudes, errors, phases)
    for order in k[1:3]:
        # sin x = cos(x − π/2), so φk1 gains (k − 1)·π/2.
        values[f"phi{order}1_cos"] = (phases[order - 1] + (order - 1) * np.pi / 2) % (2 * np.pi)
        values[f"phi{order}1_cos_err"] = values[f"phi{order}1_err"]
    return values


def band_variance(residual: Floats, weighting: Weighting, joint_variance: float, edf_share: float) -> float:
    """That of a point of weight 1 in one band. The joint fit has taken `edf_share` of the noise."""
    own = residual @ weighting.times(residual) / (1 - edf_share)
    return float((own + POOLED_POINTS * joint_variance) / (residual.size + POOLED_POINTS))


def fit_mean_curve(
    level: float,
    model: Complexes,
    size: float,
    cycles: Floats,
    left: Floats,
    weighting: Weighting,
    variance: float,
    red: Floats | float = 1.0,
) -> MeanCurve:
    """Fit a band's points afresh, as the `model`'s mean harmonics plus what the whole model has `left`.

    That frees them of the modulation. `cycles` is the phase of the first harmonic at each, and `size` is
    the amplitude that the prior expects of it. The noise at each harmonic is `red` times as high as white.
    """
    k, start = np.arange(1.0, N_HARMONICS + 1), np.pad(model, (0, max(N_HARMONICS - model.size, 0)))
    waves = carriers(cycles, k)
    # The sines go first, as they carry the real parts.
    waves[1::2], waves[2::2] = waves[2::2].copy(), waves[1::2].copy()
    weighted = weighting.times(waves)
    weighted /= variance
    # Red noise comes with unbroken data, whose harmonics are nearly orthogonal.
    louder = np.append(1, np.repeat(red * np.ones(k.size), 2))
    gram = weighted @ waves.T / np.outer(louder, louder)
    sums = weighted @ left / louder**2 + gram[:, 1:] @ start[:N_HARMONICS].view(float)

    priors = np.repeat(size * k ** -DECAYS[:, None], 2, axis=1)
    priors = np.insert(priors, 0, 1.0, axis=1)
    # In units of the priors, which span many powers of ten.
    scales = priors[:, :, None] * priors[:, None, :]
    curvatures = gram * scales + np.eye(len(gram))
    covariances = np.linalg.inv(curvatures) * scales
    solutions = covariances @ sums
    # Each decay counts by its marginal likelihood, so that no value jumps with one more point.
    log_likelihood = (solutions @ sums - np.linalg.slogdet(curvatures)[1]) / 2
    shares = softmax(log_likelihood)
    solution = shares @ solutions
    covariance = np.tensordot(shares, covariances, 1) + (solutions - solution).T * shares @ (
        solutions - solution
    )
    harmonics = np.append(solution[1:].view(complex), start[N_HARMONICS:])
    return MeanCurve(
        float(level + solution[0]), float(np.sqrt(covariance[0, 0])), harmonics, covariance[1:, 1:]
    )
