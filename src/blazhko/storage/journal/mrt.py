"""The AAS journals' machine-readable table, which CDS takes too.

astropy's writer is not used: after a column that is empty throughout, it gives wrong byte positions.
"""

import math
import re
import textwrap
from typing import Any

from blazhko.storage.astropy_export import OUR_WORDS, ascii_description, ascii_text, plain_names, spelled_out
from blazhko.storage.journal.excerpt import Excerpt, error_of

# Units that CDS cannot spell go into the description.
_NOT_IN_CDS, _IN_CDS = ("d/d", "cycle", "dex"), {"1/d": "d-1"}
# A column has these many digits of each value, and takes an exponent if that needs more decimals than these.
_DIGITS, _MOST_DECIMALS = 7, 14
_WIDTH = 80
_RULE = "-" * _WIDTH


def as_mrt(excerpt: Excerpt) -> str:
    labels, start, described, columns = plain_names(list(excerpt.layout)), 1, [], []
    label_width = max(map(len, [*labels.values(), "Label"]))
    for name, column in excerpt.layout.items():
        cells, letter, decimals = _cells(excerpt, name)
        width = max(1, *map(len, cells))
        columns.append([cell.ljust(width) if letter == "A" else cell.rjust(width) for cell in cells])
        place = f"{start:4}-{start + width - 1:4}" if width > 1 else f"{start:9}"
        unit = "" if column.unit in _NOT_IN_CDS else _IN_CDS.get(column.unit, column.unit)
        lead = f"{place} {f'{letter}{width}{decimals}':6} {unit or '---':5} {labels[name]:{label_width}} "
        text = "? " * ("" in cells) + ascii_description(name, labels[name], column, _NOT_IN_CDS)
        described += _wrapped(lead, text)
        start += width + 1
    lines = [
        *("Title:", "Authors:", f"Table: {ascii_text(excerpt.title)}", "=" * _WIDTH),
        *("Byte-by-byte Description of file: table.dat", _RULE),
        *(f"    Bytes Format Units {'Label':{label_width}} Explanations", _RULE, *described, _RULE),
        *_notes(excerpt.star),
        *(" ".join(cells) for cells in zip(*columns, strict=True)),
    ]
    return "\n".join(lines) + "\n"


def _cells(excerpt: Excerpt, name: str) -> tuple[list[str], str, str]:
    """The column as text, and the letter and the decimals of its Fortran format."""
    column, values = excerpt.layout[name], [row[name] for row in excerpt.rows]
    if column.dtype == "string":
        texts = [text or "" for text in values]
        return [ascii_text(spelled_out(text) if name in OUR_WORDS else text) for text in texts], "A", ""
    if column.dtype != "float64":
        return ["" if value is None else f"{value:d}" for value in values], "I", ""
    # Each value keeps its digits and two of its error, and a Julian date its seconds.
    twin = error_of(name, excerpt.layout)
    needs = [_DIGITS - 1 - _exponent(value) for value in values if value]
    needs += [1 - _exponent(row[twin]) for row in excerpt.rows if twin and row[twin]]
    decimals, letter = max([0, *needs, *[6] * (column.unit == "d" and bool(needs))]), "F"
    if decimals > _MOST_DECIMALS:
        decimals, letter = _MOST_DECIMALS if twin else _DIGITS, "E"
    return (
        ["" if value is None else f"{value:.{decimals}{letter}}" for value in values],
        letter,
        f".{decimals}",
    )


def _exponent(number: float) -> int:
    return math.floor(math.log10(abs(number)))


def _wrapped(lead: str, text: str) -> list[str]:
    """No line starts with a number, which astropy would take for the bytes of another column."""
    glued = re.sub(r" (?=\d)", "\xa0", text)
    lines = textwrap.wrap(glued, max(_WIDTH - len(lead), 30), break_on_hyphens=False, break_long_words=False)
    return [
        (" " * len(lead) if number else lead) + line.replace("\xa0", " ") for number, line in enumerate(lines)
    ]


def _notes(star: dict[str, Any]) -> list[str]:
    """What one star's table cannot be used without."""
    known = [key for key in ("epoch", "time_system", "band", "corrections") if star.get(key) is not None]
    return (
        [*(f"Note: {key} is {ascii_text(spelled_out(str(star[key])))}" for key in known), _RULE]
        if known
        else []
    )
