"""The maxima to come, from a star's stored tables."""

from dataclasses import dataclass, replace

import numpy as np

from blazhko.analysis.timing.maxima import Ephemeris
from blazhko.arrays import Floats
from blazhko.errors import InputError
from blazhko.model.curves import out_of_step
from blazhko.stages.records import Record
from blazhko.stages.stored_model import StoredModel
from blazhko.storage.tables import Tables


@dataclass(frozen=True)
class Spread:
    """What a foretold maximum may be off by, in days. `errors` are those of the delay at `times`.

    `f0_err` counts from the `middle` of the data, where these are too short for the delay to tell.
    """

    middle: float
    times: list[float]
    errors: list[float]
    f0_err: float
    of_peak: float
    of_one_maximum: float


@dataclass(frozen=True)
class Forecast:
    ephemeris: Ephemeris
    spread: Spread

    @classmethod
    def of(cls, tables: Tables) -> "Forecast":
        if "maxima" not in tables:
            raise InputError(
                "there is no forecast without maxima.parquet; analyse the star again", "missing_file"
            )
        stored, meta = StoredModel.of(tables["model"]), tables["maxima"].meta
        # Results without this key were timed by the plain mean of their curves.
        model = stored.model if meta.get("shape_at_rest") else replace(stored.model, rest=None)
        return cls(Ephemeris(model, stored.plan.n_harmonics), Spread(**meta["spread"]))

    def after(self, time: float, count: int) -> tuple[Floats, Floats]:
        """The next maxima and their errors, which include the scatter of a single one."""
        cycles = int(np.floor(self.ephemeris.cycle_at(np.array([time]))[0])) + np.arange(-1, count + 3)
        times = self.ephemeris.maxima(cycles)
        times = times[times > time][:count]
        return times, np.hypot(self.model_error(times), self.spread.of_one_maximum)

    def model_error(self, time: Floats) -> Floats:
        spread, f0 = self.spread, self.ephemeris.f0
        lapse = time - spread.middle
        # Beyond the last of the stored times, the error goes on as that of a parabola.
        growth = (lapse / (time.clip(spread.times[0], spread.times[-1]) - spread.middle + 1e-9)).clip(1) ** 2
        variance = (growth * np.interp(time, spread.times, spread.errors)) ** 2
        variance += spread.of_peak**2 + (spread.f0_err / f0 * lapse) ** 2
        for swing in self.ephemeris.model.swings:
            lost = swing.phase[0] @ swing.phase[0] * out_of_step(swing.frequency_err * lapse)
            variance += (lost + swing.variance[0]) / (2 * np.pi * f0) ** 2
        return np.sqrt(variance)


def blazhko_maxima(row: Record, after: float, count: int) -> tuple[Floats, Floats]:
    """The next times of the largest amplitude, and their errors."""
    epoch, period = row["blazhko_max_epoch"], row["am_period"]
    if np.isnan(epoch):
        return np.empty(0), np.empty(0)
    cycles = np.floor((after - epoch) / period) + 1 + np.arange(count)
    return epoch + period * cycles, np.hypot(row["blazhko_max_epoch_err"], cycles * row["am_period_err"])
