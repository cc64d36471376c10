import shutil

import pandas as pd
import pytest
from project import Project, write_star

from blazhko.storage.tables import read_table

pytestmark = pytest.mark.slurm
QUICK = ("--slurm-init-seconds-before-status-checks", "1", "--seconds-between-status-checks", "1")
# It fails once, and lists no job that has ended, as when MinJobAge is shorter than the time between polls.
FORGETFUL_SQUEUE = """#!/bin/sh
[ -e "$0.failed" ] || {{ touch "$0.failed"; exit 1; }}
{} "$@" | sed '/COMPLETED/d; /FAILED/d'
"""


def three_stars(folder):
    project = Project(folder)
    write_star(folder / "star.txt")
    (folder / "broken.fits").write_bytes(b"SIMPLE  =                    T")
    project.list_stars("V783 Cyg\tstar.txt", "broken\tbroken.fits", "BD+42 3338\tsimulated:tiny")
    return project


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    project = three_stars(tmp_path_factory.mktemp("local"))
    project.run("catalog")
    assert project.catalog().status.tolist() == ["ok", "unreadable", "ok"]
    return project.catalog()


@pytest.mark.parametrize(("pack", "submissions"), [(2, 24), (None, 12)])
def test_slurm_gives_the_local_catalog(tmp_path, local, pack, submissions):
    project = three_stars(tmp_path)
    project.configure(pack=pack)
    output = project.run("--workflow-profile", "slurm", *QUICK, "--show-snakemake")
    assert output.count("has been submitted with SLURM jobid") == submissions
    pd.testing.assert_frame_equal(project.catalog(), local)
    assert project.planned("--config", "pack=0") == set()


def test_a_run_ends_although_squeue_fails_and_then_forgets_its_jobs(tmp_path):
    project = Project(tmp_path / "survey")
    project.plant_fault("1 / 0")
    project.list_stars("hit\tsimulated:tiny\t1.7713", "spared\tsimulated:tiny")
    project.configure(pack=1)
    (squeue := tmp_path / "squeue").write_text(FORGETFUL_SQUEUE.format(shutil.which("squeue")))
    squeue.chmod(0o755)
    project.environment["PATH"] = f"{tmp_path}:{project.environment['PATH']}"
    options = ("catalog", "--workflow-profile", "slurm", *QUICK, "--retries", "0", "--latency-wait", "1")
    project.command = ["timeout", "--signal=KILL", "120", *project.command]
    output = project.run(*options, succeeds=False)
    assert "1 of 2 stars have results" in output and "hit failed: pilot: ZeroDivisionError" in output
    assert (tmp_path / "squeue.failed").exists()
    (project.folder / "fault").unlink()
    project.run(*options)
    assert project.catalog().status.tolist() == ["ok", "ok"]


def test_set_and_a_config_file_reach_the_nodes(tmp_path):
    project = Project(tmp_path / "my survey")
    (project.folder / "it's.csv").write_text('date,"the star\'s mag",x\n' + "1.5,15.1,3\n2.7,15.3,4\n")
    (project.folder / "l'été 2.yaml").write_text("read: {time_column: date}\npack: 0")
    project.list_stars("a\tit's.csv")
    settings = ("--configfile", "l'été 2.yaml", "--set", "read.mag_column=the star's mag")
    target = "results/stars/a/lightcurve.parquet"
    project.run(target, "--workflow-profile", "slurm", *QUICK, *settings, "--retries", "0")
    assert read_table(project.folder / target).meta["settings"]["read"]["mag_column"] == "the star's mag"
    assert project.planned(target, *settings) == set()
