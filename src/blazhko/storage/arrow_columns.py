"""Columns to and from Arrow, through its buffers.

`pyarrow.array` and `to_numpy` do the same, but import pandas first. For a Kepler star, whose every rule is
a process, that would add a fifth of the time of its analysis.
"""

from functools import cache
from typing import Any

import numpy as np
import pyarrow as pa

_REAL = pa.float64()
_IN_PLACE_OF_NULL = {"float64": 0.0, "int64": 0, "bool": False, "string": "", "list": ()}


@cache
def arrow_type(dtype: str) -> pa.DataType:
    return pa.list_(pa.float64()) if dtype == "list" else pa.type_for_alias(dtype)


def to_arrow_column(values: Any, dtype: str) -> pa.Array:
    """`dtype` is as in `schemas.Column`. None becomes null."""
    validity, children = None, None
    if not isinstance(values, np.ndarray) or values.dtype == object:
        validity = _bits([value is not None for value in values])
        values = [_IN_PLACE_OF_NULL[dtype] if value is None else value for value in values]
    if dtype == "string":
        encoded = [text.encode() for text in values]
        buffers = [_offsets(encoded), pa.py_buffer(b"".join(encoded))]
    elif dtype == "list":
        buffers = [_offsets(values)]
        children = [to_arrow_column(np.concatenate([[], *values]), "float64")]
    elif dtype == "bool":
        buffers = [_bits(_exactly(values, dtype))]
    else:
        buffers = [pa.py_buffer(_exactly(values, dtype))]
    return pa.Array.from_buffers(arrow_type(dtype), len(values), [validity, *buffers], children=children)


def from_arrow_column(column: pa.ChunkedArray) -> Any:
    """An array, or a list if there are nulls or the values are lists."""
    # A summary has a hundred columns of one number, and a catalog reads every star's.
    if column.type == _REAL and column.num_chunks == 1 and len(column) == 1 and not column.null_count:
        return np.array(column.to_pylist())
    if column.null_count or pa.types.is_list(column.type):
        return column.to_pylist()
    if pa.types.is_string(column.type):
        return np.array(column.to_pylist(), str)
    if pa.types.is_boolean(column.type):
        return np.array(column.to_pylist(), bool)
    dtype = np.dtype(column.type.to_pandas_dtype())
    parts = [
        np.frombuffer(part.buffers()[1], dtype, len(part), part.offset * dtype.itemsize)
        for part in column.chunks
        if len(part)
    ]
    return np.concatenate([np.empty(0, dtype), *parts])


def _exactly(values: Any, dtype: str) -> np.ndarray:
    converted = np.ascontiguousarray(values, dtype)
    if converted.ndim != 1 or (dtype != "float64" and not np.array_equal(converted, values)):
        raise ValueError(f"not a column of {dtype}: {values!r}")
    return converted


def _bits(flags: Any) -> pa.Buffer:
    return pa.py_buffer(np.packbits(np.asarray(flags, bool), bitorder="little"))


def _offsets(items: Any) -> pa.Buffer:
    return pa.py_buffer(np.cumsum([0, *map(len, items)], dtype=np.int32))
