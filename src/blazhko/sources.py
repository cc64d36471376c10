"""What a star's `source` names. The Snakefile imports this, so it stays light."""

import glob
import re
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

SIMULATED = "simulated:"
# Between the paths or globs of a source that has several.
AND = " | "
# A bare number below this is a KIC number; EPIC numbers are all above it.
_KIC_END = 20_000_000
_IDENTIFIER = re.compile(
    r"(kic|kplr|epic|ktwo|tic)?[\s_-]*0*([1-9]\d{0,10})(\.0+)?", re.IGNORECASE | re.ASCII
)
_PARQUET = (".parquet", ".pq")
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
            return _partitions(path) if path.is_dir() else [path]
    except OSError:
        return []
    return [Path(match) for match in sorted(glob.glob(str(path), recursive=True))]  # noqa: PTH207


def partition_folders(path: Path) -> list[Path]:
    """The folders around a Parquet file that are named as in `band=g`, from the outermost."""
    if path.suffix not in _PARQUET:
        return []
    return list(takewhile(lambda folder: "=" in folder.name, path.absolute().parents))[::-1]


def _partitions(folder: Path) -> list[Path]:
    """The files of a folder that is one Parquet table. Any other folder stands for itself."""
    root = folder
    if (collection := folder / "collection.properties").is_file():
        # LSDB keeps margins and indexes, which repeat its rows, beside the catalog itself.
        primary = re.search(r"hats_primary_table_url *= *(.+)", collection.read_text(errors="replace"))
        root = folder / Path(primary[1].strip()).name if primary else folder
    if tiles := [*root.glob("dataset/Norder=*/**/*.parquet"), *root.glob("Norder=*/**/*.parquet")]:
        return sorted(path for path in tiles if path.is_file())
    inside = [*folder.glob("*"), *folder.glob("*=*/**/*")]
    files = sorted(path for path in inside if path.is_file() and path.name[0] not in "._")
    return files if files and all(path.suffix in _PARQUET for path in files) else [folder]
