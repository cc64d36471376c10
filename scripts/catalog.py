"""catalog.py OUTPUT [--partial]: gather the stars' rows. With --partial, outdated ones are `pending`."""

import sys
from pathlib import Path

from blazhko.survey.execution.gathering import gather_catalog
from blazhko.survey.execution.outcome import count_rows
from blazhko.survey.execution.run_folder import run_config
from blazhko.survey.stars import Survey

NOT_YET = "not analysed yet with these settings; its job has failed or has still to run"

output, survey = Path(sys.argv[1]), Survey(run_config())
unfinished = survey.unfinished()
if unfinished and "--partial" not in sys.argv:
    name = survey.tasks[unfinished[0]].star.name
    sys.exit(f"{name} is out of date: its row, its data or the code changed during the run.")
gather_catalog(survey, output, dict.fromkeys(unfinished, NOT_YET))
print(f"{count_rows(output.with_suffix('.csv'))} See {output}.")
