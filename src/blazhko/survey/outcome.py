"""What a run says and tidies at its end."""

import csv
import shutil
from collections import Counter, defaultdict
from collections.abc import Collection
from itertools import chain, zip_longest
from pathlib import Path

from blazhko.archive.manifest import expire_if_empty
from blazhko.storage.stamps import has_stamp
from blazhko.survey.paths import CATALOG, CATALOG_CSV, PACKS, REPORT
from blazhko.survey.progress import Failure
from blazhko.survey.stars import Survey

MAX_LISTED = 10
MANY_EXPORTS = 5


def tidy(survey: Survey, made_catalog: bool) -> None:
    if made_catalog:
        # This run has held the lock on the catalog, so no other has packs under way.
        shutil.rmtree(PACKS, ignore_errors=True)
    for task in survey.tasks.values():
        if task.manifest and task.settings.download.retry_empty:
            expire_if_empty(Path(task.manifest))


def describe_success(survey: Survey, rules: Collection[str]) -> list[str]:
    """`rules` are those that the run's targets need."""
    lines = []
    if "catalog" in rules or "html_report" in rules:
        lines += _catalog_and_report(survey)
    if "paper" in rules:
        lines.append(f"Figures: {Path('results/paper').absolute()}")
    return lines


def describe_failure(
    survey: Survey | None, failures: list[Failure], salvaged: Collection[str] = ()
) -> list[str]:
    """`survey` is None for a run that is not about its stars. `salvaged` were written all the same."""
    causes = [f"{failure.name} failed: {failure.cause} (see {failure.log})" for failure in failures]
    if survey is None:
        return _listed(causes, "logs/")
    done = len(survey.tasks) - len(survey.unfinished())
    lines = [f"{done} of {len(survey.tasks)} stars have results.", *_listed(causes, "logs/")]
    if salvaged:
        lines.append("The next run tries again. Until then, a star without results is `pending`.")
        lines.append(f"Catalog: {Path(CATALOG_CSV).absolute()}")
        if Path(REPORT).exists():
            lines.append(f"Report:  {Path(REPORT).absolute()}" if REPORT in salvaged else _outdated(REPORT))
        return lines
    lines.append("The next run does what is missing. `blazhko run partial_catalog` catalogs what is done.")
    if Path(CATALOG).exists() and not has_stamp(CATALOG, survey.catalog_fingerprint()):
        lines.append(_outdated(CATALOG))
    return lines


def count_rows(catalog_csv: Path) -> str:
    return _counts(_rows(catalog_csv))


def _catalog_and_report(survey: Survey) -> list[str]:
    if not has_stamp(CATALOG, survey.catalog_fingerprint()):
        return [_outdated(CATALOG)] if Path(CATALOG).exists() else []
    rows = _rows(Path(CATALOG_CSV))
    lines = [_counts(rows), *_listed(_reasons(rows), "the catalog's column `reason`")]
    lines += [f"Marks:   {line}" for line in _marks(survey)]
    lines.append(f"Catalog: {Path(CATALOG_CSV).absolute()}")
    if Path(REPORT).exists():
        is_current = has_stamp(REPORT, survey.report_fingerprint())
        lines.append(f"Report:  {Path(REPORT).absolute()}" if is_current else _outdated(REPORT))
    return lines


def _marks(survey: Survey) -> list[str]:
    saved, lines = survey.saved_marks, []
    if saved.files:
        unlisted = sorted(survey.marks.keys() - {task.star.name for task in survey.tasks.values()})
        more = f" and {len(saved.files) - 1} more" if saved.files[1:] else ""
        lines.append(f"{len(survey.marks) - len(unlisted)} from {saved.files[0]}{more}")
        if unlisted:
            lines[0] += f", and {len(unlisted)} of stars that are not listed, such as {unlisted[0]}"
    if conflicts := saved.conflicts:
        lines.append(f"{len(conflicts)} in conflict, such as {conflicts[0]}; mark them again in the report.")
    if len(saved.spent) >= MANY_EXPORTS:
        needed = ", ".join(path.name for path in saved.files if path not in saved.spent)
        lines.append(f"All are in {needed}; the other {len(saved.spent)} exports may be deleted.")
    return lines + saved.warnings()


def _outdated(path: str) -> str:
    return f"{path} is from an earlier run, and out of date."


def _rows(catalog_csv: Path) -> list[dict[str, str]]:
    with catalog_csv.open(encoding="utf-8-sig", newline="") as file:
        wanted = ("star", "status", "reason", "modulation")
        return [{key: row[key] for key in wanted} for row in csv.DictReader(file)]


def _counts(rows: list[dict[str, str]]) -> str:
    statuses = Counter(row["status"] for row in rows)
    verdicts = Counter(row["modulation"] for row in rows if row["status"] == "ok")
    ok = f"{statuses.pop('ok', 0)} ok" + (f" ({_tally(verdicts)})" if verdicts else "")
    return f"{len(rows)} stars: {ok}" + (f", {_tally(statuses)}." if statuses else ".")


def _reasons(rows: list[dict[str, str]]) -> list[str]:
    """The statuses take turns, so that a rare one is not lost behind a common one."""
    by_status = defaultdict(list)
    for row in rows:
        if row["status"] != "ok":
            by_status[row["status"]].append(f"{row['star']}: {row['status']}: {row['reason']}")
    return [line for line in chain.from_iterable(zip_longest(*by_status.values())) if line]


def _listed(lines: list[str], whereabouts: str) -> list[str]:
    rest = [f"and {len(lines) - MAX_LISTED} more; see {whereabouts}"] if len(lines) > MAX_LISTED else []
    return [f"  {line}" for line in [*lines[:MAX_LISTED], *rest]]


def _tally(counts: Counter[str]) -> str:
    return ", ".join(f"{count} {word}" for word, count in sorted(counts.items()))
