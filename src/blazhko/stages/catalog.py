"""Gather the stars' rows into the catalog."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from blazhko.star import Star
from blazhko.storage.csv_export import write_csv
from blazhko.storage.schemas import COLUMNS
from blazhko.storage.tables import Table, write_table


def write_catalog(summaries: Iterable[Table], path: Path) -> None:
    """Parquet at `path`, and its CSV twin. The metadata has each distinct set of settings once."""
    settings: list[dict[str, Any]] = []
    rows, used, checksums = [], {}, {}
    for summary in summaries:
        rows.append(row := summary.rows()[0])
        if "settings" in summary.meta:
            if summary.meta["settings"] not in settings:
                settings.append(summary.meta["settings"])
            used[row["star"]] = settings.index(summary.meta["settings"])
            checksums[row["star"]] = summary.meta["inputs"]
    catalog = Table.from_rows(
        "catalog", rows, {"settings": settings, "settings_of": used, "inputs": checksums}
    )
    write_csv(rows, list(COLUMNS["catalog"]), path.with_suffix(".csv"))
    write_table(catalog, path)


def pending(star: Star) -> Table:
    reason = "not analysed yet with these settings; its job has failed or has still to run"
    return Table.from_rows(
        "summary", [{"star": star.name, "source": star.source, "status": "pending", "reason": reason}]
    )
