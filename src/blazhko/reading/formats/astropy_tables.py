"""ECSV, IPAC, VOTable and journals' files, and astropy's tables in memory, such as lightkurve's."""

import io
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from astropy import units
from astropy.table import MaskedColumn, Table
from astropy.table.meta import get_header_from_yaml
from astropy.time import Time, TimeDelta

from blazhko.arrays import masked
from blazhko.errors import InputError
from blazhko.quantities import to_times
from blazhko.reading.formats.damage import naming_damage
from blazhko.reading.formats.decoding import open_bytes, open_text
from blazhko.reading.formats.delimited import file_lines, read_rows
from blazhko.reading.formats.keywords import with_keywords
from blazhko.reading.formats.lightkurve_objects import as_it_is_now
from blazhko.reading.formats.stored_columns import to_labels
from blazhko.reading.formats.text_layout import Dialect, NamesStars, TextLayout
from blazhko.reading.raw_table import Header, RawTable, from_arrays


def read_ecsv(path: Path, names_stars: NamesStars) -> RawTable:
    lines = list(file_lines(path))
    start = next((i for i, (_, line) in enumerate(lines) if not line.startswith("#")), len(lines))
    header, texts = (
        [line[2:] for _, line in lines[:start] if not line.startswith("##")],
        [line for _, line in lines],
    )
    if any("bkjd" in line or "btjd" in line for line in header):
        import lightkurve  # noqa: F401  (it teaches astropy these time formats)
    # astropy takes a star called #1 for a comment, Gaia's "False" for true, and one bad cell for a bad file.
    is_mixin = any("astropy.time" in line for line in header)
    if is_mixin or (
        not any("[null]" in line for line in header) and not any(line[0] == "#" for line in texts[start:])
    ):
        try:
            return from_astropy(_read(_with_names_quoted(texts, start), "ECSV table", format="ascii.ecsv"))
        except InputError:
            if is_mixin or start == len(lines):
                raise
    with naming_damage("ECSV table"):
        stated = get_header_from_yaml(header[1:])
        names = [_with_unit(str(each["name"]), each.get("unit")) for each in stated["datatype"]]
        dialect = Dialect("," if stated.get("delimiter") == "," else None)
        if len(dialect.split(texts[start])) != len(names):
            raise ValueError("its header and its columns disagree")
        keywords = _keywords(dict(stated.get("meta") or {}))
    return with_keywords(
        read_rows(lines, TextLayout(dialect, names, lines[start][0] + 1, []), names_stars), keywords
    )


def _with_names_quoted(texts: list[str], start: int) -> list[str]:
    """A line below the header that starts with # is a row if it has a cell for every column."""
    separator = "," if any("delimiter: ','" in line for line in texts[:start]) else None
    dialect, quoted = Dialect(separator), texts[: start + 1]
    for line in texts[start + 1 :]:
        is_row = line[0] == "#" and len(dialect.split(line)) == len(dialect.split(texts[start]))
        first = line.split(separator)[0]
        quoted.append(f'"{first}"{line[len(first) :]}' if is_row else line)
    return quoted


def read_journal_table(path: Path) -> RawTable:
    """With a byte-by-byte description above its rows, as the AAS's journals and the CDS have it."""
    with open_text(path) as file:
        lines = file.read().split("\n")
    lines = [line for line in lines if line.strip()]
    try:
        table = _read(lines, "byte-by-byte table", format="ascii.mrt", guess=False)
    except InputError:
        # With every column declared as text, a bad cell costs only its own star.
        end = max((i for i, line in enumerate(lines) if line.startswith("------")), default=0)
        header = [re.sub(r"^([\d -]+ )[FEI](?=\d)", r"\1A", line) for line in lines[:end]]
        table = _read(header + lines[end:], "byte-by-byte table", format="ascii.mrt", guess=False)
    if not len(table):
        raise InputError("this describes a table, but has no rows; append them to it", "no_data")
    for name in table.colnames:
        if f"l_{name}" in table.colnames:
            is_limit = np.isin(to_labels(table[f"l_{name}"]), ["<", ">", "<=", ">="])
            table[name] = MaskedColumn(table[name], mask=is_limit | masked(table[name]))
    for name, column in list(table.columns.items()):
        # The zero of the times is told in words, as in `Heliocentric Julian Date - 2450000`.
        zero = re.search(r"(?:(?<!M)JD|Julian Da\w+\)?) ?- ?(24\d{5}(?:\.\d+)?)", column.description or "")
        if zero and name in ("JD", "HJD", "BJD", "Time", "Date"):
            table.rename_column(name, f"{name} (-{zero[1]})")
    return from_astropy(table)


def read_votable(path: Path) -> RawTable:
    with open_bytes(path) as file:
        content = io.BytesIO(file.read())
    return from_astropy(
        _read(content, "VOTable, which must have one table,", format="votable", use_names_over_ids=True)
    )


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
    with naming_damage(kind):
        return Table.read(source, **options)


def _with_unit(name: str, unit: Any) -> str:
    return f"{name} [{unit}]" if unit is not None and str(unit) else name


def from_astropy(source: Any) -> RawTable:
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
        else:
            # Columns, quantities and their masked kin, as plain masked arrays.
            values = np.asarray(getattr(column, "unmasked", column))
            if unit is not None and values.dtype.kind in "fiu" and (usual := _usual_unit(unit)) != unit:
                values, unit = values.astype(float) * unit.to(usual), usual
            column = np.ma.array(values, mask=masked(column)) if values.dtype.kind != "V" else values
        names.append(_with_unit(name, unit))
        columns.append(column)
    table = replace(from_arrays(names, columns), header=header)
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
