"""Fetch a star from the archive and list its files."""

import logging
from dataclasses import replace
from pathlib import Path

from blazhko.archive.manifest import earlier_answer, write_manifest
from blazhko.archive.mast import fetch
from blazhko.errors import ArchiveError
from blazhko.settings.download import DownloadSettings
from blazhko.sources import Target

log = logging.getLogger(__name__)


def run(target: Target, settings: DownloadSettings, manifest: Path) -> None:
    earlier = earlier_answer(manifest)
    try:
        answer = fetch(target, replace(settings, attempts=1) if earlier else settings, manifest.parent)
    except ArchiveError as error:
        # The archive has answered once, so a run without a network can go on.
        if earlier is None:
            raise
        log.warning("download: %s; keeping the earlier answer", error)
        answer = earlier
    log.info("download: %d files for %s, and %d missing", len(answer.files), target, len(answer.missing))
    write_manifest(manifest, answer)
