"""report.py OUTPUT: write the HTML report."""

import sys
from pathlib import Path

from blazhko.report.page import render_report
from blazhko.storage.atomic import atomic
from blazhko.storage.stamps import Stamp, has_stamp
from blazhko.storage.tables import read_table
from blazhko.survey.environment import exported_config
from blazhko.survey.paths import CATALOG
from blazhko.survey.stars import Survey

catalog, output = Path(CATALOG), Path(sys.argv[1])
survey = Survey(exported_config())
if not has_stamp(catalog, survey.catalog_fingerprint()):
    sys.exit(
        f"{catalog} is out of date: the star list, the marks, the data or the code changed during the run."
    )
page = render_report(read_table(catalog), set(survey.with_sheets()), survey.marks, survey.options.marks)
with atomic(output) as partial:
    partial.write_text(f"{page}\n<!-- {Stamp(survey.report_fingerprint())} -->\n", "utf-8")
