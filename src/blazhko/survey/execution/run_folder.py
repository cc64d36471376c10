"""What the jobs of one run are told: the config, their batches, and how to start.

The folder is this run's alone, so a dry run beside it changes nothing for its jobs, and a cluster's node
need not plan the survey again. An environment variable names it.
"""

import atexit
import json
import os
import pickle
import shutil
import tempfile
from pathlib import Path
from shlex import quote
from typing import Any

from blazhko.installation import PACKAGE, WORKFLOW
from blazhko.survey.execution.batches import Batch
from blazhko.survey.paths import SCRATCH

RUN_VARIABLE = "BLAZHKO_RUN"
# The jobs import the library that planned them, by a link. Its own folder may be a site-packages, whose
# other libraries would hide those of a conda environment.
_LAUNCHER = 'PYTHONPATH={folder}${{PYTHONPATH:+:$PYTHONPATH}} exec {python} {scripts}/"$@"\n'


def create_run_folder(config: dict[str, Any], python: str) -> None:
    """The folder lasts as long as this process."""
    Path(SCRATCH).mkdir(parents=True, exist_ok=True)
    folder = Path(tempfile.mkdtemp(prefix="run-", dir=SCRATCH)).absolute()
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    (folder / PACKAGE.name).symlink_to(PACKAGE)
    words = {"folder": os.path.relpath(folder), "python": python, "scripts": str(WORKFLOW / "scripts")}
    (folder / "launch").write_text(_LAUNCHER.format(**{key: quote(word) for key, word in words.items()}))
    (folder / "config.json").write_text(json.dumps(config))
    os.environ[RUN_VARIABLE] = str(folder)


def run_folder() -> Path:
    return Path(os.environ[RUN_VARIABLE])


def run_config() -> dict[str, Any]:
    return json.loads((run_folder() / "config.json").read_text())


def save_batch(name: str, batch: Batch) -> None:
    (run_folder() / f"{name}.batch").write_bytes(pickle.dumps(batch))


def load_batch(name: str) -> Batch:
    return pickle.loads((run_folder() / f"{name}.batch").read_bytes())
