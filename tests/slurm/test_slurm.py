import pandas as pd
import pytest
from project import Project, write_star

pytestmark = pytest.mark.slurm
QUICK = ("--slurm-init-seconds-before-status-checks", "1", "--seconds-between-status-checks", "1")


def six_stars(folder):
    project = Project(folder)
    write_star(folder / "star.txt")
    (folder / "broken.fits").write_bytes(b"SIMPLE  =                    T")
    simulated = [f"s{seed}\tsimulated:tiny-{seed}" for seed in range(3)]
    project.list_stars("V783 Cyg\tstar.txt", "broken\tbroken.fits", "BD+42 3338\tsimulated:tiny", *simulated)
    return project


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    project = six_stars(tmp_path_factory.mktemp("local"))
    project.run("catalog")
    assert project.catalog().status.tolist() == ["ok", "unreadable", "ok", "ok", "ok", "ok"]
    return project.catalog()


@pytest.mark.parametrize(("pack", "submissions"), [(0, 42), (3, 2)])
def test_slurm_gives_the_local_catalog(tmp_path, local, pack, submissions):
    project = six_stars(tmp_path)
    output = project.run("--workflow-profile", "slurm", *QUICK, "--config", f"pack={pack}")
    assert output.count("has been submitted with SLURM jobid") == submissions
    pd.testing.assert_frame_equal(project.catalog(), local)
    assert project.planned("--config", "pack=0") <= {"catalog", "html_report"}
