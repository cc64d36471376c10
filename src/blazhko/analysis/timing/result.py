"""What explains a star's O−C."""

from dataclasses import dataclass

from blazhko.analysis.modulation.result import Measured
from blazhko.analysis.timing.orbit import Elements
from blazhko.arrays import Floats


@dataclass(frozen=True)
class Timing:
    """`kind` is None where the data are too short to say. `slope` is the mean one of the O−C, in days a day.

    `errors` are those of the model's delay at `error_times`, far into the past and the future.
    """

    kind: str | None
    slope: Measured
    period_change_rate: Measured
    orbit: Elements | None
    shows_earths_orbit: bool
    error_times: Floats
    errors: Floats
