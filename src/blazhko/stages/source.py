"""Get the light curve that a star's `source` names."""

from pathlib import Path

from blazhko.archive.manifest import read_answer
from blazhko.errors import InputError
from blazhko.lightcurve import LightCurve
from blazhko.reading.cleaning.bad_chunks import Losses
from blazhko.reading.reader import read_files
from blazhko.settings.read import ReadSettings
from blazhko.simulation.ideal import preset, simulate
from blazhko.sources import SIMULATED
from blazhko.star import Star


def obtain(star: Star, settings: ReadSettings, manifest: Path | None = None) -> LightCurve:
    """`manifest` lists the downloads of an archive source."""
    source = star.source
    if source.startswith(SIMULATED):
        return simulate(*preset(source.removeprefix(SIMULATED))).curve
    if manifest is None:
        return read_files([source], settings, position=star.position)
    answer, losses = read_answer(manifest), Losses()
    for name, cause in answer.missing.items():
        losses.add(name, cause, "no_data")
    if answer.missing and not answer.files:
        raise losses.as_error(source)
    if not answer.files:
        hint = "; for another pipeline's, such as QLP's, set download.author" * source.startswith("TIC")
        raise InputError(
            f"the archive has no light curve of {source} that fits the download settings{hint}", "no_data"
        )
    if gone := [file for file in answer.files if not file.exists()]:
        raise InputError(f"{gone[0]}: no such file; delete {manifest} to fetch it again", "missing_file")
    return read_files([str(file) for file in answer.files], settings, losses)
