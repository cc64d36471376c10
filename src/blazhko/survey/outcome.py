"""What a run says and tidies at its end."""

import csv
from collections import Counter
from pathlib import Path

from blazhko.archive.manifest import expire_if_empty
from blazhko.survey.stars import Survey, table_path

CATALOG = Path("results/catalog.parquet")


def finish(survey: Survey, succeeded: bool, started: float) -> str:
    for folder, settings in survey.settings.items():
        if settings.download.retry_empty and (manifest := survey.manifest(folder)):
            expire_if_empty(Path(manifest))
    if not succeeded:
        done = sum(Path(table_path(folder, "summary")).exists() for folder in survey.stars)
        return (
            f"{done} of {len(survey.stars)} stars have results. The logs named above say what failed, "
            "and the next run tries it again. `blazhko run partial_catalog` catalogs what is done."
        )
    twin = CATALOG.with_suffix(".csv")
    return f"{count_rows(twin)} See {CATALOG}." if twin.exists() and twin.stat().st_mtime >= started else ""


def count_rows(catalog_csv: Path) -> str:
    with catalog_csv.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    statuses = Counter(row["status"] for row in rows)
    verdicts = Counter(row["modulation"] for row in rows if row["status"] == "ok")
    ok = f"{statuses.pop('ok', 0)} ok" + (f" ({_listed(verdicts)})" if verdicts else "")
    return f"{len(rows)} stars: {ok}" + (f", {_listed(statuses)}." if statuses else ".")


def _listed(counts: Counter[str]) -> str:
    return ", ".join(f"{count} {word}" for word, count in sorted(counts.items()))
