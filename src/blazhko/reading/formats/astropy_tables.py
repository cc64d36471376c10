"""ECSV, IPAC and VOTable files, and astropy's tables in memory, such as lightkurve's."""

import io
import re
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from astropy import units
from astropy.table import Table
from astropy.time import Time, TimeDelta

from blazhko.errors import InputError
from blazhko.quantities import to_times
from blazhko.reading.formats.decoding import open_bytes, open_text
from blazhko.reading.formats.keywords import with_keywords
from blazhko.reading.formats.lightkurve_objects import as_it_is_now
from blazhko.reading.raw_table import Header, RawTable, check_rows, from_arrays

_DAMAGE = (ValueError, KeyError, TypeError, IndexError)


def read_ecsv(path: Path) -> RawTable:
    with open_text(path) as file:
        lines = file.read().splitlines()
    if any("bkjd" in line or "btjd" in line for line in lines if line.startswith("#")):
        import lightkurve  # noqa: F401  (it teaches astropy these time formats)
    return from_astropy(_read(lines, "ECSV table", format="ascii.ecsv"))


def read_votable(path: Path) -> RawTable:
    with open_bytes(path) as file:
        content = io.BytesIO(file.read())
    return from_astropy(_read(content, "VOTable with one table", format="votable", use_names_over_ids=True))


def read_ipac(path: Path) -> RawTable | None:
    """None unless the rows keep to the header's columns: astropy would cut their numbers in two."""
    with open_text(path) as file:
        lines = [line for line in file.read().splitlines() if line.strip()]
    names = next((line for line in lines if line.startswith("|")), "")
    bars = [match.start() for match in re.finditer(r"\|", names)]
    rows = [line for line in lines if not line.startswith(("|", "\\"))]
    if not bars or not rows or any(row[bar : bar + 1].strip() for row in rows for bar in bars):
        return None
    try:
        return from_astropy(_read(lines, "IPAC table", format="ascii.ipac", guess=False))
    except InputError:
        # Archives write types that astropy refuses, and the reader of plain text needs none.
        return None


def _read(source: Any, kind: str, **options: Any) -> Table:
    try:
        with warnings.catch_warnings(action="ignore"):
            return Table.read(source, **options)
    except _DAMAGE as error:
        raise InputError(f"not a whole {kind} ({error})") from None


def from_astropy(source: Any) -> RawTable:
    check_rows(len(source))
    if "time_original" in source.colnames:
        raise InputError("this light curve is folded; give it as it was before", "ambiguous")
    names, columns, header = [], [], Header()
    for name, column in source.columns.items():
        unit = getattr(column, "unit", None)
        if isinstance(column, Time | TimeDelta):
            times = to_times(column)
            column = times.days
            if header.time_zero is None:
                header = Header(times.zero, times.barycentric)
        elif unit is not None:
            # Quantities and their masked kin, as plain masked arrays.
            values = np.asarray(getattr(column, "unmasked", column))
            if (usual := _usual_unit(unit)) != unit and values.dtype.kind in "fiu":
                values, unit = values.astype(float) * unit.to(usual), usual
            column = np.ma.array(values, mask=getattr(column, "mask", False))
        names.append(f"{name} [{unit}]" if unit is not None and str(unit) else name)
        columns.append(column)
    table = replace(from_arrays(names, lambda i, rows: columns[i][rows]), header=header)
    return as_it_is_now(with_keywords(table, _keywords(source.meta)), source)


def _usual_unit(unit: Any) -> Any:
    """One unit for all times, and one for a flux and its error. Years may be dates, so they stay."""
    if unit.is_equivalent(units.day) and unit != units.year:
        return units.day
    return units.Jy if unit.is_equivalent(units.Jy) and isinstance(unit, units.UnitBase) else unit


def _keywords(meta: dict[str, Any]) -> dict[str, Any]:
    """astropy keeps those of an IPAC table one level down."""
    nested = meta.get("keywords")
    ipac = (
        {key: entry["value"] for key, entry in nested.items() if "value" in entry}
        if isinstance(nested, dict)
        else {}
    )
    return {str(key).upper(): value for key, value in {**ipac, **meta}.items()}
