"""What a run says and tidies at its end."""

import csv
import shutil
from collections import Counter
from dataclasses import replace
from pathlib import Path

from blazhko.archive.manifest import expire_if_empty
from blazhko.storage.stamps import has_stamp
from blazhko.survey.paths import CATALOG, CATALOG_CSV, PACKS
from blazhko.survey.stars import Survey


def finish(survey: Survey, succeeded: bool, started: float) -> str:
    message = _success(started) if succeeded else _failure(survey)
    for task in survey.tasks.values():
        if task.manifest and task.settings.download.retry_empty:
            expire_if_empty(Path(task.manifest))
    return message


def _success(started: float) -> str:
    twin = Path(CATALOG_CSV)
    if not twin.exists() or twin.stat().st_mtime < started:
        return ""
    # This run has held the lock on the catalog, so no other has packs under way.
    shutil.rmtree(PACKS, ignore_errors=True)
    return f"{count_rows(twin)} See {CATALOG}."


def _failure(survey: Survey) -> str:
    # Downloads have arrived since the plan was made, so each task looks at its files anew.
    survey.tasks = {folder: replace(task) for folder, task in survey.tasks.items()}
    done = sum(task.has_current("summary") for task in survey.tasks.values())
    message = (
        f"{done} of {len(survey.tasks)} stars have results. The logs named above say what failed, "
        "and the next run tries it again. `blazhko run partial_catalog` catalogs what is done."
    )
    if Path(CATALOG).exists() and not has_stamp(CATALOG, survey.catalog_fingerprint()):
        message += f" {CATALOG} is from an earlier run, and out of date."
    return message


def count_rows(catalog_csv: Path) -> str:
    with catalog_csv.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    statuses = Counter(row["status"] for row in rows)
    verdicts = Counter(row["modulation"] for row in rows if row["status"] == "ok")
    ok = f"{statuses.pop('ok', 0)} ok" + (f" ({_listed(verdicts)})" if verdicts else "")
    return f"{len(rows)} stars: {ok}" + (f", {_listed(statuses)}." if statuses else ".")


def _listed(counts: Counter[str]) -> str:
    return ", ".join(f"{count} {word}" for word, count in sorted(counts.items()))
