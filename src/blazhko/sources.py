"""What a star's `source` names. The Snakefile imports this, so it stays light."""

import glob
import re
from dataclasses import dataclass
from pathlib import Path

SIMULATED = "simulated:"
# Between the paths or globs of a source that has several.
AND = " | "
# A bare number below this is a KIC number; EPIC numbers are all above it.
_KIC_END = 20_000_000
_IDENTIFIER = re.compile(
    r"(kic|kplr|epic|ktwo|tic)?[\s_-]*0*([1-9]\d{0,10})(\.0+)?", re.IGNORECASE | re.ASCII
)
_CATALOGS = {"kplr": "KIC", "ktwo": "EPIC"}


@dataclass(frozen=True)
class Target:
    catalog: str
    number: int

    def __str__(self) -> str:
        return f"{self.catalog} {self.number}"


def archive_target(text: str) -> Target | None:
    """From `KIC 5559631`, `kic5559631`, `KIC 005559631` or `5559631`, and EPIC and TIC likewise."""
    if not (match := _IDENTIFIER.fullmatch(text.strip())):
        return None
    prefix, number = (match[1] or "").lower(), int(match[2])
    if not prefix and number >= _KIC_END:
        return None
    return Target(_CATALOGS.get(prefix, prefix.upper() or "KIC"), number)


def expand(pattern: str) -> list[Path]:
    """The files of a path or glob, or of several, in order. A file's own name wins over any other reading."""
    if (found := _matches(pattern)) or AND not in pattern:
        return found
    pieces = [(piece, _matches(piece)) for piece in map(str.strip, pattern.split(AND))]
    if not any(paths for _, paths in pieces):
        return []
    # One that is missing stays in the list, so that its loss is noticed.
    return [path for piece, paths in pieces for path in paths or [Path(piece)]]


def _matches(pattern: str) -> list[Path]:
    path = Path(pattern).expanduser() if pattern.startswith("~/") else Path(pattern)
    try:
        if path.exists():
            return [path]
    except OSError:
        return []
    return [Path(match) for match in sorted(glob.glob(str(path), recursive=True))]  # noqa: PTH207
