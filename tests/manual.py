"""Type the commands of a page of the manual, and see what it shows."""

import re
import shlex
import subprocess
import sys

from project import ROOT


def page(name):
    return (ROOT / f"docs/{name}.md").read_text()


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
    return project.call(*arguments)


def follow(name, project, type_command=type_command):
    output = ""
    for language, text in re.findall(r"```(\w+)\n(.*?)```", page(name), re.DOTALL):
        if language == "python":
            command = [sys.executable, "-c", text]
            output = subprocess.check_output(command, cwd=project.folder, env=project.environment, text=True)
        elif language == "text":
            assert_shows(output, text)
        elif language == "console":
            for step in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
                command, _, shown = step.partition("\n")
                assert_shows(type_command(project, command), shown)
