import os
import subprocess
import sys
import sysconfig

import pytest
from project import Project, copy_checkout


def call(*command, **options):
    return subprocess.run(
        list(map(str, command)), check=True, capture_output=True, text=True, **options
    ).stdout


@pytest.mark.slow
@pytest.mark.parametrize("way", ["wheel", "git"])
def test_an_installed_package_runs_a_survey_outside_the_checkout(tmp_path, monkeypatch, way):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    project = Project(tmp_path / "my survey")
    source, pip = copy_checkout(tmp_path / "source"), [sys.executable, "-m", "pip"]
    if way == "wheel":
        call(*pip, "wheel", "--no-deps", "--no-build-isolation", "-w", tmp_path, source)
        package = next(tmp_path.glob("*.whl"))
    else:
        for command in (
            ["init"],
            ["add", "."],
            ["-c", "user.name=t", "-c", "user.email=t", "commit", "-m", "t"],
        ):
            call("git", *command, cwd=source)
        package = f"git+{source.as_uri()}"
    venv = tmp_path / "venv"
    call(sys.executable, "-m", "venv", "--without-pip", venv)
    python = venv / "bin/python"
    # The dependencies come from this environment, whose own .pth files, and so the checkout, stay unseen.
    site = next(venv.glob("lib/*/site-packages"))
    (site / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    call(python, "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--ignore-installed", package)
    os.rename(source, tmp_path / "gone")  # noqa: PTH104
    assert call(python, "-c", "import blazhko; print(blazhko.__file__)", cwd=tmp_path).startswith(str(site))

    project.command = [str(venv / "bin/blazhko")]
    assert str(site) in project.call("manual") and "# Method" in project.call("manual", "method")
    project.call("init", ".")
    assert "select sim_blazhko" in project.planned()
    project.list_stars("a\tsimulated:tiny")
    assert "kept" in project.call("init", ".")
    project.run()
    assert project.catalog().am_period["a"] == pytest.approx(9, rel=0.01)
    assert (project.folder / "results/report.html").exists()
