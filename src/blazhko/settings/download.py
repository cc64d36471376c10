"""Settings for the archive."""

from collections.abc import Sequence
from dataclasses import dataclass

from blazhko.settings.declare import count, positive, setting, switch


@dataclass(frozen=True)
class DownloadSettings:
    cadence: str = setting("long", "Cadence to fetch.", enum=["long", "short"])
    quarters: Sequence[int] = setting(
        (),
        "Kepler quarters, K2 campaigns or TESS sectors to fetch; empty for all.",
        type="array",
        items={"type": "integer", "minimum": 0},
    )
    author: str | None = setting(
        None,
        "The pipeline, as lightkurve names it, such as `QLP`; by default the mission's own.",
        type="string",
        pattern="^[A-Za-z0-9-]+$",
    )
    timeout: float = positive(60.0, "Seconds of silence after which a request is given up.")
    attempts: int = count(4, "Tries for each request.", maximum=20)
    backoff: float = setting(
        5.0, "Seconds before the second try; they double each time.", type="number", minimum=0
    )
    retry_empty: bool = switch(True, "Ask again at each run about stars and files that the archive lacked.")
