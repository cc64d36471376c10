"""The period as the first fit takes it."""

from dataclasses import dataclass, field

import numpy as np

from blazhko.arrays import Floats, Ints
from blazhko.model.delay import Delay


@dataclass(frozen=True)
class Period:
    """`alias` fits nearly as well as `f0`. No count of cycles reaches the `uncounted` points."""

    f0: float
    alias: float | None = None
    delay: Delay | None = None
    chunk_levels: Floats | None = None
    uncounted: Ints = field(default_factory=lambda: np.empty(0, np.int64))
