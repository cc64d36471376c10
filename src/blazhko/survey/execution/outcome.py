"""What a run says at its end."""

import csv
from collections import Counter, defaultdict
from collections.abc import Collection
from itertools import chain, zip_longest
from pathlib import Path

from blazhko.errors import InputError
from blazhko.storage.stamps import has_stamp
from blazhko.survey.execution.progress import Failure
from blazhko.survey.paths import CATALOG, CATALOG_CSV, REPORT
from blazhko.survey.stars import Survey

MAX_LISTED = 10
MANY_EXPORTS = 5


def describe_success(survey: Survey, rules: Collection[str]) -> list[str]:
    """`rules` are those that have run, or whose results the targets need."""
    lines = _catalog_and_report(survey) if "catalog" in rules else []
    if any(rule.startswith("paper") for rule in rules):
        lines.append(f"Figures: {Path('results/paper').absolute()}")
    return lines


def describe_failure(survey: Survey | None, failures: list[Failure], rules: Collection[str]) -> list[str]:
    """Also writes what can be saved. `survey` is None for a run that is not about its stars."""
    if survey is None:
        return _listed([_cause(each.subject, each) for each in failures], "logs/")
    unfinished, causes = survey.unfinished(), []
    for each in failures:
        if each.folders:
            more = f" and {len(each.folders) - 1} more" * (len(each.folders) > 1)
            causes.append(_cause(survey.tasks[each.folders[0]].star.name + more, each))
        # The catalog's job refuses the stars that are named already.
        elif not (each.subject == "catalog" and causes):
            causes.append(_cause(each.subject, each))
    lines = [f"{len(survey.tasks) - len(unfinished)} of {len(survey.tasks)} stars have results."]
    lines += _listed(causes, "logs/")
    crashes = {folder: each for each in failures for folder in each.folders}
    # If no star ran, the fault is the machine's, and an earlier catalog is worth more than an empty one.
    if (
        "catalog" in rules
        and crashes
        and set(unfinished) <= crashes.keys()
        and len(unfinished) < len(survey.tasks)
    ):
        reasons = {folder: _cause("", crashes[folder]).strip() for folder in unfinished}
        return lines + _salvage(survey, reasons, "html_report" in rules)
    lines.append("The next run does what is missing. `blazhko run partial_catalog` catalogs what is done.")
    if Path(CATALOG).exists() and not has_stamp(CATALOG, survey.catalog_fingerprint()):
        lines.append(_outdated(CATALOG))
    return lines


def _cause(name: str, failure: Failure) -> str:
    return f"{name} failed: {failure.cause} (see {failure.log})"


def _salvage(survey: Survey, reasons: dict[str, str], with_report: bool) -> list[str]:
    """The catalog and the report, with `pending` stars. As jobs, they would pass for complete."""
    # Every start of the workflow imports this module, and few need these.
    from blazhko.survey.execution.gathering import gather_catalog, gather_report

    try:
        gather_catalog(survey, Path(CATALOG), reasons)
        if with_report:
            gather_report(survey, Path(REPORT), is_final=False)
    except (OSError, InputError) as error:
        # A full disk, say, which may be what the stars failed on.
        return [f"The catalog or the report could not be written: {error}"]
    lines = ["The next run tries again. Until then, a star without results is `pending`."]
    lines.append(f"Catalog: {Path(CATALOG_CSV).absolute()}")
    if Path(REPORT).exists():
        lines.append(f"Report:  {Path(REPORT).absolute()}" if with_report else _outdated(REPORT))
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
