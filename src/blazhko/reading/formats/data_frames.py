"""pandas DataFrames."""

from typing import Any

import numpy as np
import pandas as pd

from blazhko.reading.columns.names import Name
from blazhko.reading.raw_table import RawTable, from_arrays


def from_data_frame(source: pd.DataFrame | np.ndarray) -> RawTable:
    """An array must have named fields."""
    frame = pd.DataFrame(source)
    # pandas numbers the columns that have no name.
    names = [name if isinstance(name, str) else "" for name in frame.columns]
    columns = [_values(frame.iloc[:, i]) for i in range(len(names))]
    index = frame.index
    is_time = isinstance(index, pd.DatetimeIndex) or index.dtype.kind in "fm"
    if index.name not in names and (is_time or Name.of(str(index.name)).rank("time") is not None):
        names, columns = [str(index.name or ""), *names], [_values(index), *columns]
    return from_arrays(names, columns)


def _values(series: Any) -> np.ndarray:
    if isinstance(series.dtype, pd.DatetimeTZDtype):
        return series.to_numpy("datetime64[ns]")
    if series.dtype.kind == "m":
        return series.to_numpy() / np.timedelta64(1, "D")
    series = series.infer_objects()
    if pd.api.types.is_integer_dtype(series.dtype) and series.hasnans:
        # As floats, the 19 digits of a Gaia source would be rounded.
        return np.ma.array(series.fillna(0).to_numpy(), mask=np.asarray(series.isna()))
    if pd.api.types.is_numeric_dtype(series.dtype) and series.hasnans:
        return series.to_numpy(float, na_value=np.nan)
    values = series.to_numpy()
    return np.ma.array(values, mask=np.asarray(series.isna())) if values.dtype.kind == "O" else values
