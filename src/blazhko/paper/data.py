"""The paper's segment of V783 Cyg, which is not ours to ship."""

import hashlib
import os
import urllib.request
from http.client import HTTPException
from pathlib import Path

from blazhko.errors import ArchiveError, InputError
from blazhko.storage.atomic import atomic

NAME = "V783.txt"
VARIABLE = "BLAZHKO_PAPER_DATA"


def obtain_segment(url: str, sha256: str, path: Path) -> None:
    """Copy it from the folder in BLAZHKO_PAPER_DATA, or else download it."""
    if folder := os.environ.get(VARIABLE):
        origin = Path(folder, NAME)
        if not origin.is_file():
            raise InputError(
                f"{origin}: no such file; {VARIABLE} must name the folder of {NAME}", "missing_file"
            )
        content = origin.read_bytes()
    else:
        try:
            with urllib.request.urlopen(url, timeout=30) as reply:
                content = reply.read(2**20)
        except (OSError, HTTPException) as error:
            raise ArchiveError(f"{NAME} could not be downloaded ({error})") from None
    if (found := hashlib.sha256(content).hexdigest()) != sha256:
        raise InputError(f"{origin if folder else url}: the SHA-256 is {found}, not that of the paper's file")
    with atomic(path) as partial:
        partial.write_bytes(content)
