"""Follow docs/first-survey.md, and see what it shows."""

import pytest
from manual import follow, type_command
from mast import Mast


def with_one_kepler_star(project, command):
    if "config/kepler.yaml" in command:
        # The stand-in serves the same star under every number, so the list's first is enough.
        stars = project.folder / "config/kepler.tsv"
        rows = [row for row in stars.read_text().splitlines() if not row.startswith("#")]
        stars.write_text("\n".join(rows[:2]))
    return type_command(project, command)


@pytest.mark.slow
def test_the_first_survey_runs_as_the_manual_shows(project, tmp_path):
    archive = Mast()
    project.environment |= archive.environment(tmp_path / "home")
    try:
        follow("first-survey", project, with_one_kepler_star)
    finally:
        archive.close()
    assert project.folder.name == "kepler" and project.catalog().status.tolist() == ["ok"]
