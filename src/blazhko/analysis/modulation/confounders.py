"""What can pass for a modulation without being the star's: columns for the regression, and sizes."""

from dataclasses import dataclass

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.calibration import SCALE_PRIOR
from blazhko.analysis.fitting.instrument import LOG_FLUX_PER_MAG, Instrument
from blazhko.analysis.fitting.pilot import Pilot
from blazhko.analysis.folding import is_of_the_day
from blazhko.analysis.modulation.nights import Nights
from blazhko.analysis.modulation.regression import Block
from blazhko.arrays import Bools, Floats, less_means
from blazhko.instruments import CLOCK_SPREAD, LIGHT_TIME_OF_ORBIT, SIDEREAL_DAY, YEAR, Mission
from blazhko.model.design import carriers

# From the ground, airmass and seeing change amplitudes, phases and magnitudes by about this much.
SEASONAL_PRIOR = 0.01
# Added light changes the relative amplitude by as much as the level in flux. A loss of light may hide
# half of that from the level. A true modulation changes the amplitude 10 to 30 times more than the level.
AMPLITUDE_PER_LEVEL = 2.0
# Added light reshapes the curve in magnitudes, which turns the first harmonic by this share of that at most.
PHASE_PER_AMPLITUDE = 0.15


@dataclass(frozen=True)
class Observer:
    """`barycentric` says that the times are known to be free of the Earth's orbit."""

    mission: Mission | None
    barycentric: bool


class Confounders:
    def __init__(self, data: Data, pilot: Pilot, nights: Nights, observer: Observer) -> None:
        self._nights, self._observer, self._plan = nights, observer, pilot.plan
        self._n_chunks, self._times = data.n_chunks, nights.time + data.epoch
        level = pilot.plan.instrument.trend_at(data.time, data.chunk) + pilot.trend
        # Where a spacecraft's level is known, a survey's nights would only dilute what it shows.
        watched = nights.kind == nights.kind.max()
        self._level = LOG_FLUX_PER_MAG * nights.mean(nights.take(data.less_chunk_means(level)))[watched]
        self._level_times = nights.centres[watched]
        self.seasons = np.empty(0) if observer.mission or data.is_continuous else np.array([1, 2]) / YEAR
        # (observers, terms, points). Those who watch in one night see one star, but each through own weather.
        is_own = nights.observer == np.arange(nights.observer.max() + 1)[:, None, None]
        self.weather = is_own * np.array([nights.take(term) for term in data.weather_terms])
        # Over the years an observer changes cameras and comparison stars, and differs as another would.
        self._new_equipment = SCALE_PRIOR * data.is_campaign
        self.instrument: Instrument = pilot.plan.instrument
        # A strong modulation moves the level a little too, and a drift would then take a share of it.
        change = np.sqrt(2) * data.less_chunk_means(pilot.envelope)[data.kinds[-1]].std()
        self._may_drift = bool(self.instrument.trend) and change < 1.5 * self._change_within_chunks()

    @property
    def annual_swing(self) -> float:
        """What to expect in radians. The light time across the Earth's orbit swings uncorrected times."""
        orbit = 0 if self._observer.barycentric else 2 * np.pi * self._plan.f0 * LIGHT_TIME_OF_ORBIT
        return float(np.hypot(SEASONAL_PRIOR, orbit)) if self.seasons.size else 0.0

    def blocks(self, star: Floats, changes: Floats) -> dict[str, Block]:
        """`star` is the pulsation about its mean level, and `changes` are S and S′."""
        nights, instrument, blocks = self._nights, self.instrument, {}
        # Each night's multiple of S, as the star's own drift is, so that only steps and priors tell the two
        # apart. With any shape of their own, the scales would serve to fit how a modulation changes that.
        size = nights.total(star * changes[0]) / (nights.total(changes[0] ** 2) + 1e-300)
        star = changes[0] * nights.at_points(size)
        if self._n_chunks > 1:
            # A scale that all chunks share is the star's own amplitude.
            scales = np.tile(-star / self._n_chunks, (self._n_chunks, 1))
            scales[nights.chunk, np.arange(star.size)] += star
            blocks["scales"] = Block(scales, SCALE_PRIOR)
        if self._may_drift:
            shapes = nights.at_points(nights.mean(instrument.drift_shapes(self._times)) * nights.is_unbroken)
            columns = np.zeros((self._n_chunks, *shapes.shape))
            columns[nights.chunk, :, np.arange(star.size)] = (star * shapes).T
            blocks["drift"] = Block(columns.reshape(-1, star.size), instrument.drift_priors().ravel())
        if self.seasons.size:
            # Constant within a night, or precise data would use a vast swing for the sake of its slope.
            seasons = nights.at_points(carriers(nights.centres, self.seasons)[1:])
            priors = np.full(8, SEASONAL_PRIOR)
            priors[4:6] = self.annual_swing
            blocks["seasons"] = Block((changes[:, None] * seasons).reshape(8, -1), priors)
        return blocks

    def airmass(self) -> Block:
        """It repeats with the sidereal day, and what it does to the magnitudes changes over the years."""
        time = self._nights.time
        day = carriers(time, np.array([1, 2]) / SIDEREAL_DAY)[1:]
        return Block(np.vstack([day, day * time / self._nights.span]), SEASONAL_PRIOR)

    def explicable_change(self, course: Floats) -> float:
        """The largest relative semi-amplitude that the instrument could have given a change of this course.

        Each chunk has a scale of its own, so only the part within the chunks is evidence.
        """
        within = less_means(course, self._nights.chunk)
        return max(
            self._change_within_chunks() * float(course.std() / (within.std() + 1e-300)), self._new_equipment
        )

    def _change_within_chunks(self) -> float:
        return float(AMPLITUDE_PER_LEVEL * np.sqrt(2) * self._level.std())

    def explicable_depth(self, frequency: float) -> float:
        """The same for a sinusoid, from the level's spectrum around its frequency."""
        nearby = frequency + np.linspace(-1, 1, 5) / self._nights.span
        spectrum = np.abs(np.exp(2j * np.pi * np.outer(nearby, self._level_times)) @ self._level)
        return float(AMPLITUDE_PER_LEVEL * 2 / self._level.size * spectrum.max())

    def is_foreign(self, frequency: Floats) -> Bools:
        """Whether a wave there may be that of the day, of a spacecraft's clock, or of a blended binary."""
        mission, resolution = self._observer.mission, 1 / self._nights.span
        foreign = is_of_the_day(frequency, resolution) & (mission is None)
        for tone, _ in mission.tones() if mission else []:
            foreign |= np.abs(frequency - tone) < CLOCK_SPREAD * tone + resolution
        if period := self._plan.blend_period:
            foreign |= np.abs(frequency - np.rint(frequency * period) / period) < resolution / 2
        return foreign
