"""The stars of a run, and what the results that gather them must record to be up to date."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from blazhko.errors import InputError, SettingsError
from blazhko.report.marks import load_marks
from blazhko.settings import parse, without_survey_keys
from blazhko.settings.survey import SurveySettings
from blazhko.sources import SIMULATED
from blazhko.survey.freshness.checksums import content_hash, short_hash
from blazhko.survey.freshness.code_hash import code_hash
from blazhko.survey.freshness.task import Task
from blazhko.survey.inputs.config import merged
from blazhko.survey.inputs.star_list import read_star_list
from blazhko.survey.paths import CATALOG_CSV, CATALOG_FITS, INCIDENCE, result_path
from blazhko.survey.steps import SHEET, SUMMARY_STEP


class Survey:
    """Stars are known by their folder's name, which is also the workflow's wildcard."""

    def __init__(self, config: dict[str, Any]) -> None:
        sections = without_survey_keys(config)
        self.options = SurveySettings(**{key: value for key, value in config.items() if key not in sections})
        variants = {"{}": parse(sections)}
        path = Path(self.options.stars)
        if not path.exists():
            raise SettingsError(f"{path}: no such file; `blazhko init .` writes a star list and a config")
        self.tasks: dict[str, Task] = {}
        for line, star in read_star_list(path).items():
            where = f"{path}, line {line}"
            if (key := json.dumps(star.overrides, default=str)) not in variants:
                variants[key] = parse(merged(sections, star.overrides), where)
            self.tasks[star.folder] = Task(star, variants[key])
            if star.source.startswith(SIMULATED):
                _check_simulated(star.source, where)
        names = [task.star.name for task in self.tasks.values()]
        self.saved_marks = load_marks(Path(self.options.marks), names)
        self.marks = self.saved_marks.for_catalog

    def look_again(self) -> None:
        """Forget what was read of the stars' files, to which a run's downloads add."""
        self.tasks = {folder: replace(task) for folder, task in self.tasks.items()}

    def check_sources(self) -> None:
        """With every file gone, as on an unmounted disk, a run would replace all results by failures."""
        local = [
            task
            for task in self.tasks.values()
            if not (task.manifest or task.star.source.startswith(SIMULATED))
        ]
        if any(task.files for task in local):
            return
        if analysed := next(filter(_was_read, local), None):
            raise SettingsError(
                f"none of the stars' files is there, such as {analysed.star.source}, so the results are "
                "kept as they are. Bring the files back, or take their stars off the list"
            )

    def manifests(self) -> list[str]:
        return sorted({task.manifest for task in self.tasks.values() if task.manifest})

    def unfinished(self) -> list[str]:
        """The stars whose rows are missing or out of date."""
        return [folder for folder, task in self.tasks.items() if not task.has_current("summary")]

    def with_sheets(self) -> list[str]:
        """The stars whose sheets are up to date."""
        return [folder for folder, task in self.tasks.items() if task.is_current(SHEET)]

    def catalog_fingerprint(self) -> str:
        """The twins and the incidence have no stamp, so the Parquet's vouches for their bytes."""
        rows = [task.fingerprints[SUMMARY_STEP] for task in self.tasks.values()]
        own = [list(task.star.own_columns.items()) for task in self.tasks.values()]
        code = code_hash("stages.catalog", "storage.twins", "report.incidence")
        beside = content_hash([Path(CATALOG_CSV), Path(CATALOG_FITS), Path(INCIDENCE)])
        return short_hash([rows, own, self.marks, code, beside])

    def report_fingerprint(self) -> str:
        marks = [self.options.marks, self.saved_marks.rows, self.saved_marks.warnings()]
        return short_hash([self.catalog_fingerprint(), self.with_sheets(), marks, code_hash("report.page")])


def _was_read(task: Task) -> bool:
    from blazhko.storage.tables import read_table

    try:
        return read_table(Path(result_path(task.folder, "lightcurve"))).meta["status"] != "missing_file"
    except InputError:
        return False


def _check_simulated(source: str, where: str) -> None:
    from blazhko.simulation.ideal import preset

    try:
        preset(source.removeprefix(SIMULATED))
    except SettingsError as error:
        raise SettingsError(f"{where}: {error}") from None
