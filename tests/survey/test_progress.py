import pytest

from blazhko.survey.progress import Failure, Job, Progress
from blazhko.survey.stars import Survey


@pytest.fixture
def progress(project, monkeypatch):
    project.list_stars(*(f"{name}\t{name}.txt" for name in ("a/1", "b", "c", "d", "large")))
    monkeypatch.chdir(project.folder)
    jobs = [
        Job("pack", ["a%2F1", "b", "c", "d"], "pack.log"),
        Job("fit", ["large"], "fit.log"),
        Job("spectrum", ["large"], "spectrum.log"),
        Job("catalog", [], "catalog.log"),
    ]
    return Progress(dict(enumerate(jobs)), Survey({}))


def test_a_star_counts_once_its_pack_has_noted_it_or_all_its_jobs_are_through(progress, project):
    pack, fit, spectrum, _ = progress.jobs.values()
    (project.folder / "pack.log").write_text("a%2F1: done\nb: failed: a bug\nc: do")
    assert (progress.count_through(), progress.total, progress.unit) == (0, 5, "stars")
    pack.has_started = fit.has_succeeded = True
    assert (progress.count_through(), progress.running_rules()) == (2, ["pack"])
    spectrum.has_succeeded = True
    assert progress.count_through() == 3


def test_each_failure_has_its_star_its_cause_and_its_log(progress, project):
    (project.folder / "pack.log").write_text("a%2F1: failed: KeyError: 3\nb: done\n")
    (project.folder / "fit.log").write_text("12:00:00 fit: at work\n")
    (project.folder / "catalog.log").write_text("Traceback\n  File x\nOSError: disk\nfull\n")
    pack, fit, _, catalog = progress.jobs.values()
    for job in (pack, fit, catalog):
        job.has_started = job.has_failed = True
    pack.remark = "Slurm job 7 ended as TIMEOUT."
    assert progress.count_through() == 5
    assert progress.failures() == [
        Failure("a/1", "KeyError: 3", "logs/stars/a%2F1.log"),
        Failure("c and 1 more", "pack: Slurm job 7 ended as TIMEOUT.", "pack.log"),
        Failure("large", "fit: it ended without a message, perhaps killed for lack of memory", "fit.log"),
        Failure("catalog", "OSError: disk full", "catalog.log"),
    ]
