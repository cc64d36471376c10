"""What gathering does beyond copying rows: one reference band, and room for the user's columns."""

import numpy as np
import pandas as pd
import pytest
from astropy.table import Table as AstropyTable
from made_stars import from_the_ground

import blazhko
from blazhko.simulation.pulsator import Pulsator
from blazhko.stages.catalog import gather, pending
from blazhko.star import Star
from blazhko.storage.tables import read_table
from blazhko.storage.twins import write_catalog, write_twins

LOOKS = {"I": (0.2, 0.0), "V": (0.32, 0.6)}


def summary(folder, name, config=None, **counts):
    parts, labels = [], []
    for seed, (band, count) in enumerate(counts.items()):
        size, level = LOOKS.get(band, LOOKS["I"])
        time, mag, errors = from_the_ground(Pulsator(1.8, size), seed, count)
        parts.append([time, mag + level, errors])
        labels += [band] * count
    band = None if "unknown" in counts else labels
    blazhko.analyze(*np.hstack(parts), band=band, f0=1.8, name=name, config=config).save(folder / name)
    return read_table(folder / name / "summary.parquet")


@pytest.fixture(scope="module")
def summaries(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stars")
    stars = {"a": {"I": 300, "V": 60}, "b": {"I": 70, "V": 120}, "c": {"V": 100}, "d": {"unknown": 100}}
    return {name: summary(folder, name, **counts) for name, counts in stars.items()}


def catalog_of(summaries, names, **own):
    rows = [summaries.get(name) or pending(Star(name), "not yet") for name in names]
    return gather(rows, [Star(name, own_columns=own) for name in names], {})


def test_one_band_holds_for_the_whole_survey(summaries):
    catalog = catalog_of(summaries, "abcde").to_pandas().set_index("star")
    assert [summaries[name]["band"][0] for name in "abcd"] == ["I", "V", "V", None]
    assert catalog.band.fillna("").tolist() == ["I", "I", "I", "", ""]
    assert catalog.mean_amplitude[["a", "b", "d"]].tolist() == pytest.approx([0.2] * 3, abs=0.025)
    assert catalog.mean_amplitude_V[:3].tolist() == pytest.approx([0.32] * 3, abs=0.035)
    assert catalog.colour_V_I[:2].tolist() == pytest.approx([0.59] * 2, abs=0.03)
    pd.testing.assert_series_equal(catalog.phi31[:3], catalog.phi31_I[:3], check_names=False)
    lacking = catalog.loc["c"]
    assert lacking[["mean_mag", "phi31", "colour_V_I"]].isna().all() and "band I" in lacking.shape_reason
    assert catalog.feh_relation[:3].str[-2].tolist() == ["I", "I", "V"]


def test_more_stars_may_change_the_reference_band_and_their_order_may_not(summaries):
    assert list(catalog_of(summaries, "bc")["band"]) == ["V", "V"]
    one, other = (catalog_of(summaries, names).to_pandas() for names in ("abc", "cba"))
    pd.testing.assert_frame_equal(one, other[::-1].reset_index(drop=True))


def test_a_single_band_gets_no_columns_of_its_own(summaries):
    assert "mean_mag_V" not in catalog_of(summaries, "cd").columns


def test_a_users_column_keeps_a_name_that_a_result_has_since_taken(summaries, tmp_path):
    own = {"feh_phot": "-1.50", "Rise_Time": "x", "mean_mag_V": "007", "r41_err": "?", "phi31": "1"}
    plain, catalog = catalog_of(summaries, "ab"), catalog_of(summaries, "ab", **own)
    write_catalog(catalog, tmp_path / "catalog.parquet")
    write_twins(catalog, tmp_path / "catalog.parquet")
    assert read_table(tmp_path / "catalog.parquet").layout == catalog.layout
    for table in (
        pd.read_parquet(tmp_path / "catalog.parquet"),
        pd.read_csv(tmp_path / "catalog.csv", dtype=dict.fromkeys([*own, "listed_phi31"], str)),
        AstropyTable.read(tmp_path / "catalog.fits", character_as_bytes=False),
    ):
        assert [table[name][0] for name in [*own][:-1]] == [*own.values()][:-1]
        assert table["listed_phi31"][0] == "1"
        for name in ("feh_phot", "feh_phot_err", "rise_time", "mean_mag_V", "r41", "r41_err"):
            assert table[f"computed_{name}"][0] == pytest.approx(plain[name][0])


def test_the_reference_band_can_be_set(tmp_path):
    config = {"read": {"reference_band": "v"}}
    stars = {"a": {"I": 300, "V": 60}, "b": {"I": 100}}
    summaries = {name: summary(tmp_path, name, config, **counts) for name, counts in stars.items()}
    catalog = catalog_of(summaries, "ab")
    assert list(catalog["band"]) == ["V", "V"] and summaries["a"]["band"][0] == "V"
    assert (
        catalog["mean_amplitude"][0] == summaries["a"]["mean_amplitude"][0] == pytest.approx(0.32, abs=0.03)
    )
    assert np.isnan(catalog["mean_amplitude"][1]) and np.isfinite(catalog["mean_amplitude_I"][1])
