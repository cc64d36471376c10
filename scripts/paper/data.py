"""data.py URL SHA256 OUTPUT: get the paper's segment of V783 Cyg."""

import sys
from pathlib import Path

from blazhko.errors import ArchiveError, InputError
from blazhko.paper.data import NAME, VARIABLE, obtain_segment

url, sha256, output = sys.argv[1:]
try:
    obtain_segment(url, sha256, Path(output))
except (ArchiveError, InputError) as error:
    sys.exit(
        f"{error}.\nFigures 1 to 4 do not need it. For the rest, fetch\n  {url}\n"
        f"and set {VARIABLE} to the folder that holds {NAME}."
    )
