"""The first harmonic's unsmoothed amplitude or phase, as the panels fold and average it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from blazhko.arrays import Floats, Ints
from blazhko.model.design import polynomials
from blazhko.storage.tables import Tables

# A slow change is taken out before folding, by a polynomial with a degree for every so many cycles.
CYCLES_PER_DEGREE, HIGHEST_DEGREE = 4, 3
# Sparse values are noise one by one, so this many go into a mean, if that makes not too many means.
VALUES_PER_MEAN, MOST_MEANS_IN_TIME, MEANS_IN_CYCLE = 15, 20, (5, 12)
# A night sees one phase of the pulsation, so a mean of fewer cannot tell the amplitude from the phase.
FEWEST_VALUES = 3
# A mean whose error is this many times the usual one would only stretch the axis.
MOST_ERROR = 3
SEASON_GAP = 60.0


@dataclass(frozen=True)
class Wave:
    """A row of the table `modulation`: size·cos(2π(t − t_max)/period), in the unit of the series."""

    period: float
    size: float
    t_max: float

    def at(self, time: Floats) -> Floats:
        return self.size * np.cos(2 * np.pi * (time - self.t_max) / self.period)


@dataclass(frozen=True)
class Series:
    time: Floats
    value: Floats
    error: Floats

    @classmethod
    def of(cls, tables: Tables, quantity: str) -> "Series":
        oc = tables["oc"]
        known = np.isfinite(oc[quantity]) & (oc[f"{quantity}_err"] > 0)
        return cls(oc["time"][known], oc[quantity][known], oc[f"{quantity}_err"][known])

    def without(self, waves: list[Wave]) -> "Series":
        return replace(self, value=self.value - sum(wave.at(self.time) for wave in waves))

    def without_slow_change(self, period: float) -> "Series":
        """It is fitted beside a sinusoid of this period, so that it takes none of the modulation."""
        degree = int(np.clip(np.ptp(self.time) / period / CYCLES_PER_DEGREE, 1, HIGHEST_DEGREE))
        slow = polynomials(self.time, degree)
        angle = 2 * np.pi * self.time / period
        design = np.column_stack([slow, np.cos(angle), np.sin(angle)])
        coefficients = np.linalg.lstsq(design / self.error[:, None], self.value / self.error)[0]
        return replace(self, value=self.value - slow @ coefficients[:-2])

    def by_cycle(self) -> "Series":
        """Means of a series whose times have been folded to run from 0 to 1."""
        n_means = np.clip(self.time.size // VALUES_PER_MEAN, *MEANS_IN_CYCLE)
        return self._averaged((self.time * n_means).astype(int))

    def by_season(self) -> "Series":
        """Means over time, of which none reaches across the gap between two seasons."""
        size = max(VALUES_PER_MEAN, self.time.size // MOST_MEANS_IN_TIME)
        seasons = np.split(np.arange(self.time.size), np.flatnonzero(np.diff(self.time) > SEASON_GAP) + 1)
        parts = [part for season in seasons for part in np.array_split(season, max(1, season.size // size))]
        return self._averaged(np.repeat(np.arange(len(parts)), [part.size for part in parts]))

    def _averaged(self, groups: Ints) -> "Series":
        """The weighted mean of each group. Its error grows if the values scatter more than they should."""
        if not groups.size:
            return self
        _, groups, counts = np.unique(groups, return_inverse=True, return_counts=True)
        weights = self.error**-2
        total = np.bincount(groups, weights)
        time, mean = (np.bincount(groups, weights * values) / total for values in (self.time, self.value))
        scatter = np.bincount(groups, weights * (self.value - mean[groups]) ** 2) / np.maximum(counts - 1, 1)
        error = np.sqrt(np.maximum(scatter, 1) / total)
        clear = (counts >= FEWEST_VALUES) & (error <= MOST_ERROR * np.median(error))
        return Series(time[clear], mean[clear], error[clear])


def waves_of(tables: Tables, row: dict[str, Any], quantity: str) -> list[Wave]:
    """The primary first. The table's time is that of the largest O−C, where the phase is least."""
    unit = row["mean_amplitude"] if quantity == "amplitude" else -1
    found = [wave for wave in tables["modulation"].rows() if wave["quantity"] == quantity]
    return [Wave(wave["period"], unit * wave["size"], wave["t_max"]) for wave in found]
