"""What the archive had for one request: a list of file names, beside the files. It may be empty."""

import json
from pathlib import Path

from blazhko.errors import InputError
from blazhko.storage.atomic import atomic


def write_manifest(path: Path, files: list[Path]) -> None:
    with atomic(path) as partial:
        partial.write_text(json.dumps({"files": [file.name for file in files]}, indent=1))


def read_manifest(path: Path) -> list[Path]:
    try:
        return [path.parent / name for name in json.loads(path.read_text())["files"]]
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path}: not a list of downloads; delete it to search again") from None


def expire_if_empty(path: Path) -> None:
    """Make the next run ask again, but remember the answer."""
    if path.exists() and path.stat().st_size < 20:
        path.replace(_set_aside(path))


def last_empty(path: Path) -> int | None:
    """When the archive last had nothing, in nanoseconds."""
    return _set_aside(path).stat().st_mtime_ns if _set_aside(path).exists() else None


def was_empty(path: Path) -> bool:
    return last_empty(path) is not None and not any(path.parent.glob("*.fits*"))


def _set_aside(path: Path) -> Path:
    return path.with_suffix(".empty")
