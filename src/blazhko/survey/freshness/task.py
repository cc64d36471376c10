"""One star with its settings, and what its results must record to be up to date."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from blazhko.archive.manifest import read_manifest
from blazhko.errors import InputError
from blazhko.settings import Settings, build
from blazhko.sources import SIMULATED, archive_target, expand
from blazhko.stages.graph import stages_for
from blazhko.star import Star
from blazhko.storage.stamps import has_stamp, read_stamp
from blazhko.survey.freshness.checksums import content_hash, short_hash
from blazhko.survey.freshness.code_hash import code_hash
from blazhko.survey.inputs.requests import request_path
from blazhko.survey.paths import result_path
from blazhko.survey.steps import FIRST_STEP, STEPS, SUMMARY_STEP, WRITER, writes

# Code that shapes a step's results although the step's own module does not import it.
_HELPERS = {FIRST_STEP: ["stages.source"], SUMMARY_STEP: ["survey.freshness.notable"]}


@dataclass(frozen=True)
class Task:
    star: Star
    settings: Settings

    def to_record(self) -> dict[str, Any]:
        sections = {name: vars(section) for name, section in vars(self.settings).items()}
        return {"star": vars(self.star), "settings": sections}

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Task":
        return cls(Star(**record["star"]), build(record["settings"]))

    @cached_property
    def folder(self) -> str:
        return self.star.folder

    @property
    def stages(self) -> list[str]:
        return stages_for(self.settings)

    @cached_property
    def manifest(self) -> str | None:
        """Where an archive source's downloads are listed."""
        target = archive_target(self.star.source)
        return request_path(target, self.settings.download) if target else None

    @cached_property
    def files(self) -> list[Path]:
        """All that the first step reads."""
        if not self.manifest:
            return [] if self.star.source.startswith(SIMULATED) else expand(self.star.source)
        files = [Path(self.manifest)]
        with suppress(OSError, InputError):
            files += read_manifest(Path(self.manifest))
        return files

    def given_to(self, step: str) -> dict[str, Any]:
        """The star's fields and the settings that the step declares. It gets no others."""
        needs = STEPS[step]
        return {
            "star": {"name": ""} | {field: getattr(self.star, field) for field in needs.star_fields},
            "settings": {name: vars(getattr(self.settings, name)) for name in needs.sections},
        }

    @cached_property
    def fingerprints(self) -> dict[str, str]:
        """For each step, a hash of what it is given, of its code, and of all that its input was made from."""
        found: dict[str, str] = {}
        for step, needs in STEPS.items():
            code = code_hash(f"stages.{step}", "stages.runner", *_HELPERS.get(step, []))
            inputs = [found[WRITER[name]] for name in needs.reads] or [content_hash(self.files)]
            found[step] = short_hash([step, self.given_to(step), code, inputs])
        return found

    def is_current(self, step: str) -> bool:
        return all(has_stamp(path, self.fingerprints[step]) for path in writes(step, self.folder))

    def has_current(self, name: str) -> bool:
        """Whether one table, or the sheet, is up to date."""
        return has_stamp(result_path(self.folder, name), self.fingerprints[WRITER[name]])

    def deserves_sheet(self, sheets: str) -> bool:
        """By the setting `sheets`, and by the summary as it is on disk."""
        if sheets != "notable":
            return sheets == "all"
        stamp = read_stamp(result_path(self.folder, "summary"))
        return stamp is not None and stamp.notable
