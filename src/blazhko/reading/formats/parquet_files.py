"""Parquet, flat or nested. Only the columns and the row groups that are asked for are read."""

import json
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from blazhko.arrays import Ints
from blazhko.reading.formats.damage import naming_damage
from blazhko.reading.raw_table import Header, RawTable
from blazhko.sources import partition_folders

# How many values of a column are in memory at a time.
_BATCH_VALUES = 2**18
_NO_PARTITION = "__HIVE_DEFAULT_PARTITION__"


def read_parquet(path: Path) -> RawTable:
    """An array within a struct is a column such as `lc.mjd`. A folder such as `band=g` is a column too."""
    with naming_damage("Parquet file"), pq.ParquetFile(path) as file:
        metadata, schema = file.metadata, file.schema_arrow
        leaves = [leaf for field in schema for leaf in _leaves(field.type, [field.name], 0)]
        usable = [(place, name) for place, name in enumerate(leaves) if name is not None]
        own = json.loads((schema.metadata or {}).get(b"blazhko", "{}"))
        header = Header(
            **{key: own.get(key) for key in ("time_zero", "barycentric", "time_rounding", "mission")}
        )
        n_rows = sum(metadata.row_group(group).num_rows for group in range(metadata.num_row_groups))

    def pieces(column: int, rows: Ints | None) -> Iterator[np.ndarray]:
        with pq.ParquetFile(path, metadata=metadata, buffer_size=2**20, pre_buffer=False) as file:
            yield from map(_to_numpy, _batches(file, usable[column][0], rows))

    def scan(column: int, rows: Ints | None) -> Iterator[np.ndarray]:
        source = pieces(column, rows)
        while True:
            with naming_damage("Parquet file"):
                if (piece := next(source, None)) is None:
                    return
            yield piece

    table = RawTable([name for _, name in usable], n_rows, scan, header=header)
    for folder in partition_folders(path):
        key, _, value = map(unquote, folder.name.partition("="))
        if key not in table.names:
            table = table.with_column(key, np.array("" if value == _NO_PARTITION else value))
    return table


def _is_list(kind: pa.DataType) -> bool:
    return kind.num_fields == 1 and not pa.types.is_struct(kind)


def _leaves(kind: pa.DataType, path: list[str], n_lists: int) -> Iterator[str | None]:
    """A name for each stored column, or None for one that can be no part of a light curve."""
    kind = getattr(kind, "storage_type", kind)
    if pa.types.is_struct(kind):
        for field in kind:
            yield from _leaves(field.type, [*path, field.name], n_lists)
    elif _is_list(kind):
        yield from _leaves(kind.field(0).type, path, n_lists + 1 + pa.types.is_map(kind))
    else:
        yield {0: path[-1], 1: ".".join(path)}.get(n_lists)


def _batches(file: pq.ParquetFile, leaf: int, rows: Ints | None) -> Iterator[pa.Array]:
    end = 0
    for group in range(file.num_row_groups):
        stored = file.metadata.row_group(group)
        start, end = end, end + stored.num_rows
        wanted = None if rows is None else rows[slice(*np.searchsorted(rows, [start, end]))]
        if wanted is not None and not wanted.size:
            continue
        size = max(
            _BATCH_VALUES * stored.num_rows // max(stored.column(leaf).num_values, stored.num_rows, 1), 1
        )
        for batch in file.iter_batches(size, [group], [file.schema.column(leaf).path], use_threads=False):
            first, start = start, start + batch.num_rows
            if wanted is None:
                yield batch[0]
            elif (own := wanted[slice(*np.searchsorted(wanted, [first, start]))]).size:
                yield batch[0].take(own - first)
            if wanted is not None and start > wanted[-1]:
                break
        else:
            if start != end:
                raise ValueError("a column has not as many rows as the file states")


def _to_numpy(cells: pa.Array) -> np.ndarray:
    cells = getattr(cells, "storage", cells)
    kind = cells.type
    if pa.types.is_struct(kind):
        return _to_numpy(cells.flatten()[0])
    if _is_list(kind):
        import pyarrow.compute as pc

        ends = np.cumsum(pc.list_value_length(cells).fill_null(0).to_numpy())
        return np.fromiter(np.split(_to_numpy(cells.flatten()), ends[:-1]), object, len(cells))
    if pa.types.is_dictionary(kind):
        return _to_numpy(cells.dictionary_decode())
    if pa.types.is_duration(kind):
        return cells.to_numpy(zero_copy_only=False) / np.timedelta64(1, "D")
    if cells.null_count and (pa.types.is_integer(kind) or pa.types.is_boolean(kind)):
        # As floats, the 19 digits of a Gaia source would be rounded.
        known = cells.fill_null(pa.scalar(0).cast(kind)).to_numpy(zero_copy_only=False)
        return np.ma.array(known, mask=cells.is_null().to_numpy(zero_copy_only=False))
    return cells.to_numpy(zero_copy_only=False)
