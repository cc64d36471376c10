import gzip
import resource

import numpy as np
import pandas as pd
import pytest
from astropy.io import fits
from astropy.table import Table
from hypothesis import given
from hypothesis import strategies as st
from mission_files import mission_fits
from numpy.testing import assert_allclose
from small_curve import ERR, FLUX, MAG, RELATIVE, TIME, check, table

import blazhko
from blazhko.reading.cleaning.quality import QUALITY_MASKS


@given(
    separator=st.sampled_from([",", ", ", ";", "\t", " ", "   ", "|"]),
    comma=st.booleans(),
    names=st.sampled_from(
        [("time", "mag", "mag_err"), ("HJD", "Magnitude", "Error"), ("Time (d)", "Mag [mag]", "e_Mag")]
    ),
    order=st.permutations(range(3)),
    quoted=st.booleans(),
    above=st.sampled_from(
        ["", "# made 2020-01-01, 3 columns\n", "Light curve of V783 Cyg\n\n", "Run 12 of 2019\n"]
    ),
    ending=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
    shuffled=st.booleans(),
    zipped=st.booleans(),
)
def test_one_light_curve_in_many_forms(
    tmp_path_factory, separator, comma, names, order, quoted, above, ending, encoding, shuffled, zipped
):
    rows = np.column_stack([TIME, MAG, ERR])[:, order].astype(str)
    rows = np.random.default_rng(0).permutation(rows) if shuffled else rows
    rows = np.char.replace(rows, ".", ",") if comma and ("," not in separator or quoted) else rows
    lines = [[names[i] for i in order], *rows]
    text = above + "\n".join(
        separator.join(f'"{cell}"' if quoted else cell for cell in line) for line in lines
    )
    content = text.replace("\n", ending).encode(encoding)
    path = tmp_path_factory.mktemp("forms") / "star"
    path.write_bytes(gzip.compress(content) if zipped else content)
    check(blazhko.read(path), err=ERR)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (table("", TIME, MAG), {}),
        (table("", MAG, TIME), {}),
        (table("", TIME, MAG, ERR), {"err": ERR}),
        (table("", TIME, ERR, MAG), {"err": ERR}),
        (table("", TIME, MAG, 0 * ERR), {}),
        (table("", TIME, FLUX), {"mag": RELATIVE}),
        (table("", TIME, FLUX / 5000), {"mag": RELATIVE}),
        (table("", TIME, MAG - 15), {"mag": MAG - 15}),
        (table("# BJD mag err", TIME, MAG, ERR), {"err": ERR}),
        (table("time mag err\n(d) (mag) (mag)", TIME, MAG, ERR), {"err": ERR}),
        (table("| hjd | mag | magerr |\n| double | float | float |", TIME, MAG, ERR), {"err": ERR}),
        (table(",time,mag", range(300), TIME, MAG, separator=","), {}),
        (table('"time" "mag"', range(1, 301), TIME, MAG), {}),
        (table("time,mag", TIME, MAG, [""] * 300, separator=","), {}),
        (table("Time [s];Mag (mmag)", 86400 * TIME, 1000 * MAG, separator=";"), {}),
        (
            table("time,flux [e-/s],flux_err [e-/s]", TIME, FLUX, FLUX * ERR / 1.0857362, separator=","),
            {"mag": RELATIVE, "err": ERR},
        ),
        (table("time flux_ppm", TIME, 1e6 * (FLUX / 5000 - 1)), {"mag": RELATIVE}),
        (
            table("mjd hjd limitmag mag", TIME + 57000, TIME + 2457000, 0 * MAG + 20, MAG),
            {"time": TIME + 2457000},
        ),
        (
            table("time mag", TIME[:99], MAG[:99])
            + table("time mag", TIME[99:], MAG[99:])
            + "end of table\n",
            {},
        ),
        (table("time mag", TIME, MAG) * 2, {}),
        (table("time,mag", TIME, MAG, separator=",") + "Total,4500.1\nMean:,15.0\n", {}),
        (table("", TIME, MAG, ERR) + "1300.1 1", {"err": ERR}),
    ],
)
def test_text_layouts(read, content, expected):
    check(read(content), **expected)


@pytest.mark.parametrize("bad", ["nan", "", "99.999", "-99", "0", "NA", "inf", ">17.5"])
def test_a_placeholder_drops_its_point(read, bad):
    curve = read(table("time,mag", TIME, [bad, *MAG[1:]], separator=","))
    check(curve, TIME[1:], MAG[1:])
    assert any("Dropped 1 " in note for note in curve.meta["notes"])


