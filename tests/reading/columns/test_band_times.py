"""Bands that stand side by side, each with its own times."""

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from small_curve import ERR, JD, MAG, check, csv

import blazhko
from blazhko.reading.contents import contents_of
from blazhko.settings.read import ReadSettings


@pytest.mark.parametrize(
    ("blue", "visual"), [("HJD_B", "HJD_V"), ("HJDB", "HJDV"), ("HJD(B)", "HJD(V)"), ("HJD", "V_HJD")]
)
def test_a_band_takes_its_own_times(read, blue, visual):
    content = csv(**{blue: JD, "Bmag": MAG + 1, visual: JD + 0.125, "Vmag": MAG, "e_Vmag": ERR})
    check(read(content, band="V"), JD + 0.125, MAG, ERR)
    both = read(content, band="all")
    assert both.time[both.band == "B"] == pytest.approx(JD, abs=1e-8)
    assert both.time[both.band == "V"] == pytest.approx(JD + 0.125, abs=1e-8)


@pytest.mark.parametrize(
    "columns_of",
    [
        lambda band, arrays: {band: arrays},
        lambda band, arrays: {f"lc_{band}": arrays},
        lambda band, arrays: {f"{title}_{band}": cells for title, cells in arrays.items()},
        lambda band, arrays: {f"{band}_{title}": cells for title, cells in arrays.items()},
    ],
    ids=["struct", "named struct", "suffix", "prefix"],
)
def test_arrays_for_each_band(tmp_path, columns_of):
    def arrays(band, part):
        return columns_of(
            band, {"jd": JD[part].tolist(), "mag": MAG[part].tolist(), "magerr": ERR[part].tolist()}
        )

    rows = [
        {"id": 1, **arrays("g", slice(100)), **arrays("r", slice(100, 250))},
        {"id": 2, **arrays("r", slice(250, 300))},
    ]
    pq.write_table(pa.Table.from_pylist(rows), path := tmp_path / "all")
    found = contents_of(path, ReadSettings())
    assert (found.stars, found.bands) == (["1", "2"], {"g", "r"})
    both = blazhko.read(path, star=1, band="all")
    check(both, JD[:250], MAG[:250], ERR[:250])
    assert both.band.tolist() == ["g"] * 100 + ["r"] * 150
    check(blazhko.read(path, star=2), JD[250:], MAG[250:], ERR[250:])
