"""How large a harmonic is expected to be. That holds those which the sampling confuses."""

import numpy as np

from blazhko.arrays import Floats, Ints


def harmonic_priors(orders: Ints | Floats, amplitude: float) -> Floats:
    """The deviation to expect of each one's weights."""
    return 2 * amplitude / orders**2


def harmonic_shrinkage(n_harmonics: int, amplitude: float, variance: float) -> Floats:
    """The `variance` of a point over the prior variance of each curve's mean. The trend's is free."""
    priors = harmonic_priors(np.arange(1, n_harmonics + 1), amplitude)
    return np.append(0, np.repeat(variance / priors**2, 2))
