"""stage.py STEP TASK: run one stage, or draw the sheet, for the star that the JSON describes."""

import json
import sys

from blazhko.survey.freshness.task import Task
from blazhko.survey.jobs import run_step, start_log

step, record = sys.argv[1:]
start_log()
run_step(step, Task.from_record(json.loads(record)), {})
