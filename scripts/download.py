"""download.py MANIFEST: fetch what a name such as resources/KIC_5559631/long_mission_all.json asks for."""

import sys
from dataclasses import replace
from pathlib import Path

from blazhko.errors import ArchiveError
from blazhko.settings.download import DownloadSettings
from blazhko.stages.download import run
from blazhko.survey.execution.job_logs import start_log
from blazhko.survey.execution.run_folder import run_config
from blazhko.survey.inputs.requests import parse_request

start_log()
manifest = Path(sys.argv[1])
target, request = parse_request(manifest)
patience = DownloadSettings(**run_config().get("download", {}))
try:
    run(target, replace(patience, **request), manifest)
except ArchiveError as error:
    sys.exit(str(error))
