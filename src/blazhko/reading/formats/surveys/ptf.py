"""The Palomar Transient Factory, from IRSA. Its other magnitudes are uncalibrated, or constants."""

from blazhko.reading.formats.surveys.layout import Layout, best_time, values_of
from blazhko.reading.raw_table import RawTable
from blazhko.settings.read import ReadSettings

_BANDS = {"1": "g", "2": "R"}


def layout(table: RawTable, settings: ReadSettings) -> Layout | None:
    if not table.has("obsmjd", "magautocorr"):
        return None
    return Layout(
        table,
        best_time(table, ("hmjd",), ("obsmjd",)),
        table.find("magautocorr"),
        table.find("magerrauto"),
        table.find("fid"),
        table.find("oid"),
        rejected={"goodflag 0": values_of(table, "goodflag") == 0},
        band_names=_BANDS,
    )
