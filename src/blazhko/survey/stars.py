"""The stars of a run, and exactly what each of their jobs reads and depends on."""

import hashlib
import json
from functools import cache
from pathlib import Path
from typing import Any

from blazhko.errors import SettingsError
from blazhko.settings import Settings, parse, without_survey_keys
from blazhko.settings.survey import SurveySettings
from blazhko.sources import SIMULATED, archive_target, expand
from blazhko.stages.graph import STAGES, stages_for
from blazhko.survey.code_hash import code_hash
from blazhko.survey.config import merged
from blazhko.survey.requests import request_path
from blazhko.survey.star_list import read_star_list

_BEFORE_SUMMARY = list(STAGES)[: list(STAGES).index("summarize")]


def table_path(folder: str, name: str) -> str:
    return f"results/stars/{folder}/{name}.parquet"


def sheet_path(folder: str) -> str:
    return f"results/stars/{folder}/sheet.png"


def short_hash(value: Any) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:16]


class Survey:
    """Stars are known by their folder's name, which is also the workflow's wildcard."""

    def __init__(self, config: dict[str, Any]) -> None:
        sections = without_survey_keys(config)
        self.options = SurveySettings(**{key: value for key, value in config.items() if key not in sections})
        defaults = parse(sections)
        path = Path(self.options.stars)
        if not path.exists():
            raise SettingsError(f"{path}: no such file; `blazhko init .` writes a star list and a config")
        self.stars, self.settings = {}, dict[str, Settings]()
        variants = {"{}": defaults}
        for line, star in read_star_list(path).items():
            where = f"{path}, line {line}"
            if (key := json.dumps(star.overrides, default=str)) not in variants:
                variants[key] = parse(merged(sections, star.overrides), where)
            self.stars[star.folder], self.settings[star.folder] = star, variants[key]
            if star.source.startswith(SIMULATED):
                _check_simulated(star.source, where)

    def manifest(self, folder: str) -> str | None:
        """Where an archive source's downloads are listed."""
        target = archive_target(self.stars[folder].source)
        return request_path(target, self.settings[folder].download) if target else None

    def manifests(self, folders: list[str] | None = None) -> list[str]:
        return sorted(set(filter(None, map(self.manifest, self.stars if folders is None else folders))))

    def inputs(self, stage: str, folder: str) -> list[str]:
        """`spec` covers local files, since a missing input would stop the whole run."""
        if stage == "segment":
            return self.manifests([folder])
        return [table_path(folder, name) for name in STAGES[stage].reads]

    def final_stages(self, folder: str) -> list[str]:
        """Those that finish a star: asking for them brings about all the others."""
        return [stage for stage in stages_for(self.settings[folder]) if stage not in _BEFORE_SUMMARY]

    def final_outputs(self, folder: str) -> list[str]:
        return [table_path(folder, STAGES[stage].writes[-1]) for stage in self.final_stages(folder)]

    def lost_tables(self) -> list[str]:
        """Tables deleted from finished stars. Snakemake rebuilds a missing file only if a target names it."""
        names = [name for stage, needs in STAGES.items() if stage != "compare" for name in needs.writes]
        finished = [folder for folder in self.stars if Path(table_path(folder, "summary")).exists()]
        return [
            path
            for folder in finished
            for name in names
            if not Path(path := table_path(folder, name)).exists()
        ]

    def spec(self, stage: str, folder: str) -> str:
        """All that a job's result depends on besides its input tables, as JSON. The job gets nothing else."""
        star, settings, needs = self.stars[folder], self.settings[folder], STAGES[stage]
        spec: dict[str, Any] = {
            "stage": stage,
            "star": {field: getattr(star, field) for field in needs.star_fields},
            "settings": {name: vars(getattr(settings, name)) for name in needs.sections},
            "code": code_hash(f"stages.{stage}", "survey.jobs", *["stages.source"] * (stage == "segment")),
        }
        if stage == "segment":
            spec["manifest"] = self.manifest(folder)
            if not spec["manifest"] and not star.source.startswith(SIMULATED):
                spec["files"] = _stamp(star.source)
        if stage == "summarize":
            spec["upstream"] = short_hash([self.spec(earlier, folder) for earlier in _BEFORE_SUMMARY])
        return json.dumps(spec, sort_keys=True)


def _check_simulated(source: str, where: str) -> None:
    from blazhko.simulation.ideal import preset

    try:
        preset(source.removeprefix(SIMULATED))
    except SettingsError as error:
        raise SettingsError(f"{where}: {error}") from None


@cache
def _stamp(pattern: str) -> str:
    """Changes when a file appears, goes, is made readable or is replaced, even by an older one."""
    stats = ((str(path), path.stat()) for path in expand(pattern) if path.exists())
    return short_hash([(name, stat.st_size, stat.st_mtime_ns, stat.st_mode) for name, stat in stats])
