"""The tables that a job passes to the later jobs of its batch, in one file.

That is quicker than reading Parquet, and a star that keeps no tables needs no files of its own. Only this
run's entries are opened, and only those that were made from the star's data as they are now.
"""

import pickle
from collections.abc import Iterable
from typing import TYPE_CHECKING
from zipfile import ZipFile, is_zipfile

from blazhko.survey.execution.run_folder import run_folder
from blazhko.survey.freshness.task import Task

if TYPE_CHECKING:
    from blazhko.storage.tables import Tables

# In place of a step: the star has crashed, and the later jobs are to pass it over.
FAILED = "failed"


def entry(task: Task, step: str) -> str:
    return f"{run_folder().name}/{task.folder}/{FAILED if step == FAILED else task.fingerprints[step]}"


class Received:
    """A job that had nothing to do may have left an empty file."""

    def __init__(self, paths: Iterable[str] = ()) -> None:
        files = [ZipFile(path) for path in paths if is_zipfile(path)]
        self._file_with = {name: file for file in files for name in file.namelist()}

    def has_failed(self, task: Task) -> bool:
        return entry(task, FAILED) in self._file_with

    def tables(self, task: Task, step: str) -> "Tables":
        if not self._file_with or (name := entry(task, step)) not in self._file_with:
            return {}
        return pickle.loads(self._file_with[name].read(name))
