"""pack.py CORES STAR...: run the workflow for these stars, here and now."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from blazhko.survey.environment import exported_config
from blazhko.survey.packs import pack_outputs
from blazhko.survey.stars import Survey

cores, *stars = sys.argv[1:]
config = exported_config() | {"pack": 0}
root = Path(__file__).parents[1]
with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
    json.dump(config, file)
    file.flush()
    # The outer run holds the lock, and no two packs share a star.
    command = [
        *(sys.executable, "-m", "snakemake", *pack_outputs(Survey(config), stars)),
        *("--snakefile", str(root / "Snakefile"), "--configfile", file.name, "--cores", cores, "--nolock"),
        *("--profile", "none", "--workflow-profile", str(root / "workflow/profiles/default")),
    ]
    sys.exit(subprocess.run(command, env=os.environ | {"BLAZHKO_IN_PACK": "1"}, check=False).returncode)
