"""Fit and catalog modulated RR Lyrae stars. The names in `__all__` are the supported interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from blazhko._version import __version__
from blazhko.errors import InputError, SettingsError
from blazhko.installation import SNAKEFILE

if TYPE_CHECKING:
    from blazhko.api import analyze, load
    from blazhko.model.benko import fit_benko2011, fit_benko2018
    from blazhko.model.estimator import fit
    from blazhko.reading.reader import read

__all__ = [
    "SNAKEFILE",
    "InputError",
    "SettingsError",
    "__version__",
    "analyze",
    "fit",
    "fit_benko2011",
    "fit_benko2018",
    "load",
    "read",
]

# Loaded on first use: every cluster job parses the Snakefile, which imports this package.
_HOMES = {
    "analyze": "api",
    "load": "api",
    "read": "reading.reader",
    "fit": "model.estimator",
    "fit_benko2011": "model.benko",
    "fit_benko2018": "model.benko",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'blazhko' has no attribute {name!r}")
    return getattr(import_module(f"blazhko.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
