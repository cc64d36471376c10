import numpy as np
import pandas as pd
import pytest
from astropy.io import fits
from astropy.table import Table as AstropyTable
from made_up_survey import catalog_of, made_up_rows

from blazhko.star import Star
from blazhko.storage.tables import read_table
from blazhko.storage.twins import write_catalog, write_twins

ROWS = made_up_rows(8)[5:]
ROWS[0]["looks_like"] = "a δ Scuti star"
OWN = [
    {"listed_as": "=1+1", "id": "007", "[Fe/H]": "-1.5", "Status": "new", "Fe H": ""},
    {"listed_as": "δ Sct, or not", "id": "1e5", "[Fe/H]": "", "Status": "", "Fe H": ""},
    {"listed_as": "", "id": "12345678901234567890", "[Fe/H]": "-0.25", "Status": "", "Fe H": ""},
]
MARKS = {"RR 6": {"mark": "doubtful", "note": "-see", "verdict": "RRab blazhko", "period": ""}}


@pytest.fixture(scope="module")
def parquet(tmp_path_factory):
    """An unresolved star with a position, a marked Blazhko star, and a failed star."""
    positions = [{"ra": 291.366, "dec": -42.784}, {}, {}]
    stars = [
        Star(row["star"], own_columns=own, **position)
        for row, own, position in zip(ROWS, OWN, positions, strict=True)
    ]
    catalog, path = catalog_of(ROWS, MARKS, stars), tmp_path_factory.mktemp("twins") / "catalog.parquet"
    write_twins(catalog, path)
    write_catalog(catalog, path)
    return path


def values(column):
    return [None if np.ma.is_masked(value) or value != value else value for value in column]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("suffix", [".parquet", ".csv", ".fits"])
def test_astropy_reads_every_twin_and_a_failed_star_has_no_values(parquet, suffix):
    table = AstropyTable.read(parquet.with_suffix(suffix))
    for name in ("star", "status", "modulation", "period", "am_depth", "n_points"):
        assert values(table[name]) == [row.get(name) for row in ROWS]
    assert values(table["period_doubling"])[2] is None
    assert values(table["dec"]) == [-42.784, None, None]
    assert values(table["mark"]) == [None, "doubtful", None]
    assert values(table["listed_Status"]) == ["new", None, None]
    assert values(table["time_system"]) == [None] * 3
    if suffix != ".csv":
        assert (table["period"].unit, table["f0"].unit, table["ra"].unit) == ("d", "1/d", "deg")
        assert table["period"].description == "Pulsation period."
        assert values(table["id"]) == [own["id"] for own in OWN]
        assert values(table["period_doubling"]) == [False, False, None]


def test_the_parquet_file_keeps_its_nulls_and_the_text_as_typed(parquet):
    frame = pd.read_parquet(parquet)
    assert frame.modulation.isna().tolist() == [False, False, True]
    assert frame.listed_as.fillna("").tolist() == [own["listed_as"] for own in OWN]
    assert read_table(parquet).to_pandas().equals(frame)


def test_a_spreadsheet_runs_no_text_and_still_sees_negative_numbers(parquet):
    frame = pd.read_csv(parquet.with_suffix(".csv"), dtype=str)
    assert (frame.listed_as[0], frame.mark_note[1], frame["[Fe/H]"][0]) == ("'=1+1", "'-see", "-1.5")


@pytest.mark.filterwarnings("error")
def test_the_fits_file_keeps_to_the_standard(parquet):
    with fits.open(parquet.with_suffix(".fits")) as file:
        file.verify("exception")
        data, header = file["CATALOG"].data, file["CATALOG"].header
        assert data.names[-5:] == ["listed_as", "id", "Fe_H", "listed_Status", "Fe_H_2"]
        assert "[Fe/H]" in header[f"TCOMM{data.names.index('Fe_H') + 1}"]
        assert header[f"TUCD{data.names.index('ra') + 1}"] == "pos.eq.ra;meta.main"
        assert data["listed_as"][1] == r"\u03b4 Sct, or not"
        assert data["looks_like"][0] == "a delta Scuti star"
        assert not any("\\" in header[f"TCOMM{number + 1}"] for number in range(len(data.names)))
