"""Gather the stars' rows into the catalog, with what the user has typed about them."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain

from blazhko.analysis.bands import fullest_band
from blazhko.reading.joining.bands import spelled_as_in
from blazhko.report.marks import Marks, mark_columns
from blazhko.stages.band_columns import band_columns, band_meta
from blazhko.star import Star
from blazhko.storage.layout import is_reserved, moved_results
from blazhko.storage.schemas import SUMMARY
from blazhko.storage.tables import Table


def gather(summaries: Iterable[Table], stars: Sequence[Star], marks: Marks) -> Table:
    """A summary for each star. The metadata has each distinct set of settings once."""
    places: dict[str, int] = {}
    rows, band_rows, used, checksums = [], [], {}, {}
    for summary in summaries:
        # `rows` goes through Arrow, which for thousands of single rows would take most of the job's time.
        rows.append(row := {name: summary[name][0] for name in SUMMARY})
        band_rows.append(summary.meta.get("band_rows", []))
        if "settings" in summary.meta:
            settings = json.dumps(summary.meta["settings"], sort_keys=True)
            used[row["star"]] = places.setdefault(settings, len(places))
            checksums[row["star"]] = summary.meta["inputs"]
    variants, own_names = list(map(json.loads, places)), _own_names(stars)
    counts = Counter[str]()
    for band in chain.from_iterable(band_rows):
        counts[band["band"]] += band["n_points"]
    asked_for = Counter(variants[place].get("read", {}).get("reference_band") for place in used.values())
    reference = _reference_band(
        counts, {str(band): count for band, count in asked_for.items() if band is not None}
    )
    meta = {"settings": variants, "settings_of": used, "inputs": checksums, **band_meta(counts, reference)}
    meta["own_columns"] = list(own_names.values())
    moved = moved_results("catalog", meta)
    for place, (row, bands, star) in enumerate(zip(rows, band_rows, stars, strict=True)):
        row |= {"ra": star.ra, "dec": star.dec, **mark_columns(marks, row)}
        # Where a star's band is not known, its values stay, beside an empty `band`.
        row |= band_columns(bands, reference, meta) if bands else {}
        own = {own_names[column]: cell or None for column, cell in star.own_columns.items()}
        rows[place] = {moved.get(name, name): value for name, value in row.items()} | own
    return Table.from_rows("catalog", rows, meta)


def _reference_band(counts: dict[str, int], asked_for: dict[str, int]) -> str | None:
    """It is chosen here, not star by star, so that a new star can change it and no other has to rerun."""
    if not (counts and asked_for):
        return fullest_band(counts) if counts else None
    wanted = fullest_band(asked_for)
    return spelled_as_in(list(counts), wanted) or wanted


def pending(star: Star, reason: str) -> Table:
    return Table.from_rows(
        "summary", [{"star": star.name, "source": star.source, "status": "pending", "reason": reason}]
    )


def _own_names(stars: Sequence[Star]) -> dict[str, str]:
    """The catalog's name for each of the user's columns. None may pass for an older result."""
    names, taken = {}, set()
    for column in dict.fromkeys(column for star in stars for column in star.own_columns):
        name = column
        while is_reserved(name) or name.casefold() in taken:
            name = f"listed_{name}"
        taken.add(name.casefold())
        names[column] = name
    return names