def test_flux_that_is_not_positive_and_zero_errors(read):
    curve = read(table("time flux flux_err", TIME, [0, -3, *FLUX[2:]], [1, 1, 0, *(FLUX[3:] / 1085.7362)]))
    assert_allclose(curve.mag - curve.mag[0], MAG[2:] - MAG[2], atol=1e-9)
    assert_allclose(curve.mag_err, 0.001)


def test_columns_by_name_or_position(read):
    konkoly = table(
        "KIC 5559631\nBJD raw zero scale corrected Kp\ntailor-made",
        TIME,
        FLUX + 9,
        0 * TIME,
        0 * TIME + 1,
        FLUX,
        MAG,
    )
    check(read(konkoly, mag_column="kp"))
    check(read(konkoly, time_column=1, flux_column=5), mag=RELATIVE)
    check(read(table("", TIME, MAG - 14.4), mag_column=2), mag=MAG - 14.4)


@pytest.mark.parametrize("header", ["time mag filter", ""])
def test_one_band_of_several(read, header):
    content = table(header, np.repeat(TIME, 2), np.column_stack([MAG + 1, MAG]).ravel(), ["g", "r"] * 300)
    check(read(content, band="r"))
    with pytest.raises(blazhko.InputError, match=r"2 bands \(g, r\); choose one with read.band"):
        read(content)


@pytest.mark.parametrize(
    ("name", "zero"),
    [
        ("BKJD", 2454833),
        ("time_btjd", 2457000),
        ("MJD", 2400000.5),
        ("HJD-2450000", 2450000),
        ("Time (BJD - 2454833)", 2454833),
    ],
)
def test_time_systems_are_converted(read, name, zero):
    full = TIME + 2457000
    curve = read(
        table(f"{name},mag", full[:150] - zero, MAG[:150], separator=","),
        table("time mag", full[150:], MAG[150:]),
    )
    check(curve, full)
    assert curve.meta["time_system"] == "JD"


def test_an_unstated_time_system_is_not_joined_to_another(read):
    files = table("time mag", TIME[:150], MAG[:150]), table("time mag", TIME[150:] + 2454833, MAG[150:])
    with pytest.raises(blazhko.InputError, match=r"part0.dat states no time system.*read.time_system"):
        read(*files)
    check(read(*files, time_system="BKJD"), TIME + 2454833)


def test_overlapping_files_keep_each_exposure_once_and_the_shorter_cadence(read):
    check(read(table("", TIME[:200], MAG[:200]), table("", TIME[100:], MAG[100:])))
    fine = np.arange(TIME[0], TIME[49], 0.0204 / 30)
    curve = read(table("", TIME, MAG), table("", fine, 15 + 0.4 * np.sin(11 * fine)))
    assert_allclose(curve.time, np.append(fine, TIME[50:]), rtol=1e-12)


@pytest.mark.parametrize(
    ("content", "settings", "message"),
    [
        (table("", TIME, MAG, MAG, FLUX, ERR), {}, "set read.time_column"),
        (table("time mag mag", TIME, MAG, MAG), {}, "set read.mag_column"),
        (table("time gmag rmag", TIME, MAG, MAG), {}, "set read.mag_column"),
        (table("", TIME, MAG - 14.4), {}, "could be flux or magnitude"),
        (table("time flux", TIME, FLUX - FLUX.mean()), {}, "mean was taken out"),
        (table("time mag", TIME, FLUX), {}, "usable|fluxes"),
        (
            table("time mag", np.repeat(TIME, 2), np.column_stack([MAG, MAG + 1]).ravel()),
            {},
            "read.band_column",
        ),
        (
            table("time mag", TIME, [*MAG[:9], "15.1O", *MAG[10:]]),
            {},
            "line 11, column 2: '15.1O' is no number",
        ),
        (table("time mag", TIME, MAG) + "1300 15 0.1\n", {}, "line 302 has 3 cells"),
        (table("time mag", TIME, MAG), {"flux_column": "sap"}, "'sap' is no column; the file has time, mag"),
    ],
)
def test_doubt_is_refused_with_the_file_and_the_way_out(read, content, settings, message):
    with pytest.raises(blazhko.InputError, match=f"part0.dat: .*({message})"):
        read(content, **settings)


@pytest.mark.parametrize(
    ("mission", "label", "system"), [("Kepler", "Q4", "BKJD"), ("K2", "C4", "BKJD"), ("TESS", "S4", "BTJD")]
)
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_mission_files(read, mission, label, system, pack):
    quality = np.zeros(300, int)
    quality[:2] = 32, 2048
    content = pack(mission_fits(7, 4, mission, (TIME, MAG), quality))
    curve = read(content)
    check(curve, TIME[1:], MAG[1:] - np.median(MAG[1:]), 0.001)
    assert (set(curve.chunk), curve.meta["time_system"], curve.meta["mission"]) == ({label}, system, mission)
    check(
        read(content, flux_column="pdcsap_flux", quality_mask="none"),
        mag=(MAG - np.median(MAG)) / 2,
        err=0.0010857,
    )


