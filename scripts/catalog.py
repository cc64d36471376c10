"""catalog.py OUTPUT [--partial]: gather the stars' rows. With --partial, outdated ones are `pending`."""

import sys
from pathlib import Path

from blazhko.stages.catalog import pending, write_catalog
from blazhko.storage.tables import Table, read_table
from blazhko.survey.environment import exported_config
from blazhko.survey.jobs import fingerprint
from blazhko.survey.outcome import count_rows
from blazhko.survey.stars import Survey, table_path

output, partial = Path(sys.argv[1]), "--partial" in sys.argv
survey = Survey(exported_config())


def summary(folder: str) -> Table:
    path = Path(table_path(folder, "summary"))
    if not partial:
        return read_table(path)
    if path.exists() and (table := read_table(path)).meta["fingerprint"] == fingerprint(
        survey.spec("summarize", folder)
    ):
        return table
    return pending(survey.stars[folder])


write_catalog(map(summary, survey.stars), output)
print(f"{count_rows(output.with_suffix('.csv'))} See {output}.")
