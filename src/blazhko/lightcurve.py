"""A light curve as the readers and the simulator hand it to the analysis."""

from dataclasses import dataclass, field
from typing import Any

from blazhko.arrays import Floats, Texts


@dataclass(frozen=True)
class LightCurve:
    """Times in days and magnitudes, in one band and one time system.

    `chunk` labels each point's quarter, campaign, sector or file, as text. `meta` holds what was
    inferred and can be written as JSON: `time_system`, `time_zero` (the JD of time 0), `mission`
    ("Kepler", "K2", "TESS" or None), `inputs` (file name → SHA-256) and `notes` (a sentence for each
    inference or repair).
    """

    time: Floats
    mag: Floats
    mag_err: Floats | None = None
    chunk: Texts | None = None
    meta: dict[str, Any] = field(default_factory=dict)
