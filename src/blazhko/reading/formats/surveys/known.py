"""Tell which survey or program a table is from."""

from dataclasses import replace

from blazhko.reading.formats.surveys.aavso import layout as aavso
from blazhko.reading.formats.surveys.asas3 import layout as asas3
from blazhko.reading.formats.surveys.asas_sn import layout as asas_sn
from blazhko.reading.formats.surveys.astroimagej import layout as astroimagej
from blazhko.reading.formats.surveys.atlas import layout as atlas
from blazhko.reading.formats.surveys.brokers import layout as brokers
from blazhko.reading.formats.surveys.catalina import layout as catalina
from blazhko.reading.formats.surveys.gaia import layout as gaia
from blazhko.reading.formats.surveys.layout import Layout
from blazhko.reading.formats.surveys.muniwin import layout as muniwin
from blazhko.reading.formats.surveys.ogle import layout as ogle
from blazhko.reading.formats.surveys.ptf import layout as ptf
from blazhko.reading.formats.surveys.rubin import layout as rubin
from blazhko.reading.formats.surveys.superwasp import layout as superwasp
from blazhko.reading.formats.surveys.ztf import layout as ztf
from blazhko.reading.raw_table import RawTable
from blazhko.settings.read import ReadSettings

# Each gives the layout of a table of its own survey, and None for any other.
_SURVEYS = {
    "ZTF alert": brokers,
    "AAVSO": aavso,
    "ASAS-3": asas3,
    "ASAS-SN": asas_sn,
    "ATLAS": atlas,
    "Catalina": catalina,
    "Gaia": gaia,
    "PTF": ptf,
    "Rubin": rubin,
    "SuperWASP": superwasp,
    "ZTF": ztf,
    "AstroImageJ": astroimagej,
    "Muniwin": muniwin,
    "OGLE": ogle,
}


def recognise(table: RawTable, settings: ReadSettings) -> Layout | None:
    for name, survey in _SURVEYS.items():
        if found := survey(table, settings):
            return replace(found, table=found.table.stating(survey=name))
    return None
