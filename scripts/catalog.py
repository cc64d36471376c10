"""catalog.py OUTPUT [--partial]: gather the stars' rows. With --partial, outdated ones are `pending`."""

import sys
from pathlib import Path

from blazhko.stages.catalog import gather, pending
from blazhko.storage.stamps import Stamp
from blazhko.storage.tables import Table, read_table
from blazhko.storage.twins import write_catalog, write_twins
from blazhko.survey.environment import exported_config
from blazhko.survey.outcome import count_rows
from blazhko.survey.paths import result_path
from blazhko.survey.stars import Survey
from blazhko.survey.task import Task

output, partial = Path(sys.argv[1]), "--partial" in sys.argv
survey = Survey(exported_config())


def summary(task: Task) -> Table:
    if task.has_current("summary"):
        return read_table(Path(result_path(task.folder, "summary")))
    if not partial:
        sys.exit(f"{task.star.name} is out of date: its row, its data or the code changed during the run.")
    return pending(task.star)


tasks = survey.tasks.values()
catalog = gather(map(summary, tasks), [task.star for task in tasks], survey.marks)
# The stamp vouches for the twins, so they come first.
write_twins(catalog, output)
write_catalog(catalog, output, None if partial else Stamp(survey.catalog_fingerprint()))
print(f"{count_rows(output.with_suffix('.csv'))} See {output}.")
