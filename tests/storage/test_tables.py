import json

import numpy as np
import pyarrow.parquet as pq
import pytest

import blazhko
from blazhko.simulation.ideal import preset, simulate
from blazhko.storage.atomic import atomic
from blazhko.storage.tables import FORMAT_VERSION


@pytest.fixture(scope="module")
def result():
    return blazhko.analyze(simulate(*preset("stable")).curve)


def test_a_stored_model_predicts_alone(result, tmp_path):
    result.save(tmp_path)
    assert blazhko.load(tmp_path).summary["f0"] == result.summary["f0"]
    for path in tmp_path.glob("*.parquet"):
        if path.stem != "model":
            path.unlink()
    np.testing.assert_allclose(
        blazhko.load(tmp_path).predict(result.fit.time), result.fit.model, atol=1e-9, rtol=0
    )
    assert pq.read_schema(tmp_path / "model.parquet").field("frequency").metadata == {b"unit": b"1/d"}


def test_a_table_without_a_later_column_opens(result, tmp_path):
    result.save(tmp_path)
    path = tmp_path / "summary.parquet"
    pq.write_table(pq.read_table(path).drop_columns(["n_modes", "f0_err"]), path)
    row = blazhko.load(tmp_path).summary
    assert row["n_modes"] is None and np.isnan(row["f0_err"]) and row["f0"] == result.summary["f0"]


def test_a_newer_cut_or_missing_table_is_refused(result, tmp_path):
    result.save(tmp_path)
    table = pq.read_table(path := tmp_path / "model.parquet")
    meta = json.loads(table.schema.metadata[b"blazhko"]) | {"format_version": FORMAT_VERSION + 1}
    pq.write_table(table.replace_schema_metadata({"blazhko": json.dumps(meta)}), path)
    for message, damage in (
        ("newer", lambda: path.write_bytes(b"PAR1")),
        ("not a whole", path.unlink),
        ("no such", int),
    ):
        with pytest.raises(blazhko.InputError, match=f"model.parquet.*{message}"):
            blazhko.load(tmp_path)
        damage()


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (path := tmp_path / "table").write_text("old")
    with pytest.raises(ZeroDivisionError), atomic(path) as partial:
        partial.write_text("half")
        raise ZeroDivisionError
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]
