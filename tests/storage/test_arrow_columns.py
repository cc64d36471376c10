import subprocess
import sys

import numpy as np
import pyarrow as pa
import pytest

from blazhko.storage.arrow_columns import arrow_type, from_arrow_column, to_arrow_column

COLUMNS = [
    ("float64", np.arange(20.0)[::3]),
    ("float64", np.array([0.5, -np.inf], ">f4")),
    ("float64", [1.5, None, 2]),
    ("int64", np.arange(9, dtype=np.int32)),
    ("int64", np.array([None, 2**60 + 1])),
    ("bool", np.arange(11) % 3 == 0),
    ("bool", [np.True_, None, False]),
    ("string", np.array(["Q1", "", "δ Sct"])),
    ("string", [None, "é"]),
    ("list", [[1.0, 2.0], None, [], np.array([3.0])]),
    *((dtype, []) for dtype in ("float64", "int64", "bool", "string", "list")),
]


@pytest.mark.parametrize(("dtype", "values"), COLUMNS)
def test_a_column_is_what_pyarrow_itself_makes_and_comes_back(dtype, values):
    expected = pa.array(values.tolist() if hasattr(values, "tolist") else values, arrow_type(dtype))
    column = to_arrow_column(values, dtype)
    column.validate(full=True)
    assert column.equals(expected)
    assert list(from_arrow_column(pa.chunked_array([column[:1], column[1:]]))) == expected.to_pylist()


@pytest.mark.parametrize(("dtype", "values"), [("int64", [1.5]), ("bool", [2]), ("float64", np.ones((2, 2)))])
def test_values_that_do_not_fit_are_refused(dtype, values):
    with pytest.raises(ValueError, match="not a column"):
        to_arrow_column(values, dtype)


def test_a_rule_runs_without_pandas(tmp_path):
    program = """
import sys
from blazhko.settings import Settings
from blazhko.star import Star
from blazhko.survey.execution.handover import Received
from blazhko.survey.execution.star_steps import StarSteps
from blazhko.survey.freshness.task import Task

StarSteps(Task(Star("a", "simulated:tiny"), Settings()), Received()).run("summarize")
print("pandas" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True) == "False\n"
