"""Typed tables in memory and as Parquet. Jobs pass these around, so that they need not import pandas."""

import json
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from blazhko._version import __version__
from blazhko.errors import InputError
from blazhko.storage.arrow_columns import arrow_type, from_arrow_column, to_arrow_column
from blazhko.storage.atomic import atomic
from blazhko.storage.layout import layout_of
from blazhko.storage.schemas import Column
from blazhko.storage.stamps import STAMP_KEY, Stamp

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 4
_KEY = b"blazhko"
_NUMBERS = ("float64", "int64")
# Up to this many rows, compression costs time and saves next to nothing.
_FEW_ROWS = 100
_SAMPLE = 5000


@dataclass(frozen=True)
class Table:
    """Columns as `COLUMNS[name]` lists them: arrays, or lists where values may be None."""

    name: str
    columns: dict[str, Any]
    meta: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def from_rows(cls, name: str, rows: list[dict[str, Any]], meta: dict[str, Any] | None = None) -> "Table":
        """A value that a row lacks is NaN in a real column and null in the others."""
        layout = layout_of(name, meta or {})
        if unknown := {key for row in rows for key in row} - layout.keys():
            raise KeyError(f"{name} has no columns {sorted(unknown)}")
        columns: dict[str, Any] = {}
        for key, column in layout.items():
            values = [row.get(key) for row in rows]
            columns[key] = np.array(values, dtype=float) if column.dtype == "float64" else values
        return cls(name, columns, meta or {})

    @property
    def layout(self) -> dict[str, Column]:
        return layout_of(self.name, self.meta)

    def __getitem__(self, key: str) -> Any:
        return self.columns[key]

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def rows(self) -> list[dict[str, Any]]:
        return list(self.to_arrow().to_pylist())

    def to_arrow(self) -> pa.Table:
        layout = self.layout
        fields = [_field(key, column.dtype, column.unit) for key, column in layout.items()]
        meta = {
            **self.meta,
            "table": self.name,
            "format_version": FORMAT_VERSION,
            "package_version": __version__,
            "units": {key: column.unit for key, column in layout.items()},
        }
        return pa.Table.from_arrays(
            [to_arrow_column(self.columns[key], column.dtype) for key, column in layout.items()],
            schema=pa.schema(fields, metadata={_KEY: json.dumps(meta, separators=(",", ":"))}),
        )

    def to_pandas(self) -> "pd.DataFrame":
        arrow = self.to_arrow()
        frame = arrow.to_pandas()
        frame.attrs = json.loads(arrow.schema.metadata[_KEY])
        return frame


Tables = dict[str, Table]


@cache
def _field(name: str, dtype: str, unit: str) -> pa.Field:
    return pa.field(name, arrow_type(dtype), metadata={"unit": unit})


def write_table(
    table: Table, path: Path, stamp: Stamp | None = None, hints: dict[str, str] | None = None
) -> None:
    """Only the workflow gives a `stamp`. `hints` are metadata for other programs."""
    arrow = table.to_arrow()
    if hints:
        arrow = arrow.replace_schema_metadata(arrow.schema.metadata | hints)
    with (
        atomic(path) as partial,
        # Buffered here, since the writer would make a system call for each page of each column.
        pa.output_stream(str(partial), compression=None, buffer_size=2**16) as file,
        pq.ParquetWriter(file, arrow.schema, **_encoding(table)) as writer,
    ):
        writer.write_table(arrow)
        if stamp:
            writer.add_key_value_metadata({STAMP_KEY: str(stamp)})


def _encoding(table: Table) -> dict[str, Any]:
    """Lossless and small. Statistics would outweigh the data of most tables, which are read whole anyway."""
    plain = {"write_statistics": False, "write_page_checksum": True}
    if len(table) <= _FEW_ROWS:
        return plain | {"compression": "none", "use_dictionary": False}
    # With the bytes of its numbers grouped by significance, a smooth column shrinks by a quarter or more.
    # The catalog has none, and goes to programs that may not know this encoding.
    numbers = {key: column for key, column in table.layout.items() if column.dtype in _NUMBERS}
    repeating = [key for key in numbers if _repeats(table[key])]
    reals = [key for key, column in numbers.items() if column.dtype == "float64" and key not in repeating]
    split = table.name != "catalog" and reals
    return plain | {"compression": "zstd", "use_byte_stream_split": split, "use_dictionary": repeating}


def _repeats(values: Any) -> bool:
    """Whether a list of the distinct values is the shorter way, as for magnitudes with three decimals."""
    first = values[:_SAMPLE]
    return isinstance(values, np.ndarray) and np.unique(first).size < len(first) / 2


def read_table(path: Path) -> Table:
    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            arrow = file.read(use_threads=False)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file", "missing_file") from None
    except (PermissionError, IsADirectoryError):
        raise
    except (pa.ArrowException, OSError, UnicodeDecodeError) as error:
        raise InputError(f"{path}: not a whole Parquet file ({error})") from None
    if _KEY not in (arrow.schema.metadata or {}):
        raise InputError(f"{path}: not a table that blazhko wrote")
    try:
        meta = json.loads(arrow.schema.metadata[_KEY])
    except ValueError as error:
        raise InputError(f"{path}: its metadata are damaged ({error})") from None
    if meta["format_version"] > FORMAT_VERSION:
        raise InputError(f"{path}: format {meta['format_version']} needs a newer blazhko than {__version__}")
    stored = dict(zip(arrow.column_names, arrow.columns, strict=True))
    # A column that was added after the table was written is empty.
    columns = {
        key: from_arrow_column(stored[key])
        if key in stored
        else np.full(arrow.num_rows, np.nan if column.dtype == "float64" else None)
        for key, column in layout_of(meta["table"], meta).items()
    }
    return Table(meta["table"], columns, meta)
