"""Everything that defines a fit."""

from dataclasses import dataclass, field

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.instrument import Instrument
from blazhko.arrays import Floats, Ints
from blazhko.model.basis import Basis
from blazhko.model.delay import Delay, delayed
from blazhko.model.design import carriers
from blazhko.model.swing import Swing, swung_carriers


@dataclass(frozen=True)
class Plan:
    """The first `n_harmonics` frequencies are f0, 2f0, …

    With `tau_pinned` it is the paper's estimator. Otherwise the curves return to their means, and `tau` has
    two rows, as `RevertingSystem` takes it. `shrinkage` is σ² over the prior variance of each mean.
    `outliers` are all the points left out. They include the `masked` ones, which lie in a glitch or in the
    eclipses of a blend, and the `excluded` ones of bad or uncounted nights. Both stay out whatever their
    residuals. `swings` are the modulation, and `delay` is how late the harmonics run, by a change of period
    or an orbit. `night_errors.py` explains the fields that begin with `nightly`, and `out_of_step`.
    """

    frequencies: Floats
    n_harmonics: int
    basis: Basis
    tau: Floats | None
    tau_pinned: bool
    shrinkage: Floats
    instrument: Instrument
    outliers: Ints
    masked: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    blend_period: float | None = None
    swings: tuple[Swing, ...] = ()
    nightly_error: float = 0.0
    nightly_wave_error: Floats | float = 0.0
    f0_err: float = 0.0
    delay: Delay | None = None
    excluded: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    out_of_step: Floats = field(default_factory=lambda: np.zeros((2, 1)))
    handovers: Floats | None = None  # only in older stored plans, whose nights they cut
    nightly_airmass_errors: Floats = field(default_factory=lambda: np.empty(0))
    nightly_shape: Floats = field(default_factory=lambda: np.array([[1.0, 0.0]]))

    @property
    def f0(self) -> float:
        return float(self.frequencies[0])

    def waves(self, data: Data) -> Floats:
        """The carriers at the points, with the modulation and the delay in them."""
        time = data.time - data.epoch
        swung = swung_carriers(carriers(time, self.frequencies), self.swings, time)
        return delayed(swung, self.delay, self.frequencies, data.time)

    def cycles(self, data: Data) -> Floats:
        """The pulsation's phase at the points, without the modulation."""
        return self.f0 * (data.time - data.epoch - (self.delay.at(data.time) if self.delay else 0))
