"""Write a file so that readers see all of it or none."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a hidden path beside `path`, and rename it to `path` once the block has succeeded."""
    folder, name = os.path.split(path)
    try:
        names = os.listdir(folder or ".")  # noqa: PTH208 (a Path for each name costs more than the listing)
    except FileNotFoundError:
        names = []
        path.parent.mkdir(parents=True, exist_ok=True)
    # What a killed job left behind.
    for old in names:
        if old.endswith(".part") and old.startswith(f".{name}."):
            path.with_name(old).unlink(missing_ok=True)
    partial = path.with_name(f".{name}.{os.urandom(4).hex()}.part")
    try:
        yield partial
        with partial.open("rb+", buffering=0) as written:
            os.fsync(written.fileno())
        partial.replace(path)
    except BaseException:
        partial.unlink(missing_ok=True)
        raise
