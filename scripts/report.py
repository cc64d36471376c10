"""report.py OUTPUT: write the HTML report."""

import sys
from pathlib import Path

from blazhko.storage.stamps import has_stamp
from blazhko.survey.execution.gathering import gather_report
from blazhko.survey.execution.run_folder import run_config
from blazhko.survey.paths import CATALOG
from blazhko.survey.stars import Survey

survey = Survey(run_config())
if not has_stamp(CATALOG, survey.catalog_fingerprint()):
    sys.exit(
        f"{CATALOG} is out of date: the star list, the marks, the data or the code changed during the run."
    )
gather_report(survey, Path(sys.argv[1]), is_final=True)
