import pytest

from blazhko.survey.execution.progress import Failure, Job, Progress


@pytest.fixture
def progress(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Progress({("fit", "batch@1"): list("abcd"), ("fit", "e"): ["e"], ("spectrum", "e"): ["e"]})


def test_a_step_counts_once_its_job_has_noted_the_star_or_is_over(progress, tmp_path):
    (tmp_path / "several.log").write_text("12:00:00 a: fit: done\na: done\nb: failed: a bug\nc: do")
    assert (progress.share_done(), progress.n_stars()) == (0, 5)
    progress.jobs = {1: Job("fit", "batch@1", "several.log"), 2: Job("fit", "e", "e.log", has_succeeded=True)}
    assert (progress.share_done(), progress.running_rules()) == (3 / 6, ["fit"])


def test_each_failure_has_its_stars_its_cause_and_its_log(progress, tmp_path):
    (tmp_path / "several.log").write_text("a: failed: KeyError: 3\nb: done\n")
    (tmp_path / "e.log").write_text("12:00:00 e: fit: at work\n")
    (tmp_path / "catalog.log").write_text("Traceback\n  File x\nOSError: disk\nfull\n")
    several = Job("fit", "batch@1", "several.log", has_failed=True, remark="Slurm job 7 ended as TIMEOUT.")
    progress.jobs = dict(enumerate([several, Job("fit", "e", "e.log"), Job("catalog", "", "catalog.log")]))
    assert progress.failures() == [
        Failure(["a"], "", "fit: KeyError: 3", "several.log"),
        Failure(["b", "c", "d"], "fit", "fit: Slurm job 7 ended as TIMEOUT.", "several.log"),
        Failure(["e"], "fit", "fit: it ended without a message, perhaps killed for lack of memory", "e.log"),
        Failure([], "catalog", "OSError: disk full", "catalog.log"),
    ]
