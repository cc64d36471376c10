"""A row of the star list."""

import re
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Star:
    """`source` is `KIC 5559631` (also EPIC and TIC), a path or glob, or `simulated:NAME`.

    `overrides` holds the star's own settings by section, as in `{"read": {"band": "r"}}`.
    `ra` and `dec` are ICRS degrees. `own_columns` holds the cells of the user's other columns, as text
    under their names as typed. No analysis depends on them.
    """

    name: str
    source: str = ""
    f0: float | None = None
    t_min: float | None = None
    t_max: float | None = None
    overrides: dict[str, dict[str, Any]] = field(default_factory=dict)
    ra: float | None = None
    dec: float | None = None
    own_columns: dict[str, str] = field(default_factory=dict, compare=False)

    @property
    def position(self) -> tuple[float, float] | None:
        return None if self.ra is None or self.dec is None else (self.ra, self.dec)

    @property
    def folder(self) -> str:
        """The name, with %XX for each character that is more than text to a path or to Snakemake."""
        return re.sub(
            r"[^\w +.-]|^[.-]", lambda match: "".join(f"%{byte:02X}" for byte in match[0].encode()), self.name
        )
