import os
import pty
import re
import signal
import subprocess
import time
from contextlib import suppress

import pytest
from project import THREE_STARS, files_of, steps_from

from blazhko.cli import main
from blazhko.storage.tables import read_table

A, B, C = THREE_STARS


def on_a_terminal(project, *arguments):
    """What a run writes to a terminal, where each carriage return draws the line anew."""
    near, far = pty.openpty()
    command = [*project.command, "run", *arguments]
    with subprocess.Popen(
        command, cwd=project.folder, env=project.environment, stdout=far, stderr=far
    ) as run:
        os.close(far)
        written = b""
        with suppress(OSError):
            while part := os.read(near, 4096):
                written += part
    os.close(near)
    assert run.returncode == 0, written
    return written.decode().replace("\r\n", "\n")


def test_a_run_shows_one_bar_the_counts_the_failures_and_the_report(project):
    project.list_stars(B, C)
    bar, *lines = on_a_terminal(project).strip("\n").split("\n")
    counts = re.findall(r"(\d)/2 stars", bar)
    assert (counts[0], counts[-1]) == ("0", "2")
    assert lines == [
        "2 stars: 1 ok (1 blazhko), 1 missing_file.",
        "  c: missing_file: late.txt: no such file",
        f"Catalog: {project.folder}/results/catalog.csv",
        f"Report:  {project.folder}/results/report.html",
    ]
    (log,) = project.folder.glob(".snakemake/log/*")
    assert "rule fit:" in log.read_text()
    assert project.run().splitlines() == ["Everything is up to date.", *lines]


def test_snakemakes_output_comes_on_request_and_an_old_report_is_called_old(done):
    done.list_stars(A, C)
    output = done.run("catalog", "--show-snakemake")
    assert "rule catalog:" in output and "2 stars: 1 ok" in output
    assert "results/report.html is from an earlier run" in output


def test_set_changes_a_setting_for_one_run_and_comes_after_the_config(done):
    (done.folder / "more.yaml").write_text("spectrum: {bandwidth: 0.3, n_null: 50}", encoding="utf-16")
    done.list_stars(A)
    written = done.rewritten("--configfile", "more.yaml", "--set", "spectrum.bandwidth=5e-1", "catalog")
    assert {path for path in written if path.startswith("stars")} == files_of(
        "a", steps_from("spectrum")[:-1]
    )
    used = read_table(done.folder / "results/stars/a/spectrum.parquet").meta["settings"]["spectrum"]
    assert (used["bandwidth"], used["n_null"]) == (0.5, 50)
    assert "spectrum a" in done.planned("catalog")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--corse", "2"], "unrecognized arguments: --corse"),
        (["--set", "read.bnad=r"], "--set read.bnad=r: unknown key 'read.bnad'; did you mean 'band'?"),
        (["--configfile", "lost.yaml"], "lost.yaml: No such file"),
    ],
)
def test_a_bad_argument_gets_one_line(project, arguments, message):
    (line,) = project.run(*arguments, succeeds=False).splitlines()
    assert message in line


def test_the_help_is_a_screenful(capsys):
    assert main(["run", "--help"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) <= 24 and max(map(len, lines)) <= 80

    from snakemake.cli import get_argument_parser

    named = set(re.findall(r"(?<!\S)--?[A-Za-z][a-z-]*", "\n".join(lines)))
    own = {"--set", "--show-snakemake", "--help-snakemake"}
    assert named - set(get_argument_parser()._option_string_actions) == own


@pytest.mark.parametrize("pack", [None, pytest.param(0, marks=pytest.mark.slow)])
def test_ctrl_c_prints_no_traceback_and_the_next_run_goes_on(project, pack):
    project.plant_fault("open('waiting', 'w').close(); __import__('time').sleep(600)")
    project.configure(pack=pack)
    project.list_stars("a\tsimulated:tiny\t1.7713")
    with project.start("run", "catalog", start_new_session=True, preexec_fn=hear_ctrl_c) as process:
        while not (project.folder / "waiting").exists():
            assert process.poll() is None, process.stdout.read()
            time.sleep(0.02)
        os.killpg(process.pid, signal.SIGINT)
        lines = process.communicate()[0].splitlines()
    assert process.returncode == 130
    assert (lines[0], lines[-1], len(lines)) == ("0 of 1 stars have results.", "blazhko: interrupted", 3)
    (project.folder / "fault").unlink()
    assert "1 stars: 1 ok" in project.run("catalog")


def hear_ctrl_c():
    """A shell starts a background job with Ctrl-C ignored, and its children inherit that."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
