"""ECSV files, and tables in memory such as lightkurve's."""

import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from astropy.table import Table
from astropy.time import Time

from blazhko.errors import InputError
from blazhko.instruments import TIME_ZEROS
from blazhko.reading.decoding import open_text
from blazhko.reading.formats.lightkurve_objects import as_it_is_now
from blazhko.reading.formats.mission_headers import with_mission
from blazhko.reading.raw_table import Header, RawTable, check_rows, from_arrays


def read_ecsv(path: Path) -> RawTable:
    with open_text(path) as file:
        lines = file.read().splitlines()
    if any("bkjd" in line or "btjd" in line for line in lines if line.startswith("#")):
        import lightkurve  # noqa: F401  (it teaches astropy these time formats)
    try:
        with warnings.catch_warnings(action="ignore"):
            return from_astropy(Table.read(lines, format="ascii.ecsv"))
    except InputError:
        raise
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"not a whole ECSV table ({error})") from None


def from_astropy(source: Any) -> RawTable:
    check_rows(len(source))
    names, columns, zero = [], [], None
    for name, column in source.columns.items():
        unit = getattr(column, "unit", None)
        if isinstance(column, Time):
            system = column.format.upper()
            if system in TIME_ZEROS:
                column, zero = column.value, TIME_ZEROS[system] if system != "JD" else None
            else:
                column = column.jd
        elif unit is not None:
            # Quantities and their masked kin, as plain masked arrays.
            column = np.ma.array(
                np.asarray(getattr(column, "unmasked", column)), mask=getattr(column, "mask", False)
            )
        names.append(f"{name} [{unit}]" if unit is not None and str(unit) else name)
        columns.append(column)
    table = from_arrays(names, lambda i, rows: columns[i][rows])
    keywords = {str(key).upper(): value for key, value in source.meta.items()}
    return as_it_is_now(replace(table, header=with_mission(Header(zero), keywords)), source)
