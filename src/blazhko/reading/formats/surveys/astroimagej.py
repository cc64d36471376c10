"""AstroImageJ: the flux of each target, T1, T2 and so on, over that of the comparison stars."""

import re

from blazhko.reading.formats.surveys.layout import Layout, best_time
from blazhko.reading.raw_table import RawTable, key_of
from blazhko.settings.read import ReadSettings

_TARGET = re.compile(r"relflux(t\d+)")


def layout(table: RawTable, settings: ReadSettings) -> Layout | None:
    targets = {match[1]: name for name in table.names if (match := _TARGET.fullmatch(key_of(name)))}
    if not targets:
        return None
    given = _TARGET.fullmatch(key_of(str(settings.flux_column)))
    target = given[1] if given else next(iter(targets))
    if len(targets) > 1 and not (settings.flux_column or settings.mag_column):
        table = table.noted(f"It has {len(targets)} targets; read.flux_column chooses another.")
    time = best_time(table, ("bjdtdb", "hjdutc"), ("jdutc", "jd2400000"))
    value, error = table.find(f"relflux{target}"), table.find(f"relfluxerr{target}")
    return Layout(table, time, value, error, table.find("filter"), is_flux=True)
