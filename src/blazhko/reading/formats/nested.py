"""Tables with a row for each star, whose cells hold the arrays of its light curve."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from blazhko.errors import InputError
from blazhko.reading.columns.names import Name, band_of_time, is_known, split_band
from blazhko.reading.columns.roles import BAND_LABEL
from blazhko.reading.formats.stored_columns import concatenated, to_arrays
from blazhko.reading.raw_table import RawTable, check_rows, key_of
from blazhko.settings.read import ReadSettings

# Gaia's and Rubin's own names for a time.
_SURVEY_TIMES = ("gtransittime", "midpointmjdtai", "expmidptmjd")


def first_cells(table: RawTable, column: int) -> np.ndarray:
    return table.only(np.arange(min(table.n_rows, 100))).cells(column)


def nested_time(table: RawTable, settings: ReadSettings) -> int | None:
    """The column with an array of times in each cell. None for a flat table, whatever other arrays it has."""

    def is_time(column: int, name: str) -> bool:
        leaf = _parts(name)[1]
        if (given := settings.time_column) is not None:
            return given == column + 1 or key_of(str(given)) in (key_of(name), key_of(leaf))
        return key_of(leaf) in _SURVEY_TIMES or Name.of(leaf).rank("time") is not None

    times = [i for i, name in enumerate(table.names) if is_time(i, name) and to_arrays(first_cells(table, i))]
    if settings.time_column is None and all(_band_and_title(table.names[i])[0] for i in times):
        of_bands = [i for i, name in enumerate(table.names) if band_of_time(name)]
        return next((i for i in times or of_bands if to_arrays(first_cells(table, i))), None)
    # Rubin keeps a star's detections beside its forced photometry, which has every visit.
    times = [i for i in times if "forced" in table.names[i].lower()] or times
    if len({_parts(table.names[i])[0] for i in times}) > 1:
        listed = " and ".join(map(table.describe, times))
        raise InputError(
            f"{listed} are of different light curves; choose one with read.time_column", "ambiguous"
        )
    return times[0] if times else None


def flattened(table: RawTable, time: int, settings: ReadSettings) -> RawTable:
    """A row for each point. The arrays that go with `time` become columns, and single values are repeated."""
    if settings.time_column is None and _band_and_title(table.names[time])[0]:
        table, time = _row_for_each_band(table, time)
    nest = _parts(table.names[time])[0]
    lengths = [len(cell) for cell in to_arrays(table.cells(time)) or []]
    if not any(lengths):
        raise InputError("its arrays are empty", "no_data")
    check_rows(sum(lengths))
    columns, own_keys = list[tuple[str, np.ndarray, bool]](), set()
    for column, name in enumerate(table.names):
        own_nest, leaf = _parts(name)
        if (arrays := to_arrays(cells := table.cells(column))) is None:
            columns.append((name, cells[np.repeat(np.arange(table.n_rows), lengths)], False))
        elif own_nest != nest:
            continue
        elif all(len(array) in (0, length) for array, length in zip(arrays, lengths, strict=True)):
            columns.append((leaf, _end_to_end(arrays, lengths), True))
            own_keys.add(key_of(leaf))
        elif is_known(leaf) and not (settings.mag_column or settings.flux_column):
            raise InputError(f"its arrays {name!r} and {table.names[time]!r} differ in length")
    # A star's mean magnitude may have the name of its magnitudes.
    kept = [(name, cells) for name, cells, is_own in columns if is_own or key_of(name) not in own_keys]
    flat = table.with_columns([name for name, _ in kept], [cells for _, cells in kept])
    flat = replace(flat, keywords={**flat.keywords, "NEST": nest})
    return flat.noted(f"The points are in the arrays of {nest!r}." if nest else "The points are in arrays.")


def _band_and_title(name: str) -> tuple[str, str]:
    """Of one band's array, such as `mjd_g` or `g.mjd`. Any other column has the band ""."""
    nest, leaf = _parts(name)
    if key_of(leaf) in _SURVEY_TIMES:
        return "", name
    if band := nest if BAND_LABEL.fullmatch(nest) else (split_band(nest) or [""])[0]:
        return band, leaf
    return split_band(leaf) or ("", name)


def _row_for_each_band(table: RawTable, time: int) -> tuple[RawTable, int]:
    """Where each band has arrays of its own. Also gives the new place of the times."""
    arrays, single = defaultdict[str, dict[str, list[np.ndarray]]](dict), {}
    for column, name in enumerate(table.names):
        band, title = _band_and_title(name)
        if (cells := to_arrays(table.cells(column))) is not None and band:
            arrays[title][band] = cells
        elif not band and cells is None:
            single[name] = table.cells(column)
    time_title = _band_and_title(table.names[time])[1]
    bands, empty = list(arrays[time_title]), [np.empty(0)] * table.n_rows
    if not bands:
        raise InputError("its arrays are empty", "no_data")
    columns = {"band": np.repeat(bands, table.n_rows)}
    columns = {name: concatenated([cells] * len(bands)) for name, cells in single.items()} | columns
    for title, own in arrays.items():
        columns[title] = np.fromiter((cell for band in bands for cell in own.get(band, empty)), object)
    return table.with_columns(list(columns), list(columns.values())), list(columns).index(time_title)


def _parts(name: str) -> tuple[str, str]:
    """The struct and the column, as in `lc.mjd`."""
    nest, _, leaf = name.partition(" [")[0].rpartition(".")
    return (nest, name[len(nest) + 1 :]) if nest and leaf else ("", name)


def _end_to_end(arrays: list[np.ndarray], lengths: list[int]) -> np.ndarray:
    """A cell without an array gives masked values."""
    like = next((array for array in arrays if len(array)), np.empty(0))
    return concatenated(
        [
            array if len(array) else np.ma.array(np.zeros((length, *like.shape[1:]), like.dtype), mask=True)
            for array, length in zip(arrays, lengths, strict=True)
            if length
        ]
    )