@pytest.mark.parametrize(
    ("pipeline", "columns"),
    [
        (
            "K2SFF",
            {"T": TIME, "FRAW": FLUX + 99, "FCOR": FLUX, "ARCLENGTH": ERR, "CADENCENO": np.arange(300)},
        ),
        (
            "EVEREST",
            {
                "CADN": np.arange(300),
                "FLUX": FLUX,
                "FRAW": FLUX + 99,
                "QUALITY": np.zeros(300, int),
                "TIME": TIME,
            },
        ),
    ],
)
def test_community_pipelines(tmp_path, pipeline, columns):
    primary = fits.PrimaryHDU(header=fits.Header({"KEPLERID": 7, "CAMPAIGN": 5, "COMMENT": pipeline}))
    fits.HDUList(
        [primary, fits.BinTableHDU(Table(columns), name="BESTAPER" if pipeline == "K2SFF" else "DATA")]
    ).writeto(tmp_path / "star.fits")
    curve = blazhko.read(tmp_path / "star.fits")
    check(curve, mag=RELATIVE)
    assert (curve.meta["time_system"], curve.chunk[0]) == ("BKJD", "C5")


@pytest.mark.parametrize("suffix", ["ecsv", "fits"])
def test_plain_tables_with_units(tmp_path, suffix):
    Table({"mjd": TIME, "Mag": 1000 * MAG, "mag_err": ERR}, units=["d", "mmag", "mag"]).write(
        tmp_path / f"star.{suffix}"
    )
    check(blazhko.read(tmp_path / f"star.{suffix}"), err=ERR)


def test_short_cadence_is_a_chunk_of_its_own(read):
    fine = TIME[-1] + 1 + np.arange(300) / 1470
    curve = read(
        mission_fits(7, 2, curve=(TIME, MAG)), mission_fits(7, 2, curve=(fine, MAG), mode="short cadence")
    )
    assert curve.chunk[[0, -1]].tolist() == ["Q2", "Q2 short"]


def test_files_of_two_stars_are_refused(read):
    with pytest.raises(blazhko.InputError, match="different stars, KIC 7 and KIC 8"):
        read(mission_fits(7, 1), mission_fits(8, 2))


def test_lightkurve_objects_and_what_they_write(tmp_path):
    import lightkurve
    from lightkurve.utils import KeplerQualityFlags, TessQualityFlags

    assert (QUALITY_MASKS["Kepler"], QUALITY_MASKS["TESS"]) == (
        KeplerQualityFlags.OPTIONS,
        TessQualityFlags.OPTIONS,
    )
    for visit in (1, 2):
        (tmp_path / f"{visit}.fits").write_bytes(mission_fits(7, visit))
    curves = lightkurve.LightCurveCollection(
        [lightkurve.read(tmp_path / f"{visit}.fits", flux_column="sap_flux") for visit in (1, 2)]
    )
    expected = blazhko.read(tmp_path / "1.fits")
    curves[0].to_csv(tmp_path / "star.csv")
    curves[0].to_table().write(tmp_path / "star.ecsv")
    curves[0].to_pandas().to_parquet(tmp_path / "star.parquet")
    lightkurve.LightCurve(curves[0]["time", "flux", "flux_err"]).to_fits(tmp_path / "star.fits")
    for suffix in ("csv", "ecsv", "parquet", "fits"):
        check(blazhko.read(tmp_path / f"star.{suffix}"), expected.time, expected.mag, 0.001)
    assert blazhko.analyze(curves).chunks.chunk.tolist() == ["Q1", "Q2"]
    assert blazhko.analyze(curves[0].normalize()).summary["f0"] == pytest.approx(1.4662, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "settings", "n_points", "period"),
    [
        ("paper/V783.txt", {}, 2101, 0.6207001),
        ("paper/Blazhko_sim.txt", {}, 1000, 0.5),
        ("kepler/kic_3733346.csv", {}, 1435, 0.6820264),
        ("other/EPIC220198696_c8_autoEAP.lc", {}, 3746, 0.52702),
        ("other/t_men_light_curve.txt", {}, 993, 0.40984),
        ("other/02950.o4", {}, 949, 0.495184),
        pytest.param("other/08185.o4", {}, 16644, 0.455363, marks=pytest.mark.slow),
        ("other/OGLE-BLG-RRLYR-00445.dat", {}, 819, 0.55678),
        ("other/1013184.csv", {"band": "r"}, 60, 0.6143183),
        ("other/1013184.csv", {"band": "u"}, 53, 0.6143183),
        ("other/gusev3-zr1.csv", {}, 83, None),
        ("other/hlsp_qlp*", {}, 1146, None),
        ("other/hlsp_tess-spoc*", {}, 972, None),
        ("kepler/kplr010666592*llc.fits", {}, 473, None),
        ("kepler/kplr010666592*", {}, 14238, None),
        ("kepler/kplr011442793*", {}, 9632, None),
    ],
)
def test_real_files(shared, name, settings, n_points, period):
    curve = blazhko.read(shared / "data" / name, **settings)
    row = blazhko.analyze(curve).summary
    assert (curve.time.size, row["status"]) == (n_points, "ok" if period else "no_pulsation")
    if period:
        # T Men's phase wanders by 0.05 rad, which leaves its mean period in 27 d uncertain by 1e-4 d.
        assert row["period"] == pytest.approx(period, abs=5e-5 if "sim" in name or "t_men" in name else 1e-5)
        assert (row["modulation"] == "blazhko") == name.startswith("paper")


