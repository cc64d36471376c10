"""Settings for the archive."""

from dataclasses import dataclass

from blazhko.settings.declare import setting


@dataclass(frozen=True)
class DownloadSettings:
    cadence: str = setting("long", "Cadence to fetch.", enum=["long", "short"])
