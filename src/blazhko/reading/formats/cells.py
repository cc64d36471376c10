"""Numbers as people and spreadsheets write them."""

import math
import re

MISSING = frozenset(
    {
        "",
        "-",
        "--",
        "---",
        "na",
        "n/a",
        "#n/a",
        "null",
        "none",
        "nan",
        "masked",
        "?",
        "...",
        "indef",
        "untrusted",
    }
)
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+,\d*"),
}
_SEXAGESIMAL = re.compile(
    r"""([+-]?)(\d\d?)[:hd° ] *([0-5]?\d(?:\.\d*)?)(?:[:m'′ ] *([0-5]?\d(?:\.\d*)?))?[ms'"′″]?"""
)
_PLAIN = str.maketrans(
    {"−": "-", "–": "-", "\xa0": None, "\u202f": None, "\u200b": None, "\ufeff": None, "'": None}
)


def parse_number(cell: str, decimal: str = ".") -> float | None:
    """NaN for an empty cell or an upper limit, and None for text."""
    if "_" not in cell:
        try:
            return float(cell)
        except ValueError:
            pass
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


def is_rounded_number(name: str) -> bool:
    """Whether a star's number has lost digits, as `4.22486E+18` has to a spreadsheet or a float."""
    match = re.fullmatch(r"-?\d[.,](\d+)[eE]\+(\d\d)", name)
    return match is not None and int(match[2]) > min(len(match[1]), 15)


def parse_position(ra: str, dec: str) -> tuple[float, float] | None:
    """Degrees, from degrees or from `19:25:27.9` and `+42 47 04`. None if it is no place on the sky."""
    longitude, latitude = _angle(ra, 15), _angle(dec, 1)
    return (longitude, latitude) if 0 <= longitude <= 360 and -90 <= latitude <= 90 else None


def _angle(cell: str, degrees_per_unit: float) -> float:
    text = cell.replace("−", "-").replace(",", ".").strip()
    if match := _SEXAGESIMAL.fullmatch(text):
        size = int(match[2]) + float(match[3]) / 60 + float(match[4] or 0) / 3600
        return degrees_per_unit * (-size if match[1] == "-" else size)
    value = parse_number(re.sub(r"\s*(°|deg(rees)?)$", "", text))
    return math.nan if value is None else value