def test_k2_thruster_firings_beside_a_period_are_no_modulation(shared):
    curve = blazhko.read(shared / "data/other/ktwo211719918-c05_llc.fits")
    assert blazhko.analyze(curve).summary["modulation"] == "none"


def test_real_mast_files_are_joined_as_lightkurve_reads_them(shared):
    import lightkurve

    paths = sorted((shared / "data/kepler").glob("kplr011442793*"))
    curve = blazhko.read(paths)
    for path, label in zip(paths, ("Q3", "Q4", "Q5"), strict=True):
        other = lightkurve.read(path, flux_column="sap_flux").remove_nans()
        assert_allclose(curve.time[curve.chunk == label], other.time.value, rtol=1e-14)
        assert_allclose(
            10 ** (-0.4 * curve.mag[curve.chunk == label]), other.normalize().flux.value, rtol=1e-6
        )


def write_bomb(path):
    with gzip.open(path, "wb", compresslevel=1) as file:
        for _ in range(1025):
            file.write(bytes(2**20))


def write_sparse(path):
    with path.open("wb") as file:
        file.truncate(2**30 + 1)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (lambda path: path.write_bytes(mission_fits(7)[:20_000]), [], "cut short"),
        (lambda path: path.write_bytes(mission_fits(7)[:3_000]), [], "cut short"),
        (lambda path: path.write_bytes(gzip.compress(mission_fits(7))[:9_000]), [], "cut short"),
        (lambda path: path.write_text("<!DOCTYPE html>\n<p>1 2</p>"), [], "web page"),
        (lambda path: path.write_text(""), [], "empty"),
        (lambda path: path.write_bytes(np.random.default_rng(0).bytes(9999)), [], "binary"),
        (lambda path: path.mkdir(), [], "folder"),
        (write_sparse, [], "limit of 1024 MB"),
        pytest.param(write_bomb, [], "limit of 1024 MB", marks=pytest.mark.slow),
        pytest.param(
            lambda path: path.write_text("1.5 2\n" * 5_100_000),
            [],
            "limit of 5,000,000 points",
            marks=pytest.mark.slow,
        ),
        (
            lambda path: pd.DataFrame({"time": np.zeros(5_000_001)}).to_parquet(path),
            [],
            "limit of 5,000,000 points",
        ),
        (lambda path: path.write_text(table("", TIME, MAG)), ["--f0", "1e7"], "limit of 12,000,000"),
        (lambda path: path.write_text(table("time(d) mag", 86400 * TIME, MAG)), [], "limit of 50000 d"),
        (lambda path: path.write_text(table("time mag", 86400 * TIME, MAG)), [], "probably in seconds"),
        (
            lambda path: path.write_text(table("", TIME, MAG)),
            ["--set", "select.knot_spacing=1e-7"],
            "limit of 400 MB",
        ),
    ],
)
def test_a_one_line_cause_under_a_memory_cap(project, content, options, cause):
    content(project.folder / "star.dat")
    project.environment["OPENBLAS_NUM_THREADS"] = "1"
    output = project.call(
        *("fit", "star.dat", "--out", "out", "--quiet", *options),
        succeeds=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31)),
    )
    assert output.startswith("blazhko: star.dat: ") and cause in output and output.count("\n") == 1
    assert not (project.folder / "out").exists()
