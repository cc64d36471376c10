"""Follow docs/first-survey.md, and see what it shows."""

import re
import shlex
import subprocess
import sys

import pytest
from mast import Mast
from project import ROOT

BLOCKS = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/first-survey.md").read_text(), re.DOTALL)


def assert_shows(output, shown):
    printed = [line.rstrip() for line in output.splitlines()]
    for line in shown.splitlines():
        pattern = ".*".join(map(re.escape, line.split("…")))
        assert any(re.fullmatch(pattern, each) for each in printed), f"{line!r} is not in\n{output}"


def type_command(project, command):
    program, *arguments = shlex.split(command)
    if program == "cd":
        project.folder = (project.folder / arguments[0]).resolve()
        return ""
    assert program == "blazhko"
    if "config/kepler.yaml" in arguments:
        # The stand-in serves the same star under every number, so the list's first is enough.
        stars = project.folder / "config/kepler.tsv"
        rows = [row for row in stars.read_text().splitlines() if not row.startswith("#")]
        stars.write_text("\n".join(rows[:2]))
    return project.call(*arguments)


@pytest.mark.slow
def test_the_first_survey_runs_as_the_manual_shows(project, tmp_path):
    archive, output = Mast(), ""
    project.environment |= archive.environment(tmp_path / "home")
    try:
        for language, text in BLOCKS:
            if language == "python":
                command = [sys.executable, "-c", text]
                output = subprocess.check_output(
                    command, cwd=project.folder, env=project.environment, text=True
                )
            elif language == "text":
                assert_shows(output, text)
            else:
                for step in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
                    command, _, shown = step.partition("\n")
                    assert_shows(type_command(project, command), shown)
    finally:
        archive.close()
    assert project.folder.name == "kepler" and project.catalog().status.tolist() == ["ok"]
