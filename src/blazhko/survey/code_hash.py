"""A hash of the library code behind a stage. Snakemake itself overlooks edits to imported modules."""

import hashlib
import re
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(rb"^ *from blazhko\.([\w.]+) import", re.MULTILINE)
_TEMPLATE = re.compile(rb'"(\w+\.(?:html|mplstyle))"')


@cache
def code_hash(*modules: str) -> str:
    """Covers the modules, given as `stages.fit`, all that they import, and the templates that they name."""
    digest = hashlib.sha256()
    for path in sorted(sources(*modules)):
        digest.update(_content(path))
    return digest.hexdigest()[:16]


def sources(*modules: str) -> set[Path]:
    found, waiting = set(), list(modules)
    while waiting:
        stem = _PACKAGE.joinpath(*waiting.pop().split("."))
        path = stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")
        if path not in found:
            found.add(path)
            waiting += [name.decode() for name in _IMPORT.findall(_content(path))]
            found.update(
                filter(
                    Path.exists, (path.with_name(name.decode()) for name in _TEMPLATE.findall(_content(path)))
                )
            )
    return found


@cache
def _content(path: Path) -> bytes:
    return path.read_bytes()
