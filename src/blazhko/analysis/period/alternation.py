"""Whether every other cycle differs, as the two minima of a binary do when it is folded on half its orbit."""

import numpy as np

from blazhko.analysis.harmonic_series import HarmonicSeries
from blazhko.analysis.period.candidates import Sample

# Of f0/2. Its odd harmonics are what differs between the cycles.
N_HARMONICS = 4
# In deviance, for four parameters. Real noise reaches this about once in some thousand stars.
MIN_GAIN = 28.0
# As a share of the first harmonic. The period doubling of RR Lyrae stars stays below that.
MIN_SIZE = 0.05


def has_unequal_minima(sample: Sample, f0: float) -> bool:
    phase = 2 * np.pi * f0 * sample.time
    single = HarmonicSeries(phase, sample.values, sample.weights, sample.order)
    shape = single.coefficients(sample.order)
    double = HarmonicSeries(phase / 2, sample.values - single.evaluate(shape), sample.weights, N_HARMONICS)
    gain = (sample.time.size - 2 * sample.order - 5) * np.log(double.rss[0] / double.rss[-1])
    size = np.linalg.norm(double.coefficients(N_HARMONICS)[1::2])
    return bool(gain > MIN_GAIN and size > MIN_SIZE * abs(shape[1]))
