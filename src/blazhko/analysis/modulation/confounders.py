"""What can pass for a modulation without being the star's."""

from dataclasses import dataclass

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.calibration import SCALE_PRIOR
from blazhko.analysis.fitting.instrument import LOG_FLUX_PER_MAG
from blazhko.analysis.fitting.problem import Fitted
from blazhko.analysis.folding import fold_orders
from blazhko.analysis.modulation.binning import Bins
from blazhko.arrays import Bools, Floats
from blazhko.instruments import CLOCK_SPREAD, LIGHT_TIME_OF_ORBIT, YEAR, Mission

# Groups of columns, each with the deviations of its priors.
Parts = list[tuple[Floats, Floats | float]]

# From the ground, airmass and seeing change amplitudes and phases by about this much with the seasons.
SEASONAL_PRIOR = 0.01
# Added light changes the relative amplitude by as much as the level in flux. A loss of light may hide
# half of that from the level. A true modulation changes the amplitude 10 to 30 times more than the level.
AMPLITUDE_PER_LEVEL = 2.0
# Added light reshapes the curve in magnitudes, which turns the first harmonic by this much at most.
PHASE_PER_AMPLITUDE = 0.15


@dataclass(frozen=True)
class Nuisance:
    """Columns (bins, m) for what the instrument may add, with the deviations (m,) of their priors."""

    columns: Floats
    priors: Floats

    @classmethod
    def of(cls, n_bins: int, parts: Parts) -> "Nuisance":
        columns = np.hstack([np.empty((n_bins, 0)), *(columns for columns, _ in parts)])
        priors = [np.broadcast_to(prior, columns.shape[1]) for columns, prior in parts]
        return cls(columns, np.concatenate([np.empty(0), *priors]))


@dataclass(frozen=True)
class Observer:
    """`barycentric` says that the times are known to be free of the Earth's orbit."""

    mission: Mission | None
    barycentric: bool

    def yearly_phase_prior(self, f0: float) -> float:
        """The light time across the Earth's orbit swings the phase of uncorrected times."""
        is_corrected = self.barycentric or self.mission is not None
        return 0.0 if is_corrected else 2 * np.pi * f0 * LIGHT_TIME_OF_ORBIT


class Confounders:
    def __init__(self, data: Data, fitted: Fitted, observer: Observer) -> None:
        self._data, self._f0, self._observer = data, fitted.plan.f0, observer
        self._instrument, self._blend_period = fitted.plan.instrument, fitted.plan.blend_period
        level = self._instrument.trend_at(data.time) + fitted.model.weights_at(data.time, slice(1))[0]
        self._level = LOG_FLUX_PER_MAG * data.less_chunk_means(level)

    def of_amplitude(self, bins: Bins) -> Nuisance:
        """The chunks' scales come first."""
        steps: Parts = [(bins.shares(self._data.chunk), SCALE_PRIOR)] if self._data.n_chunks > 1 else []
        return Nuisance.of(bins.time.size, steps + self._of_drift(bins) + self._of_sampling(bins))

    def within_chunks(self, bins: Bins) -> Nuisance:
        """Those of the amplitude, with the chunks' scales taken as the fit found them."""
        return Nuisance.of(bins.time.size, self._of_drift(bins) + self._of_sampling(bins))

    def of_phase(self, bins: Bins) -> Nuisance:
        parts = self._of_sampling(bins)
        if prior := self._observer.yearly_phase_prior(self._f0):
            parts.append((bins.waves(np.array([1 / YEAR])).view(float), prior))
        return Nuisance.of(bins.time.size, parts)

    def explicable_change(self) -> float:
        """The largest relative semi-amplitude of a slow change that the instrument could have made."""
        return float(AMPLITUDE_PER_LEVEL * np.sqrt(2) * self._level.std())

    def explicable_depths(self, bins: Bins, frequencies: Floats) -> Floats:
        """The same for a sinusoid of each frequency, from the level's spectrum around it."""
        level, nearby = bins.average(self._level), np.linspace(-1, 1, 5) / self._data.span
        spectra = [np.abs(level @ bins.waves(frequencies + offset)) for offset in nearby]
        return AMPLITUDE_PER_LEVEL * 2 / level.size * np.max(spectra, axis=0)

    def is_beat(self, frequencies: Floats) -> Bools:
        """Whether each is the beat of f0 with a clock of the spacecraft."""
        beats = np.zeros(frequencies.size, bool)
        for tone, _ in self._observer.mission.tones() if self._observer.mission else []:
            beats |= np.abs(abs(tone - self._f0) - frequencies) < CLOCK_SPREAD * tone + 1 / self._data.span
        return beats

    def is_beat_with_blend(self, frequency: float) -> bool:
        if not self._blend_period:
            return False
        orders = (self._f0 + np.array([1, -1]) * frequency) * self._blend_period
        return bool((np.abs(orders - np.rint(orders)) * self._data.span < 0.5 * self._blend_period).any())

    def _of_drift(self, bins: Bins) -> Parts:
        shapes, priors = self._instrument.drift_shapes(self._data.time), self._instrument.drift_priors()
        shares = bins.shares(self._data.chunk)
        return [
            (shares * bins.average(shape)[:, None], prior)
            for shape, prior in zip(shapes, priors.T, strict=True)
        ]

    def _of_sampling(self, bins: Bins) -> Parts:
        """The beats of harmonics that fold onto the first, and the seasons on the ground."""
        data, parts = self._data, Parts()
        for order in fold_orders(self._f0, data.cadence, reach=0.5, most=100):
            angle = 2 * np.pi * order * self._f0 * (data.time - data.epoch)
            waves = np.column_stack([bins.average(np.cos(angle)), bins.average(np.sin(angle))])
            parts.append((waves, 2 / max(order - 1, 1) ** 2))
        if not data.is_continuous and data.span > YEAR:
            parts.append((bins.waves(np.array([1, 2]) / YEAR).view(float), SEASONAL_PRIOR))
        return parts
