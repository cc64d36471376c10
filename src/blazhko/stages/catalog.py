"""Gather the stars' rows into the catalog, with what the user has typed about them."""

import json
from collections.abc import Iterable, Sequence

from blazhko.report.marks import Marks, mark_columns
from blazhko.star import Star
from blazhko.storage.schemas import COLUMNS
from blazhko.storage.tables import Table


def gather(summaries: Iterable[Table], stars: Sequence[Star], marks: Marks) -> Table:
    """A summary for each star. The metadata has each distinct set of settings once."""
    places: dict[str, int] = {}
    rows, used, checksums = [], {}, {}
    own_names = _own_names(stars)
    for summary, star in zip(summaries, stars, strict=True):
        # `rows` goes through Arrow, which for thousands of single rows would take most of the job's time.
        row = {name: values[0] for name, values in summary.columns.items()}
        own = {own_names[column]: cell or None for column, cell in star.own_columns.items()}
        rows.append({**row, "ra": star.ra, "dec": star.dec, **mark_columns(marks, row), **own})
        if "settings" in summary.meta:
            settings = json.dumps(summary.meta["settings"], sort_keys=True)
            used[row["star"]] = places.setdefault(settings, len(places))
            checksums[row["star"]] = summary.meta["inputs"]
    meta = {"settings": list(map(json.loads, places)), "settings_of": used, "inputs": checksums}
    return Table.from_rows("catalog", rows, meta | {"own_columns": list(own_names.values())})


def pending(star: Star, reason: str) -> Table:
    return Table.from_rows(
        "summary", [{"star": star.name, "source": star.source, "status": "pending", "reason": reason}]
    )


def _own_names(stars: Sequence[Star]) -> dict[str, str]:
    """The catalog's name for each of the user's columns. None may pass for a result."""
    names, taken = {}, set(COLUMNS["catalog"])
    for column in dict.fromkeys(column for star in stars for column in star.own_columns):
        name = column
        while name.casefold() in taken:
            name = f"listed_{name}"
        taken.add(name.casefold())
        names[column] = name
    return names
