"""Each folder is what a released commit wrote for a simulated star, with that commit's own predictions.

format_1 is from 6a8f238. Those of format 2 are from 1dd8e52: two TESS sectors with faults, and seven seasons.
format_3_campaign is from 5d22f8a, and format_4_bands from 8eb54d2.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from numpy.testing import assert_allclose

import blazhko

FOLDERS = sorted(Path(__file__).parent.glob("format_*"))
FORMAT_1 = FOLDERS[0]
TABLES = [path for folder in FOLDERS for path in sorted(folder.glob("*.parquet"))]


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_old_results_predict_as_they_did(folder):
    result, expected = blazhko.load(folder), pd.read_csv(folder / "predictions.csv")
    time = expected.time.to_numpy()
    assert_allclose(result.predict(time), expected.nearest_chunk, atol=1e-8, rtol=0)
    assert_allclose(result.predict(time, steps=False), expected.without_steps, atol=1e-8, rtol=0)
    if "standard_error" in expected:
        assert_allclose(result.standard_error(time), expected.standard_error, rtol=1e-5)
    if "chunk_Q2" in expected:
        assert_allclose(result.predict(time, "Q2"), expected.chunk_Q2, atol=1e-10, rtol=0)


@pytest.mark.parametrize("path", TABLES, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_old_results_open_whole_and_can_be_saved_again(path, tmp_path):
    blazhko.load(path.parent).save(tmp_path)
    stored = pq.read_table(path).to_pydict()
    for folder in (path.parent, tmp_path):
        result = blazhko.load(folder)
        table = pd.DataFrame([result.summary]) if path.stem == "summary" else getattr(result, path.stem)
        for name, values in stored.items():
            pd.testing.assert_series_equal(
                table[name].fillna(np.nan).map(np.asarray if name == "tau" else lambda value: value),
                pd.Series(values, name=name).fillna(np.nan),
                check_dtype=False,
            )
    assert_allclose(
        result.predict(result.fit.time, result.lightcurve.chunk), result.fit.model, atol=1e-9, rtol=0
    )


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_old_results_have_a_sheet_and_a_forecast_or_say_why_not(folder):
    result = blazhko.load(folder)
    assert result.plot().axes
    if folder.name >= "format_4":
        assert len(result.next_maxima(result.summary["epoch"]))
        return
    assert result.summary["timing"] is None
    with pytest.raises(blazhko.InputError, match="analyse the star again"):
        result.next_maxima(result.summary["epoch"])


def test_what_format_1_did_not_measure_is_empty():
    row = blazhko.load(FORMAT_1).summary
    assert row["variable_type"] is None and np.isnan(row["depth_limit"])


def test_old_results_foretell_the_epoch_that_they_stored():
    result = blazhko.load(Path(__file__).parent / "format_4_bands")
    epoch = result.summary["max_epoch"]
    assert result.next_maxima(epoch - 0.1, 1).time[0] == pytest.approx(epoch, abs=1e-8, rel=0)
