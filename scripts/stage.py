"""stage.py STAGE OUTPUT SPEC: run one stage for the star in whose folder OUTPUT lies."""

import sys
from pathlib import Path

from blazhko.survey.jobs import run_job, start_log, without_pandas

stage, output, spec = sys.argv[1:]
start_log()
without_pandas()
run_job(stage, Path(output).parent, spec)
