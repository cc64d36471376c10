"""A table as a FITS file, and the metadata with which astropy reads its Parquet file rightly."""

import io
import re
import unicodedata
from pathlib import Path
from typing import Any

import numpy as np
from astropy.io import fits
from astropy.table import MaskedColumn
from astropy.table import Table as AstropyTable
from astropy.table.meta import get_yaml_from_table
from astropy.table.serialize import SerializedColumn

from blazhko._version import __version__
from blazhko.storage.atomic import atomic
from blazhko.storage.schemas import Column
from blazhko.storage.tables import Table

_IN_PLACE_OF_NULL = {"int64": -1, "bool": False, "string": ""}
# By these, TOPCAT and VizieR find the name, the position and the period by themselves.
_UCDS = {
    "star": "meta.id;meta.main",
    "ra": "pos.eq.ra;meta.main",
    "dec": "pos.eq.dec;meta.main",
    "period": "time.period",
    "variable_type": "src.class",
    "mean_mag": "phot.mag",
}
# Units that the FITS standard cannot spell. They go into the description.
_NOT_IN_FITS = ("d/d", "cycle", "dex")
# Their text is the program's and not the user's, so it may be spelled in another way.
OUR_WORDS = ("time_system", "looks_like", "label", "feh_relation", "feh_reason")
_SYMBOLS = str.maketrans(
    {"−": "-", "√": "sqrt ", "·": "*", "±": "+/-", "`": None, "\N{COMBINING ACUTE ACCENT}": None}
)
# FITS has 68 characters for a column's name.
_LONGEST_NAME = 60


def parquet_hints(table: Table) -> dict[str, str]:
    """Units, descriptions and masks, in the form in which astropy writes them itself.

    Its reader knows no nulls: without a mask it fails, or makes the word "None" of an empty text.
    """
    described, lengths, masks = AstropyTable(), {}, {}
    for name, column in table.layout.items():
        values = _masked(table[name], column)
        unit = column.unit or None
        described[name] = MaskedColumn(values[:0], unit=unit, description=column.description)
        if column.dtype == "string":
            lengths[f"table::len::{name}"] = str(max(1, *map(len, values.data)))
        if column.dtype != "float64" and values.mask.any():
            masks[name] = {
                "__class__": "astropy.table.column.MaskedColumn",
                "data": SerializedColumn({"name": name}),
                "mask": values.mask,
                **({"dtype": "bool"} if column.dtype == "bool" else {}),
            }
    described.meta = {"__serialized_columns__": masks} if masks else {}
    return {**lengths, "table_meta_yaml": "\n".join(get_yaml_from_table(described))}


def write_fits(table: Table, path: Path) -> None:
    names, described = plain_names(list(table.layout)), AstropyTable()
    for name, column in table.layout.items():
        values = [text and spelled_out(text) for text in table[name]] if name in OUR_WORDS else table[name]
        described[names[name]] = _fits_column(_masked(values, column), column)
        described[names[name]].description = ascii_description(name, names[name], column, _NOT_IN_FITS)
    described.write(written := io.BytesIO(), format="fits")
    with fits.open(io.BytesIO(written.getvalue())) as file, atomic(path) as partial:
        header = file[1].header
        header.update(EXTNAME=table.name.upper(), CREATOR=f"blazhko {__version__}", LONGSTRN="OGIP 1.0")
        # astropy keeps descriptions in comments of its own, whereas other programs look for these cards.
        for number, name in enumerate(names, 1):
            header[f"TCOMM{number}"] = described[names[name]].description
            if name in _UCDS:
                header[f"TUCD{number}"] = _UCDS[name]
        file.writeto(partial)


def _masked(values: Any, column: Column) -> np.ma.MaskedArray:
    if column.dtype == "float64":
        return np.ma.masked_array(values, np.isnan(values))
    filled = [_IN_PLACE_OF_NULL[column.dtype] if value is None else value for value in values]
    dtype = str if column.dtype == "string" else column.dtype
    return np.ma.masked_array(np.array(filled, dtype), np.array([value is None for value in values]))


def _fits_column(values: np.ma.MaskedArray, column: Column) -> MaskedColumn:
    if column.dtype == "float64":
        return MaskedColumn(values, unit=None if column.unit in _NOT_IN_FITS else column.unit or None)
    if column.dtype == "string":
        return MaskedColumn([ascii_text(text) for text in values.data], dtype=bytes)
    # A flag is 0 or 1, since astropy would read an undefined logical value as false.
    dtype = np.int16 if column.dtype == "bool" else np.int64
    return MaskedColumn(values.astype(dtype), fill_value=_IN_PLACE_OF_NULL["int64"])


def plain_names(names: list[str]) -> dict[str, str]:
    """FITS wants letters, digits and underscores, and does not tell capitals from small letters."""
    chosen: dict[str, str] = {}
    for name in names:
        plain = re.sub(r"[^A-Za-z0-9_]+", "_", spelled_out(name)).strip("_")[:_LONGEST_NAME] or "column"
        taken = {other.lower() for other in chosen.values()}
        candidates = [plain, *(f"{plain}_{number}" for number in range(2, len(names) + 2))]
        chosen[name] = next(candidate for candidate in candidates if candidate.lower() not in taken)
    return chosen


def ascii_description(name: str, plain_name: str, column: Column, unspellable_units: tuple[str, ...]) -> str:
    parts = [spelled_out(column.description)]
    if column.dtype == "bool":
        parts.append("1 is yes, and 0 is no.")
    if column.unit in unspellable_units:
        parts.append(f"Unit: {column.unit}.")
    if name != plain_name:
        parts.append(f"There it is called {name}.")
    return ascii_text(" ".join(parts))


def ascii_text(text: str) -> str:
    r"""FITS holds printable ASCII only. Any other character is written as in Python, so that none is lost.

    >>> print(ascii_text("δ Sct"))
    \u03b4 Sct
    """
    return re.sub(r"[^ -~]", lambda match: ascii(match[0])[1:-1], text)


def spelled_out(text: str) -> str:
    """For descriptions and the names of columns, which people read.

    >>> spelled_out("Mean φ₂ − 2φ₁ of `r21`")
    'Mean phi2 - 2phi1 of r21'
    """
    plain = unicodedata.normalize("NFKD", text).translate(_SYMBOLS)
    return re.sub("[Α-Ωα-ω]", lambda match: unicodedata.name(match[0], "?").split()[-1].lower(), plain)
