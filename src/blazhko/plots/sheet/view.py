"""What the panels of a sheet draw from, and what they share."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from blazhko.arrays import Floats, Ints, Texts
from blazhko.model.curves import Model
from blazhko.storage.tables import Tables

# More dots than this only darken the same pixels.
MAX_DOTS = 30_000
DOTS: dict[str, Any] = {"ls": "", "marker": ".", "mew": 0}
# Times beyond this are Julian dates, too long to stand on every tick.
LONG_TIME = 20_000

Curve = tuple[Floats, Floats]


@dataclass(frozen=True)
class StarView:
    """`zoom` is the model over a few cycles, and `spectrum` the amplitude spectrum of the residuals."""

    tables: Tables
    model: Model
    is_continuous: bool
    zoom: Curve | None
    spectrum: Curve

    @cached_property
    def row(self) -> dict[str, Any]:
        return self.tables["summary"].rows()[0]

    @cached_property
    def shown(self) -> Ints:
        """The points to draw, of those that the fit used. Their order is random, so none hides the others."""
        return some_of(np.flatnonzero(self.tables["fit"]["used"]))

    @cached_property
    def bands(self) -> Texts | None:
        """Of the points shown, if there are several."""
        bands = np.array(self.tables["lightcurve"]["band"], object)[self.shown].astype(str)
        return bands if np.unique(bands).size > 1 else None

    @cached_property
    def time_zero(self) -> float:
        return time_zero(self.tables["fit"]["time"])

    @property
    def time_label(self) -> str:
        return time_label(self.time_zero, self.row["time_system"])


def some_of(places: Ints) -> Ints:
    return np.random.default_rng(0).permutation(places)[:MAX_DOTS]


def dot_size(count: int) -> float:
    return float(np.clip(130 / np.sqrt(max(count, 1)), 1.5, 6))


def time_zero(time: Floats) -> float:
    return 1000 * (time[0] // 1000) if time[0] > LONG_TIME else 0


def time_label(zero: float, system: str | None) -> str:
    return (system or "Time") + (f" − {zero:.0f}" if zero else "") + " (d)"
