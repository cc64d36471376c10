"""Gaia: epoch photometry, with a row for each band or each transit, and the alerts."""

from dataclasses import replace

import numpy as np

from blazhko.reading.cleaning import MAG_PER_RELATIVE_FLUX
from blazhko.reading.formats.surveys.layout import Layout, last_column, rows_marked, values_of
from blazhko.reading.raw_table import RawTable, from_arrays
from blazhko.settings.read import ReadSettings

TIME_ZERO = 2455197.5
# The columns of a row for each transit: how those of each band start, and its time.
_BANDS = {"G": ("gtransit", "gtransittime"), "BP": ("bp", "bpobstime"), "RP": ("rp", "rpobstime")}


def layout(table: RawTable, settings: ReadSettings) -> Layout | None:
    if table.has("jd", "averagemag"):
        title = table.keywords.get("TITLE")
        table = table.stating(band="G", target=f"alert {title}" if title else table.header.target)
        return Layout(table, table.find("jd"), table.find("averagemag"))
    if table.has("gtransittime", "gtransitmag"):
        if settings.time_column or settings.mag_column or settings.flux_column:
            return Layout(
                table.stating(time_zero=TIME_ZERO, barycentric=True), table.find("gtransittime"), None
            )
        table = _row_for_each_band(table)
    if not table.has("band", "time", "mag") or table.find("transitid", "rejectedbyvariability") is None:
        return None
    ratio = values_of(table, "fluxovererror")
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.where(ratio > 0, ratio, values_of(table, "flux") / values_of(table, "fluxerror"))
        error = np.broadcast_to(MAG_PER_RELATIVE_FLUX / ratio, values_of(table, "mag").shape)
    table = table.with_column("error of the flux in mag", error)
    return Layout(
        table.stating(time_zero=TIME_ZERO, barycentric=True),
        table.find("time"),
        table.find("mag"),
        last_column(table),
        table.find("band"),
        rejected={
            "Gaia's own rejection": rows_marked(table, ("rejectedbyphotometry",))
            | rows_marked(table, ("rejectedbyvariability",))
        },
    )


def _row_for_each_band(table: RawTable) -> RawTable:
    blocks = []
    for band, (start, time) in _BANDS.items():
        is_rejected = rows_marked(table, (f"variabilityflag{band.lower()}reject",))
        if band == "G":
            is_rejected = is_rejected | rows_marked(table, ("rejectedbyphotometry",))
        measured = [
            values_of(table, key) for key in (time, f"{start}mag", f"{start}flux", f"{start}fluxerror")
        ]
        ratio = values_of(table, f"{start}fluxovererror")
        block = np.broadcast_arrays(
            *measured, ratio, is_rejected, np.array(band), values_of(table, "gtransittime")
        )
        blocks.append([values[np.isfinite(block[0])] for values in block])
    columns = [np.concatenate(values) for values in zip(*blocks, strict=True)]
    names = ["time", "mag", "flux", "flux_error", "flux_over_error", "rejected_by_variability", "band"]
    return replace(
        from_arrays(names, lambda i, rows: columns[i][rows]), notes=table.notes, header=table.header
    )
