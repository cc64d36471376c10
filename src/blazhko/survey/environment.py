"""What reaches the jobs through the environment, where a change does not count as a reason to rerun."""

import json
import os
import sys
from pathlib import Path
from typing import Any


def export(root: Path, config: dict[str, Any], uses_conda: bool) -> None:
    """`root` is the folder of the Snakefile."""
    os.environ["BLAZHKO_PYTHON"] = "python" if uses_conda else sys.executable
    os.environ["BLAZHKO_SCRIPTS"] = str(root / "scripts")
    os.environ["BLAZHKO_CONFIG"] = json.dumps(config)
    if (root / "src" / "blazhko").is_dir():
        paths = [str(root / "src"), *os.environ.get("PYTHONPATH", "").split(os.pathsep)]
        os.environ["PYTHONPATH"] = os.pathsep.join(dict.fromkeys(filter(None, paths)))


def exported_config() -> dict[str, Any]:
    return json.loads(os.environ["BLAZHKO_CONFIG"])
