"""stage.py SPEC OUTPUT...: run one stage for the star in whose folder the outputs lie."""

import sys
from pathlib import Path

from blazhko.survey.jobs import run_job, start_log, without_pandas

spec, output = sys.argv[1:3]
start_log()
without_pandas()
run_job(spec, Path(output).parent)
