"""One star with its settings, and what its results must record to be up to date."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from blazhko.archive.manifest import read_manifest
from blazhko.errors import InputError
from blazhko.settings import Settings, build
from blazhko.sources import SIMULATED, archive_target, expand
from blazhko.stages.graph import stages_for
from blazhko.star import Star
from blazhko.storage.stamps import Stamp, has_stamp, read_stamp
from blazhko.survey.freshness.checksums import content_hash, short_hash, text_hash
from blazhko.survey.freshness.code_hash import code_hash
from blazhko.survey.freshness.table_index import index_of, read_index
from blazhko.survey.inputs.requests import request_path
from blazhko.survey.paths import result_path
from blazhko.survey.steps import BEFORE_SUMMARY, FIRST_STEP, SHEET, STEPS, SUMMARY_STEP, WRITER

# Code that shapes a step's results although the step's own module does not import it.
_HELPERS = {FIRST_STEP: ["stages.source"], SUMMARY_STEP: ["survey.freshness.notable"]}


class Source:
    """All that the first step reads, as it was when first asked for. Stars of one table share it."""

    def __init__(self, pattern: str, manifest: str | None) -> None:
        self.files = [] if manifest or pattern.startswith(SIMULATED) else expand(pattern)
        if manifest:
            self.files = [Path(manifest)]
            with suppress(OSError, InputError):
                self.files += read_manifest(Path(manifest))

    @cached_property
    def hash(self) -> str:
        return content_hash(self.files)


source_of = cache(Source)


def forget_sources() -> None:
    source_of.cache_clear()
    read_index.cache_clear()


@dataclass(frozen=True)
class Task:
    """`tables` and `sheets` are as the settings. The `forced` steps run even if they are up to date.

    `planned_hash` is that of its files when the run was planned, for jobs that may see them otherwise.
    `curve_hash` is that of its own points in a long table, for the job that has just read them.
    """

    star: Star
    settings: Settings
    tables: str = "all"
    sheets: str = "all"
    forced: tuple[str, ...] = ()
    planned_hash: str | None = None
    curve_hash: str | None = None

    @cached_property
    def folder(self) -> str:
        return self.star.folder

    @cached_property
    def manifest(self) -> str | None:
        """Where an archive source's downloads are listed."""
        target = archive_target(self.star.source)
        return request_path(target, self.settings.download) if target else None

    @property
    def source(self) -> Source:
        return source_of(self.star.source, self.manifest)

    @property
    def is_in_a_table(self) -> bool:
        is_local = not (self.manifest or self.star.source.startswith(SIMULATED))
        return is_local and self.settings.read.star is not None

    def for_jobs(self) -> "Task":
        """Without what it has seen of its results. A download is only known once it is there."""
        return replace(self, planned_hash=None if self.manifest else self.source.hash)

    def given_to(self, step: str) -> tuple[Star, Settings]:
        """The star's fields and the settings that the step declares. It gets no others."""
        needs = STEPS[step]
        fields: dict[str, Any] = {"name": ""} | {name: getattr(self.star, name) for name in needs.star_fields}
        return Star(**fields), build({name: vars(getattr(self.settings, name)) for name in needs.sections})

    @cached_property
    def reading(self) -> str:
        """The first step's fingerprint by the bytes of the files."""
        return self._fingerprint(FIRST_STEP, [self.planned_hash or self.source.hash])

    @cached_property
    def fingerprints(self) -> dict[str, str]:
        """For each step, a hash of what it is given, of its code, and of all that its input was made from."""
        indexed = read_index(index_of(self.star.source)).get(self.folder, []) if self.is_in_a_table else []
        points = self.curve_hash or (indexed[1] if indexed[:1] == [self.reading] else None)
        found = {FIRST_STEP: self._fingerprint(FIRST_STEP, [points]) if points else self.reading}
        for step in list(STEPS)[1:]:
            found[step] = self._fingerprint(step, [found[WRITER[name]] for name in STEPS[step].reads])
        return found

    def _fingerprint(self, step: str, inputs: list[str]) -> str:
        given = [repr(getattr(self.star, name)) for name in STEPS[step].star_fields]
        given += [_section_hash(getattr(self.settings, name)) for name in STEPS[step].sections]
        return text_hash(" ".join([step, _code_of(step), *given, *inputs]))

    @cached_property
    def summary(self) -> Stamp | None:
        """The stamp of its summary, if that was up to date when first asked for."""
        stamp = read_stamp(result_path(self.folder, "summary"))
        return stamp if stamp and stamp.fingerprint == self.fingerprints[SUMMARY_STEP] else None

    def has_current(self, name: str) -> bool:
        """Whether one table, or the sheet, is up to date."""
        return has_stamp(result_path(self.folder, name), self.fingerprints[WRITER[name]])

    def is_among(self, choice: str) -> bool:
        """By a value of `tables` or `sheets`, and by the summary as it is on disk."""
        return choice == "all" or (choice == "notable" and bool(self.summary and self.summary.notable))

    def is_due(self, step: str) -> bool:
        """Whether the step's results are needed, and forced or out of date."""
        if step == SUMMARY_STEP:
            return step in self.forced or self.summary is None
        if step in BEFORE_SUMMARY:
            is_needed = self.is_among(self.tables) or self.is_due(SUMMARY_STEP)
        else:
            is_needed = self.is_among(self.sheets) if step == SHEET else step in stages_for(self.settings)
        return is_needed and (step in self.forced or not all(map(self.has_current, STEPS[step].writes)))


@cache
def _code_of(step: str) -> str:
    return code_hash(f"stages.{step}", "stages.runner", *_HELPERS.get(step, []))


_SECTIONS: dict[int, tuple[Any, str]] = {}


def _section_hash(section: Any) -> str:
    """Nearly all stars share their sections, which are hashed once. They hold lists, so go by identity."""
    if id(section) not in _SECTIONS:
        _SECTIONS[id(section)] = section, short_hash(vars(section))
    return _SECTIONS[id(section)][1]
