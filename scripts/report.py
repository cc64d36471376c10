"""report.py CATALOG OUTPUT: write the HTML report."""

import sys
from pathlib import Path

from blazhko.report.page import render_report
from blazhko.storage.atomic import atomic
from blazhko.storage.tables import read_table
from blazhko.survey.outcome import count_rows

catalog, output = map(Path, sys.argv[1:])
with atomic(output) as partial:
    partial.write_text(render_report(read_table(catalog), count_rows(catalog.with_suffix(".csv"))), "utf-8")
