"""Light curves in Parquet."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from blazhko.errors import InputError
from blazhko.reading.raw_table import Header, RawTable, check_rows, from_arrays


def read_parquet(path: Path) -> RawTable:
    def column(index: int, rows: slice) -> np.ndarray:
        try:
            with pq.ParquetFile(path) as file:
                values = file.read([names[index]], use_threads=False)[0][rows]
        except (pa.ArrowException, OSError) as error:
            raise InputError(f"the Parquet file is damaged ({error})") from None
        if pa.types.is_integer(values.type) and not values.null_count:
            # A float would round the 19 digits of a Gaia source.
            return values.to_numpy()
        if (
            pa.types.is_floating(values.type)
            or pa.types.is_integer(values.type)
            or pa.types.is_decimal(values.type)
        ):
            return values.cast(pa.float64(), safe=False).to_numpy()
        return np.array([str(value) for value in values.to_pylist()], str)

    try:
        with pq.ParquetFile(path) as file:
            schema = file.schema_arrow
            check_rows(file.metadata.num_rows)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"the Parquet file is cut short or damaged ({error})") from None
    names = schema.names
    table = from_arrays(names, column)
    own = json.loads((schema.metadata or {}).get(b"blazhko", "{}"))
    return replace(table, header=Header(own.get("time_zero"), own.get("barycentric"), own.get("mission")))
