from collections import Counter

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from blazhko.settings import Settings
from blazhko.star import Star
from blazhko.survey.execution.batches import make_batches
from blazhko.survey.freshness.task import Task, source_of


@pytest.fixture(autouse=True)
def tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source_of.cache_clear()
    for name in "abcdef":
        (tmp_path / name).write_text("x" * 1000)
    (tmp_path / "large").write_text("x" * 2_000_000)


def tasks_of(sources):
    return [
        Task(Star(f"s{number}", source), Settings(), sheets="none") for number, source in enumerate(sources)
    ]


@pytest.mark.parametrize(
    ("n_stars", "cores", "n_batches"),
    [(5, 8, 1), (200, 1, 1), (200, 2, 2), (220, 64, 4), (3000, 1, 3), (3000, 2, 4)],
)
def test_batches_are_even_and_keep_the_cores_busy(n_stars, cores, n_batches):
    batches = make_batches(tasks_of(["gone"] * n_stars), None, cores).values()
    assert len(batches) == n_batches
    assert all(abs(len(batch.tasks) - n_stars / n_batches) <= 1 for batch in batches)


def test_a_large_star_one_from_the_archive_and_one_asked_for_by_name_are_alone():
    batches = make_batches(tasks_of(["a", "large", "KIC 5559631", "b", "c"]), None, 1, alone=["s4"])
    assert {name: len(batch.tasks) for name, batch in batches.items()} == {
        "s1": 1,
        "s2": 1,
        "s4": 1,
        "batch@1": 2,
    }


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(st.sets(st.sampled_from([*"abcdef", "large"]), min_size=1, max_size=2), min_size=1, max_size=30),
    st.sampled_from([None, 0, 1, 2, 5]),
)
def test_each_star_has_one_batch_and_each_file_one_reader(files, size):
    tasks = tasks_of(" | ".join(sorted(each)) for each in files)
    batches = make_batches(tasks, size, 2)
    working = [batch for name, batch in batches.items() if not name.startswith("table@")]
    assert Counter(task.folder for batch in working for task in batch.tasks) == Counter(
        t.folder for t in tasks
    )
    assert all(task in batches[batch.reader].tasks for batch in working for task in batch.tasks)
    readers = {
        (path, batch.reader) for batch in working for task in batch.tasks for path in task.source.files
    }
    assert len(readers) == len(set().union(*files))
    assert size is None or max(len(batch.tasks) for batch in working) <= max(size, 1)


def test_sheets_make_more_batches_only_where_cores_are_idle():
    tasks = [Task(Star(f"s{number}", "gone"), Settings()) for number in range(900)]
    assert [len(make_batches(tasks[:count], None, cores)) for count, cores in ((900, 1), (40, 2))] == [1, 2]
