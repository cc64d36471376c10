"""`blazhko run`: the workflow."""

import os
import sys
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# A wheel carries the workflow inside the package; in a checkout it is at the root.
WORKFLOW = _PACKAGE / "_workflow" if (_PACKAGE / "_workflow").is_dir() else _PACKAGE.parents[1]


def run(arguments: list[str]) -> None:
    """Become Snakemake, with this package's Snakefile and profiles."""
    arguments = [
        part
        for argument in arguments
        for part in (argument.split("=", 1) if argument.startswith("--workflow-profile=") else [argument])
    ]
    profile = "default"
    if "--workflow-profile" in arguments[:-1]:
        place = arguments.index("--workflow-profile")
        profile = arguments[place + 1]
        del arguments[place : place + 2]
    bundled = WORKFLOW / "workflow" / "profiles" / profile
    if bundled.is_dir() and not Path("profiles", profile).is_dir():
        profile = str(bundled)
    command = ["-m", "snakemake", "--workflow-profile", profile, "--snakefile", str(WORKFLOW / "Snakefile")]
    os.execv(sys.executable, [sys.executable, *command, *arguments])
