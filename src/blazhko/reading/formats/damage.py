"""A library's failure on a damaged file, as an error that a user can read."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from blazhko.errors import InputError


@contextmanager
def naming_damage(kind: str) -> Iterator[None]:
    """The parsers of astropy, pyarrow and openpyxl meet damage with almost any exception."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError, ImportError):
        raise
    except Exception as error:
        raise InputError(f"the {kind} is cut short or damaged ({str(error)[:300]})") from None
