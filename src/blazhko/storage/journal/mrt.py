"""The AAS journals' machine-readable table, which CDS takes too."""

import io
import math
import re
from typing import Any

import numpy as np
from astropy.table import MaskedColumn
from astropy.table import Table as AstropyTable

from blazhko.storage.astropy_export import OUR_WORDS, ascii_description, ascii_text, plain_names, spelled_out
from blazhko.storage.journal.excerpt import Excerpt, error_of

# Units that CDS cannot spell. They go into the description.
_NOT_IN_CDS = ("d/d", "cycle", "dex")
# A column has these many digits of each value, and takes an exponent if that needs more decimals than these.
_DIGITS, _MOST_DECIMALS = 7, 14
_GLUE = "\N{NO-BREAK SPACE}"


def as_mrt(excerpt: Excerpt) -> str:
    table, labels = AstropyTable(), plain_names(list(excerpt.layout))
    for name, column in excerpt.layout.items():
        values = [row[name] for row in excerpt.rows]
        if column.dtype == "string":
            data = [ascii_text(spelled_out(text) if name in OUR_WORDS else text) for text in _or("", values)]
            # A column cannot be narrower than one letter.
            data, form = np.array(data, f"U{max(1, *map(len, data))}"), None
        elif column.dtype == "float64":
            twin = error_of(name, excerpt.layout)
            errors = [row[twin] for row in excerpt.rows] if twin else []
            data, form = np.array(_or(0.0, values)), _format(values, errors, column.unit)
        else:
            data, form = np.array(_or(0, values), np.int64), None
        # astropy would read a wrapped line that starts with a number as another column.
        description = re.sub(r" (?=\d)", _GLUE, ascii_description(name, labels[name], column, _NOT_IN_CDS))
        table[labels[name]] = MaskedColumn(
            data,
            mask=[value is None for value in values],
            unit=None if column.unit in _NOT_IN_CDS else column.unit or None,
            format=form,
            description=description,
        )
    table.write(text := io.StringIO(), format="ascii.mrt")
    return text.getvalue().replace(_GLUE, " ").replace("Table:", f"Table: {ascii_text(excerpt.title)}", 1)


def _or(blank: Any, values: list[Any]) -> list[Any]:
    return [blank if value is None else value for value in values]


def _format(values: list[float | None], errors: list[float | None], unit: str) -> str | None:
    """Decimals that keep every value's digits, and two of its error. A Julian date keeps its seconds."""
    if all(value is None for value in values):
        # With a format, astropy would give it a width of 0.
        return None
    needs = [_DIGITS - 1 - math.floor(math.log10(abs(value))) for value in values if value]
    needs += [1 - math.floor(math.log10(error)) for error in errors if error]
    decimals = max([6 if unit == "d" else 1, *needs])
    return f".{decimals}f" if decimals <= _MOST_DECIMALS else f".{_MOST_DECIMALS if errors else _DIGITS}e"
