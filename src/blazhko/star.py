"""A row of the star list."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Star:
    """`source` is `KIC 5559631` (also EPIC and TIC), a path or glob, or `simulated:NAME`.

    `overrides` holds the star's own settings by section, as in `{"read": {"band": "r"}}`.
    """

    name: str
    source: str = ""
    f0: float | None = None
    t_min: float | None = None
    t_max: float | None = None
    overrides: dict[str, dict[str, Any]] = field(default_factory=dict)
