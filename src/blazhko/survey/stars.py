"""The stars of a run, and what the results that gather them must record to be up to date."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from blazhko.errors import InputError, SettingsError
from blazhko.report.marks import load_marks
from blazhko.settings import Settings, parse, without_survey_keys
from blazhko.settings.survey import SurveySettings
from blazhko.sources import SIMULATED
from blazhko.star import Star
from blazhko.survey.freshness.checksums import content_hash, short_hash
from blazhko.survey.freshness.code_hash import code_hash
from blazhko.survey.freshness.task import Task, forget_sources
from blazhko.survey.inputs.config import merged
from blazhko.survey.inputs.star_list import read_star_list
from blazhko.survey.paths import CATALOG_CSV, CATALOG_FITS, INCIDENCE, result_path
from blazhko.survey.steps import SHEET, SUMMARY_STEP


def options_of(config: dict[str, Any]) -> SurveySettings:
    return SurveySettings(**{key: config[key] for key in config.keys() - without_survey_keys(config).keys()})


class Survey:
    """Stars are known by their folder's name."""

    def __init__(self, config: dict[str, Any]) -> None:
        self.options, self._sections = options_of(config), without_survey_keys(config)
        self._variants = {"{}": parse(self._sections)}
        path = Path(self.options.stars)
        if not path.exists():
            raise SettingsError(f"{path}: no such file; `blazhko init .` writes a star list and a config")
        forget_sources()
        self.tasks: dict[str, Task] = {}
        for line, star in read_star_list(path).items():
            where = f"{path}, line {line}"
            task = Task(star, self._settings_of(star, where), self.options.tables, self.options.sheets)
            self.tasks[task.folder] = task
            if star.source.startswith(SIMULATED):
                _check_simulated(star.source, where)
        names = [task.star.name for task in self.tasks.values()]
        self.saved_marks = load_marks(Path(self.options.marks), names)
        self.marks = self.saved_marks.for_catalog

    def _settings_of(self, star: Star, where: str) -> Settings:
        """Each set is checked once. A star's name in its table may be any text, and makes no new set."""
        read = dict(star.overrides.get("read", {}))
        name = read.pop("star", None)
        overrides = {key: values for key, values in (star.overrides | {"read": read}).items() if values}
        if (key := json.dumps(overrides, default=str)) not in self._variants:
            self._variants[key] = parse(merged(self._sections, overrides), where)
        settings = self._variants[key]
        return settings if name is None else replace(settings, read=replace(settings.read, star=name))

    def look_again(self) -> None:
        """Forget what was read of the stars' files and results, which a run changes."""
        forget_sources()
        for folder, task in self.tasks.items():
            self.tasks[folder] = replace(task)

    def check_sources(self) -> None:
        """With every file gone, as on an unmounted disk, a run would replace all results by failures."""
        local = [t for t in self.tasks.values() if not (t.manifest or t.star.source.startswith(SIMULATED))]
        # A link, or the folder on which a disk was mounted, stays behind.
        if any(path.is_file() for source in {task.source for task in local} for path in source.files):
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
        return [folder for folder, task in self.tasks.items() if task.summary is None]

    def with_sheets(self) -> list[str]:
        """The stars whose sheets are up to date."""
        return [folder for folder, task in self.tasks.items() if task.has_current(SHEET)]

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
        return read_table(Path(result_path(task.folder, "summary"))).meta["status"] != "missing_file"
    except InputError:
        return False


def _check_simulated(source: str, where: str) -> None:
    from blazhko.simulation.ideal import preset

    try:
        preset(source.removeprefix(SIMULATED))
    except SettingsError as error:
        raise SettingsError(f"{where}: {error}") from None
