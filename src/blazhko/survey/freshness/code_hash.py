"""A hash of the library code behind a result. Snakemake itself overlooks edits to imported modules."""

import hashlib
from functools import cache
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType

_PACKAGE = Path(__file__).parents[2]
_PREFIX = "blazhko."
# Imports that draw a result and cannot change it, by the module that makes them.
_ONLY_FOR_DISPLAY = {"api": {"report.notebook", "stages.sheet"}}


@cache
def code_hash(*modules: str) -> str:
    """Covers the modules, given as `stages.fit`, all that they import, and the data files that they name."""
    digest = hashlib.sha256()
    for module in sorted(_with_imports(modules)):
        digest.update(_content(module))
    return digest.hexdigest()[:16]


@cache
def imports(module: str) -> set[str]:
    """The modules of this package that it imports, also inside functions, as its bytecode names them."""
    code = SourceFileLoader(module, str(_path(module))).get_code(module)
    assert code is not None
    return {name.removeprefix(_PREFIX) for name in _names(code) if name.startswith(_PREFIX)}


def _names(code: CodeType) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)


def _with_imports(modules: tuple[str, ...]) -> set[str]:
    found, waiting = set(), set(modules)
    while waiting:
        found.add(module := waiting.pop())
        waiting |= imports(module) - found - _ONLY_FOR_DISPLAY.get(module, set())
    return found


def _path(module: str) -> Path:
    stem = _PACKAGE.joinpath(*module.split("."))
    return stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")


@cache
def _content(module: str) -> bytes:
    source = _path(module).read_bytes()
    named = [path for path in _data_files(_path(module).parent) if path.name.encode() in source]
    return b"".join([source, *map(Path.read_bytes, named)])


@cache
def _data_files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if path.suffix != ".py" and path.is_file())
