import shutil

import pytest
from project import THREE_STARS, Project, write_star


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("finished") / "my survey")
    write_star(project.folder / "a.txt")
    project.list_stars(*THREE_STARS)
    project.run()
    return project.folder


@pytest.fixture
def done(project, finished):
    """A copy of a finished survey: a star from a file, a simulated one, and one whose file is missing."""
    shutil.copytree(finished, project.folder, dirs_exist_ok=True)
    return project
