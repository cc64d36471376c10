"""What reaches the jobs through the environment."""

import json
import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from blazhko.survey.freshness.checksums import short_hash
from blazhko.survey.paths import SCRATCH

_PACKAGE = Path(__file__).resolve().parents[1]


def export(root: Path, config: dict[str, Any], uses_conda: bool) -> None:
    """`root` is the folder of the Snakefile."""
    os.environ["BLAZHKO_PYTHON"] = "python" if uses_conda else sys.executable
    os.environ["BLAZHKO_SCRIPTS"] = str(root / "scripts")
    os.environ["BLAZHKO_CONFIG"] = json.dumps(config)
    if uses_conda:
        os.environ["BLAZHKO_LIBRARY"] = str(_package_alone())
    if (root / "src" / "blazhko").is_dir():
        paths = [str(root / "src"), *os.environ.get("PYTHONPATH", "").split(os.pathsep)]
        os.environ["PYTHONPATH"] = os.pathsep.join(dict.fromkeys(filter(None, paths)))


def exported_config() -> dict[str, Any]:
    return json.loads(os.environ["BLAZHKO_CONFIG"])


def _package_alone() -> Path:
    """A folder with a link to this package and nothing else, for a conda job's PYTHONPATH.

    The package's own folder may be a site-packages, whose libraries would hide the conda environment's.
    """
    link = Path(SCRATCH, "library", short_hash(str(_PACKAGE)), _PACKAGE.name).absolute()
    if link.is_dir() and not link.is_symlink():
        # A copy of the survey has followed the link, and holds the code as it was then.
        shutil.rmtree(link)
    link.parent.mkdir(parents=True, exist_ok=True)
    with suppress(FileExistsError):
        link.symlink_to(_PACKAGE)
    return link.parent
