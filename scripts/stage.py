"""stage.py CORES OUTPUT INPUT...: run one step for a batch. OUTPUT is named as STEP/BATCH.done."""

import sys
from pathlib import Path

from blazhko.survey.execution.batch_job import run_batch
from blazhko.survey.execution.run_folder import load_batch

cores, output, *inputs = sys.argv[1:]
step, batch = Path(output).parent.name, Path(output).stem
# The log has each star's cause.
sys.exit(not run_batch(step, load_batch(batch).tasks, inputs, Path(output), int(cores)))
