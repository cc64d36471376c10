"""Numbers as people and spreadsheets write them."""

import math
import re

MISSING = frozenset(
    {"", "-", "--", "---", "na", "n/a", "#n/a", "null", "none", "nan", "masked", "?", "...", "indef"}
)
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+,\d*"),
}
_PLAIN = str.maketrans(
    {"−": "-", "–": "-", "\xa0": None, "\u202f": None, "\u200b": None, "\ufeff": None, "'": None}
)


def parse_number(cell: str, decimal: str = ".") -> float | None:
    """NaN for an empty cell or an upper limit, and None for text."""
    text = cell.translate(_PLAIN).strip().lower()
    if text in MISSING or (text[0] in "<>" and text[1:].strip()[:1].isdigit()):
        return math.nan
    if _GROUPED[decimal].fullmatch(text):
        text = text.replace("," if decimal == "." else ".", "")
    try:
        # Fortran writes its exponents with a D.
        return None if "_" in text else float(text.replace(decimal, ".").replace("d", "e"))
    except ValueError:
        return None
