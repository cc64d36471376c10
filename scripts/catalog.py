"""catalog.py OUTPUT [--partial]: gather the stars' rows. With --partial, outdated ones are `pending`."""

import sys
from pathlib import Path

from blazhko.stages.catalog import gather, pending
from blazhko.storage.csv_export import write_csv
from blazhko.storage.stamps import Stamp
from blazhko.storage.tables import Table, read_table, write_table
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


catalog, twin = gather(map(summary, survey.tasks.values())), output.with_suffix(".csv")
write_csv(catalog.rows(), list(catalog.columns), twin)
write_table(catalog, output, None if partial else Stamp(survey.catalog_fingerprint()))
print(f"{count_rows(twin)} See {output}.")
