"""How rare a chance must be to count, and how far a peak must stand above a spectrum's noise."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.special import chdtri

from blazhko.arrays import Bools, Floats, quick_median

# How often a test may be passed by chance. That for a modulation has a setting of its own.
FALSE_ALARM = 1e-3
# Of a Rayleigh distribution.
MEAN_OVER_MEDIAN = float(np.sqrt(np.pi / (4 * np.log(2))))
SIGMA_OVER_MEAN = float(np.sqrt(2 / np.pi))


def chi2_limit(n_parameters: int, chance: float = FALSE_ALARM) -> float:
    """What this many parameters gain from noise with that chance."""
    return float(chdtri(n_parameters, chance))


def snr_threshold(n_points: float) -> float:
    """After Baran & Koen (2021), for a search of n/2 independent frequencies."""
    return float(1.201 * np.sqrt(1.05 * np.log(n_points) + 7.184))


@dataclass(frozen=True)
class NoiseLevel:
    """The mean amplitude of noise, from medians in bands: a few strong peaks do not raise it."""

    frequency: Floats
    level: Floats

    @classmethod
    def of(
        cls, frequency: Floats, amplitude: Floats, span: float, usable: Bools | None = None
    ) -> "NoiseLevel":
        # Bands narrow towards zero frequency, where real noise rises, but keep 60 independent values.
        edges, narrowest = [0.0], 60 / span
        while edges[-1] < frequency[-1]:
            edges.append(edges[-1] + max(narrowest, min(edges[-1] / 2, 2.0)))
        cuts = np.searchsorted(frequency, edges[:-1]).tolist()
        if len(cuts) > 1 and frequency[-1] - edges[-2] < narrowest:
            cuts.pop()
        usable = np.ones(frequency.size, bool) if usable is None else usable
        bands = [slice(low, high) for low, high in pairwise([*cuts, frequency.size])]
        # A band that is mostly notches takes its level from its neighbours.
        clear = [band for band in bands if usable[band].mean() > 0.3]
        centres = [frequency[band].mean() for band in clear or bands]
        levels = [MEAN_OVER_MEDIAN * quick_median(amplitude[band][usable[band]]) for band in clear]
        # With no such neighbour, the least filtered quarter of the spectrum is the best guide.
        levels = levels or [float(np.quantile(amplitude, 0.75))] * len(bands)
        return cls(np.array(centres), np.maximum(levels, 1e-9))

    def at(self, frequency: Floats | float) -> Floats:
        return np.exp(np.interp(frequency, self.frequency, np.log(self.level)))
