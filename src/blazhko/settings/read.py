"""Settings that say how to read a light-curve file."""

from dataclasses import dataclass

from blazhko.settings.declare import setting


@dataclass(frozen=True)
class ReadSettings:
    band: str | None = setting(None, "The band to fit, where a file holds several.", type="string")
