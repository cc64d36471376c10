"""Gaia: epoch photometry, with a row for each band or each transit, and the alerts."""

import numpy as np

from blazhko.reading.cleaning.magnitudes import MAG_PER_RELATIVE_FLUX
from blazhko.reading.formats.surveys.layout import Layout, last_column, rows_marked, values_of
from blazhko.reading.raw_table import RawTable
from blazhko.settings.read import ReadSettings

TIME_ZERO = 2455197.5
# How the archive starts the names of each band's columns in a row for each transit, and its time.
_BANDS = {"G": ("gtransit", "gtransittime"), "BP": ("bp", "bpobstime"), "RP": ("rp", "rpobstime")}


def layout(table: RawTable, settings: ReadSettings) -> Layout | None:
    if table.has("jd", "averagemag"):
        title = table.keywords.get("TITLE")
        table = table.stating(band="G", target=f"alert {title}" if title else table.header.target)
        return Layout(table, table.find("jd"), table.find("averagemag"))
    if table.has("gtransittime", "gtransitmag") or table.has("timeg", "gmag", "fg"):
        if settings.time_column or settings.mag_column or settings.flux_column:
            time = table.find("gtransittime", "timeg")
            return Layout(table.stating(time_zero=TIME_ZERO, barycentric=True), time, None)
        table = _row_for_each_band(table)
    if not table.has("band", "time", "mag") or table.find("transitid", "rejectedbyvariability") is None:
        return None
    ratio = values_of(table, "fluxovererror")
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.where(ratio > 0, ratio, values_of(table, "flux") / values_of(table, "fluxerror"))
        error = MAG_PER_RELATIVE_FLUX / ratio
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


def _band_block(table: RawTable, band: str) -> list[np.ndarray]:
    """The transits that measured this band. Each column has the archive's name or VizieR's."""
    (start, time), letters = _BANDS[band], band.lower()
    is_rejected = rows_marked(table, (f"variabilityflag{letters}reject", f"{letters}rvflag"))
    if band == "G":
        is_rejected = is_rejected | rows_marked(table, ("rejectedbyphotometry",))
    block = (
        values_of(table, time, f"time{letters}"),
        values_of(table, f"{start}mag", f"{letters}mag"),
        values_of(table, f"{start}flux", f"f{letters}"),
        values_of(table, f"{start}fluxerror", f"ef{letters}"),
        values_of(table, f"{start}fluxovererror"),
        is_rejected,
        np.full(table.n_rows, band),
    )
    return [values[np.isfinite(block[0])] for values in block]


def _row_for_each_band(table: RawTable) -> RawTable:
    blocks = [_band_block(table, band) for band in _BANDS]
    columns = [np.concatenate(values) for values in zip(*blocks, strict=True)]
    names = ["time", "mag", "flux", "flux_error", "flux_over_error", "rejected_by_variability", "band"]
    return table.with_columns(names, columns)
