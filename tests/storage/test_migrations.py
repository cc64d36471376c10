"""format_1/ is what commit 6a8f238 wrote for a simulated star, with that commit's own predictions."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from numpy.testing import assert_allclose

import blazhko

FORMAT_1 = Path(__file__).parent / "format_1"


def test_format_1_predicts_as_it_did():
    result, expected = blazhko.load(FORMAT_1), pd.read_csv(FORMAT_1 / "predictions.csv")
    time = expected.time.to_numpy()
    assert_allclose(result.predict(time), expected.nearest_chunk, atol=1e-10, rtol=0)
    assert_allclose(result.predict(time, steps=False), expected.without_steps, atol=1e-10, rtol=0)
    assert_allclose(result.predict(time, "Q2"), expected.chunk_Q2, atol=1e-10, rtol=0)


@pytest.mark.parametrize("path", sorted(FORMAT_1.glob("*.parquet")), ids=lambda path: path.stem)
def test_format_1_opens_whole_and_can_be_saved_again(path, tmp_path):
    blazhko.load(FORMAT_1).save(tmp_path)
    stored = pq.read_table(path).to_pydict()
    for folder in (FORMAT_1, tmp_path):
        result = blazhko.load(folder)
        table = pd.DataFrame([result.summary]) if path.stem == "summary" else getattr(result, path.stem)
        for name, values in stored.items():
            pd.testing.assert_series_equal(
                table[name].fillna(np.nan).map(np.asarray if name == "tau" else lambda value: value),
                pd.Series(values, name=name).fillna(np.nan),
                check_dtype=False,
            )
    assert_allclose(result.predict(result.fit.time), result.fit.model, atol=1e-9, rtol=0)


def test_what_format_1_did_not_measure_is_empty():
    row = blazhko.load(FORMAT_1).summary
    assert row["variable_type"] is None and np.isnan(row["depth_limit"])
