"""Fetch a star from the archive and list its files."""

import logging
from dataclasses import replace
from pathlib import Path

from blazhko.archive.manifest import was_empty, write_manifest
from blazhko.archive.mast import fetch
from blazhko.errors import ArchiveError
from blazhko.settings.download import DownloadSettings
from blazhko.sources import Target

log = logging.getLogger(__name__)


def run(target: Target, settings: DownloadSettings, manifest: Path) -> None:
    asked_before = was_empty(manifest)
    try:
        files = fetch(target, replace(settings, attempts=1) if asked_before else settings, manifest.parent)
    except ArchiveError as error:
        # The archive has answered once, so a run without a network can go on.
        if not asked_before:
            raise
        log.warning("download: %s; keeping the earlier answer that there is nothing", error)
        files = []
    log.info("download: %d files for %s", len(files), target)
    write_manifest(manifest, files)
