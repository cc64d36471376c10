import sysconfig
import venv

import pytest

# What Snakemake asks of conda. The environment that it makes is a link to a ready one.
CONDA = """#!/bin/bash
here=$(dirname "$(dirname "$0")")
case "$1" in
    info) echo '{"conda_prefix": "'$here'", "platform": "linux-64"}' ;;
    --version) echo conda 99.1.0 ;;
    config) echo '{"get": {"channel_priority": "strict"}}' ;;
    env) [ "$2" != create ] || ln -s "$here/ready" "${@: -1}" ;;
esac
"""
ACTIVATE = 'export PATH="$(realpath "$1")/bin:$PATH"\n'


@pytest.mark.slow
def test_jobs_run_in_a_conda_environment_that_has_only_the_dependencies(project, tmp_path):
    base = tmp_path / "conda"
    venv.create(base / "ready", symlinks=True)
    # This environment's own .pth files, and so blazhko itself, stay unseen.
    site = next(base.glob("ready/lib/*/site-packages"))
    (site / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    (site / "witness.pth").write_text(
        f"import sys; print(*sys.orig_argv[1:2], file=open({str(base / 'ran')!r}, 'a'))"
    )
    (base / "bin").mkdir()
    (base / "bin/activate").write_text(ACTIVATE)
    (base / "bin/conda").write_text(CONDA)
    (base / "bin/conda").chmod(0o755)
    project.environment["PATH"] = f"{base / 'bin'}:{project.environment['PATH']}"

    project.list_stars("packed\tsimulated:tiny", "alone\tnowhere.txt")
    project.run("all", "results/stars/alone/lightcurve.parquet", "--sdm", "conda")
    assert project.catalog().status.tolist() == ["ok", "missing_file"]
    ran = (base / "ran").read_text()
    assert all(f"{script}.py" in ran for script in ("stage", "catalog", "report"))
    assert project.planned() == set()
