"""How much higher the noise is around a frequency than the fit, which takes it for white, assumes."""

from dataclasses import dataclass, field

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.problem import Fitted
from blazhko.analysis.folding import folded, up_to_nyquist
from blazhko.analysis.significance import MEAN_OVER_MEDIAN
from blazhko.arrays import Floats, Ints
from blazhko.spectra.fourier import FourierGrid, away_from

# The noise is judged over this many cycles a day to either side, and over at least this many resolution
# elements, which give its level to a sixth.
REACH, FEWEST_ELEMENTS = 0.3, 10


@dataclass(frozen=True)
class RedNoise:
    """The mean amplitude of the noise at each `frequency`, and that of `white` noise of the same variance."""

    frequency: Floats = field(default_factory=lambda: np.zeros(1))
    level: Floats = field(default_factory=lambda: np.zeros(1))
    white: float = 1.0

    @classmethod
    def of(cls, data: Data, fitted: Fitted, humps: Ints, n_harmonics: int) -> "RedNoise":
        """At the fitted frequencies, and at the first `n_harmonics` even if those are not fitted.

        `humps` are the places of the frequencies that only follow the noise, and so count as part of it.
        """
        plan = fitted.plan
        # From the ground, the errors that a night's points share are in the fit itself.
        if plan.tau_pinned or not data.is_continuous:
            return cls()
        frequency = np.union1d(plan.frequencies, plan.f0 * np.arange(1, n_harmonics + 1))
        places, reach = folded(frequency, data.cadence), max(REACH, FEWEST_ELEMENTS / data.covered)
        grid = FourierGrid(data.time, up_to_nyquist(places.max() + plan.f0 + reach, data.cadence), 1)
        centres, half_widths = np.delete(notches(data, fitted), 1 + humps, axis=1)
        if not (is_clear := away_from(grid.frequency, centres, half_widths)).any():
            return cls()
        noise = fitted.residual + fitted.model.part(data.time, humps)
        weights, count = data.weights_without(plan.outliers), int(reach / grid.step)
        spectrum = grid.amplitude(noise, weights)[is_clear]
        # A median, since a harmonic's side peaks are no noise.
        middles = np.searchsorted(grid.frequency[is_clear], places)
        medians = np.array([np.median(spectrum[max(at - count, 0) : at + count]) for at in middles])
        white = float(np.sqrt(np.pi * fitted.solution.sigma2 / weights.sum()))
        return cls(frequency, MEAN_OVER_MEDIAN * medians, white)

    def level_at(self, frequencies: Floats) -> Floats:
        return np.interp(frequencies, self.frequency, self.level)

    def factors(self, frequencies: Floats) -> Floats:
        """By which the errors of waves there exceed those in white noise. None is under 1."""
        return np.fmax(self.level_at(frequencies) / self.white, 1)

    def factors_of_curves(self, frequencies: Floats) -> Floats:
        """For the trend, and each frequency's cosine and sine. The trend is there to follow red noise."""
        return np.append(1, np.repeat(self.factors(frequencies), 2))


def notches(data: Data, fitted: Fitted) -> Floats:
    """The centres and the half widths of the bands in which the trend and each wave take up the noise."""
    trend = fitted.plan.instrument.trend
    half_widths = fitted.solution.curve_edf[::2] / data.covered / 2
    half_widths[0] += trend.cutoff if trend else 0
    return np.array([folded(np.append(0, fitted.plan.frequencies), data.cadence), half_widths])
