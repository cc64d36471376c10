"""Gather the stars' rows into the catalog."""

from collections.abc import Iterable
from typing import Any

from blazhko.star import Star
from blazhko.storage.tables import Table


def gather(summaries: Iterable[Table]) -> Table:
    """The metadata has each distinct set of settings once."""
    settings: list[dict[str, Any]] = []
    rows, used, checksums = [], {}, {}
    for summary in summaries:
        rows.append(row := summary.rows()[0])
        if "settings" in summary.meta:
            if summary.meta["settings"] not in settings:
                settings.append(summary.meta["settings"])
            used[row["star"]] = settings.index(summary.meta["settings"])
            checksums[row["star"]] = summary.meta["inputs"]
    return Table.from_rows("catalog", rows, {"settings": settings, "settings_of": used, "inputs": checksums})


def pending(star: Star) -> Table:
    reason = "not analysed yet with these settings; its job has failed or has still to run"
    return Table.from_rows(
        "summary", [{"star": star.name, "source": star.source, "status": "pending", "reason": reason}]
    )
