import numpy as np
import pytest
from astropy.io import fits
from astropy.table import Column, Table
from small_curve import ERR, JD, MAG, MJD, check, csv, table

import blazhko
from blazhko.reading.time.barycentre import barycentric_correction

RA, DEC = 10.5, -20.25
BARYCENTRIC_MJD = MJD + barycentric_correction(JD, (RA, DEC))
FIRST, REST = np.arange(300) == 0, slice(1, None)
MICROJANSKY = 10 ** (-0.4 * (MAG - 23.9))
AAVSO_HEADER = (
    "JD,Magnitude,Uncertainty,HQuncertainty,Band,Observer Code,Comment Code(s),Comp Star 1,Comp Star 2,"
    "Charts,Comments,Transfomed,Airmass,Validation Flag,Cmag,Kmag,HJD,Star Name,Observer Affiliation,"
    "Measurement Method,Grouping Method,ADS Reference,Digitizer,Credit"
)


def atlas(mag=MAG, flux=MICROJANSKY, err=0, band="o", ra=RA):
    pixels = np.random.default_rng(0).uniform(0, 9000, (2, 300))
    columns = np.broadcast_arrays(
        MJD, mag, ERR, flux, 30, band, err, 1.2, ra, DEC, *pixels, 19.2, "01a57302o"
    )
    return table("###MJD m dm uJy duJy F err chi/N RA Dec x y mag5sig Obs", *columns)


@pytest.mark.parametrize(
    "spoiled", [{"err": 1 * FIRST}, {"mag": np.where(FIRST, -MAG, MAG)}, {"flux": np.where(FIRST, 9, 3e3)}]
)
def test_atlas(read, spoiled):
    curve = read(atlas(**spoiled))
    check(curve, BARYCENTRIC_MJD[REST] + 15 / 86400, MAG[REST], ERR[REST], 1e-7)
    assert [curve.meta[key] for key in ("survey", "band", "time_system", "flags")] == [
        "ATLAS",
        "o",
        "MJD",
        [],
    ]


def test_atlas_difference_flux_is_flagged_or_refused(read):
    assert "negative_flux" in read(atlas(flux=MICROJANSKY - np.quantile(MICROJANSKY, 0.1))).meta["flags"]
    with pytest.raises(blazhko.InputError, match="difference images"):
        read(atlas(flux=MICROJANSKY - MICROJANSKY.mean()))


def test_atlas_keeps_a_star_that_is_lost_in_one_band(read):
    is_cyan = np.arange(300) % 3 == 0
    content = atlas(flux=np.where(is_cyan, -40, MICROJANSKY), band=np.where(is_cyan, "c", "o"))
    assert read(content, band="o").mag.tolist() == MAG[~is_cyan].tolist()


def test_rows_at_two_positions_are_two_stars(read):
    content = atlas(ra=np.repeat([RA, RA + 0.1], 150))
    with pytest.raises(blazhko.InputError, match=r"2 stars \(10.500-20.250, 10.600-20.250\)"):
        read(content)
    assert read(content, star="10.600-20.250").mag.tolist() == MAG[150:].tolist()
    assert read(atlas(ra=RA + 0.1 * FIRST)).time.size == 300


def test_settings_win_over_a_survey(read):
    curve = read(atlas(err=1 * FIRST), flux_column="uJy", quality_mask="none", barycentric=True)
    check(curve, MJD + 15 / 86400, MAG - np.median(MAG), 30 / MICROJANSKY * 2.5 / np.log(10), 1e-7)


def aavso(mag=MAG, comment="clear", validation="Z", name="RR LYR", band="V", ending=""):
    observer, hjd = np.where(np.arange(300) % 2, "AAA", "BB"), np.where(np.arange(300) < 40, JD + 0.001, "")
    cells = (
        JD,
        mag,
        ERR,
        "",
        band,
        observer,
        "K",
        "C1",
        "C2",
        "X1",
        comment,
        "",
        "",
        validation,
        "",
        "",
        hjd,
    )
    rows = np.broadcast_arrays(*cells, name, "AAVSO", "STD", "", "", "", ending)
    return table(AAVSO_HEADER, *rows, separator=",")


@pytest.mark.parametrize("ending", ["", ","])
@pytest.mark.parametrize(
    "comment", ["cloud, wind, moon", '"cloud, wind"', '"8 inch', "comp #3", "two\n2 lines"]
)
def test_aavso_comments(read, comment, ending):
    curve = read(aavso(comment=np.where(np.arange(300) % 7, "clear", comment), ending=ending))
    check(curve, JD, MAG, ERR)
    assert (set(curve.chunk), curve.meta["barycentric"]) == ({"AAA", "BB"}, False)


@pytest.mark.parametrize(
    "spoiled",
    [
        {"mag": np.where(FIRST, "<14.5", MAG.astype(str))},
        {"validation": np.where(FIRST, "T", "V")},
        {"band": np.where(FIRST, "Vis.", "V")},
    ],
)
@pytest.mark.parametrize("saved_again", [False, True])
def test_aavso_limits_discrepant_points_and_bands(read, spoiled, saved_again):
    content = aavso(**spoiled)
    check(
        read(content.replace(",", ";") if saved_again else content, band="V"), JD[REST], MAG[REST], ERR[REST]
    )


@pytest.mark.parametrize("separator", [",", "\t"])
def test_aavso_from_before_it_had_a_header(read, separator):
    method = np.where(FIRST, "STD", "DIFF")
    cells = (
        JD,
        MAG - 15,
        "",
        "",
        "V",
        "PRX",
        "",
        "195 1434",
        "",
        "",
        "",
        "No",
        "",
        "P",
        "",
        "",
        "",
        "Wy Hya",
    )
    content = table("", *np.broadcast_arrays(*cells, "", method, ""), separator=separator)
    check(read(content), JD[REST], MAG[REST] - 15)


def test_aavso_with_spaces_between_its_cells_is_refused(read):
    with pytest.raises(blazhko.InputError, match="commas or tabs"):
        read(aavso().replace(",", " "))


def test_minima_that_are_only_limits_are_flagged(read):
    assert read(aavso(mag=np.where(MAG > 15.3, "<15.3", MAG.astype(str)))).meta["flags"] == ["many_limits"]


def test_aavso_aliases_are_one_star_but_two_variables_are_not(read):
    check(read(aavso(name=np.repeat(["V0783 CYG", "V783 Cyg", "000-BCK-123"], 100))), JD, MAG, ERR)
    with pytest.raises(blazhko.InputError, match=r"2 stars \(RR LYR, XZ CYG\)"):
        read(aavso(name=np.where(FIRST, "XZ CYG", "RR LYR")))


def test_asas3_blocks_with_their_own_order_of_apertures(read):
    def block(number, order, rows):
        names = " ".join(
            ["#     HJD", *(f"{kind}_{n}" for kind in ("MAG", "MER") for n in order), "GRADE FRAME"]
        )
        mags = [MAG + 0.1 * (n != order[0]) for n in order]
        errors = [ERR + 0.1 * (n != order[0]) for n in order]
        columns = np.broadcast_arrays(np.round(JD - 2450000, 5), *mags, *errors, np.where(FIRST, "D", "A"), 7)
        stated = f"#dataset= {number} ; 1 F1\n#ra= 0.700000 00:42:00\n#dec= -20.25 -20:15:00\n"
        return stated + table(names, *(column[rows] for column in columns))

    content = block(1, (2, 0, 1, 3, 4), slice(0, None, 2)) + block(2, (3, 0, 1, 2, 4), slice(1, None, 2))
    curve = read("# The All Sky Automated Survey Data\n" + content)
    check(curve, JD[REST] - 2450000, MAG[REST], ERR[REST])
    assert (set(curve.chunk), curve.meta["time_zero"], curve.meta["band"]) == ({"1", "2"}, 2450000, "V")
    check(read(content, mag_column="MAG_0"), JD[REST] - 2450000, MAG[REST] + 0.1, ERR[REST] + 0.1)
    assert set(read(content.replace("\n", "\r")).chunk) == {"1", "2"}
    with pytest.raises(blazhko.InputError, match="line 5 has 12 cells under 13 ASAS-3 columns"):
        read(content.replace(" D 7", " D", 1))


LIMITED = {"mag": np.where(FIRST, 16.2, MAG), "mag_err": np.where(FIRST, 99.99, ERR)}


@pytest.mark.parametrize(
    "columns",
    [
        {"HJD": JD, "UT Date": "2017-09-03.97", "Camera": "be", "FWHM": 1.7, "Limit": 16.2, **LIMITED}
        | {"flux(mJy)": MICROJANSKY, "flux_err": 1, "Filter": "V"},
        {"hjd": JD, "camera": "bc", **LIMITED, "flux": MICROJANSKY, "flux_err": 1},
        {"JD": JD, "Flux": MICROJANSKY, "Flux Error": 1, "Mag": MAG, "Mag Error": ERR, "Limit": 16.2}
        | {"FWHM": 1.7, "Filter": "V", "Quality": np.where(FIRST, "B", "G"), "Camera": "ba"},
    ],
    ids=["sky patrol 1", "database", "sky patrol 2"],
)
def test_asas_sn(read, columns):
    curve = read("# ASAS-SN\n\n" + csv(**columns), ra=RA, dec=DEC)
    check(curve, JD[REST], MAG[REST], ERR[REST])
    assert (curve.meta["band"], curve.meta["barycentric"]) == ("V", None if "JD" in columns else True)


def ztf(hjd=JD + 0.001, ra=RA, oid=1805207300061263):
    flags = np.where(FIRST, 32768, 0)
    return csv(
        oid=oid, hjd=hjd, mjd=MJD, mag=MAG, magerr=ERR, catflags=flags, filtercode="zr", ra=ra, dec=DEC
    )


def test_ztf_with_and_without_heliocentric_times(read):
    check(read(ztf(), band="r"), JD[REST] + 0.001, MAG[REST], ERR[REST])
    check(read(ztf(np.where(np.arange(300) < 30, np.nan, JD))), BARYCENTRIC_MJD[REST], MAG[REST], ERR[REST])


def test_flags_that_a_spreadsheet_has_grouped_are_refused(read):
    with pytest.raises(blazhko.InputError, match="not whole numbers"):
        read(content := ztf().replace(",32768,", ",32.768,"))
    assert read(content, quality_mask="none").time.size == 300


def test_ztf_objects_are_one_star_only_at_one_position(read):
    is_second = np.arange(300) % 2
    assert len(set(read(ztf(oid=11 + is_second, ra=RA + 1e-4 * is_second)).chunk)) == 2
    with pytest.raises(blazhko.InputError, match=r"2 stars \(11, 12\)"):
        read(ztf(oid=11 + is_second, ra=RA + 2e-3 * is_second))


def test_ztf_forced_photometry_gets_its_reference_back(read):
    flux = 10 ** (0.4 * (26 - MAG))
    columns = np.broadcast_arrays(
        range(300), 700, "ZTF_g", 26, JD, flux - 10**4.4, flux * ERR / 1.0857362, 0.1, 15
    )
    header = " index, field, filter, zpdiff, jd, forcediffimflux, forcediffimfluxunc,"
    header += " dnearestrefsrc, nearestrefmag"
    above = f"# Requested input R.A. = {RA} degrees\n# Requested input Dec. = {DEC} degrees\n"
    check(read(above + table(header, *columns), band="g"), BARYCENTRIC_MJD + 2400000.5, MAG, ERR)
    too_faint_a_reference = table(header, *columns[:-1], np.full(300, 16.4))
    assert read(too_faint_a_reference).meta["flags"] == ["negative_flux"]


def test_ptf(read):
    content = csv(
        obsmjd=MJD,
        mag_autocorr=MAG,
        magerr_auto=ERR,
        oid=5,
        ra=RA,
        dec=DEC,
        fid=2,
        meanmag=15,
        goodflag=1 - FIRST,
    )
    for band in (None, "R", 2):
        check(read(content, band=band), BARYCENTRIC_MJD[REST], MAG[REST], ERR[REST])


@pytest.mark.parametrize(
    ("names", "n_chunks"),
    [
        ({"MasterID": 1121066012345}, 1),
        ({"InputID": "my star", "ID": np.repeat([1121066012345, 2121066012345], 150)}, 2),
        ({"ID": np.repeat([1121066012345, 2121066012345], 150)}, 2),
        ({"ID": 7 * np.arange(300)}, 0),
    ],
)
def test_catalina(read, names, n_chunks):
    curve = read(csv(**names, Mag=MAG, Magerr=ERR, RA=RA, Dec=DEC, MJD=MJD, Blend=1 * FIRST))
    assert len(set([] if curve.chunk is None else curve.chunk)) == n_chunks
    check(curve, BARYCENTRIC_MJD[REST], MAG[REST], ERR[REST])
    assert curve.meta["corrected_for"] == pytest.approx([RA, DEC])


@pytest.mark.parametrize("form", ["ascii.csv", "votable", "fits"])
@pytest.mark.parametrize("is_wide", [False, True])
def test_gaia_epoch_photometry(tmp_path, form, is_wide):
    time, ratio = JD - 2455197.5, 1.0857362 / ERR
    columns = {"source_id": 2328619740476096384, "transit_id": np.arange(300)}
    if is_wide:
        columns |= {"g_transit_time": time, "g_transit_flux_over_error": ratio, "g_transit_mag": MAG}
        columns |= {"bp_obs_time": time + 3e-4, "bp_flux_over_error": ratio, "bp_mag": MAG + 1}
        columns |= {"variability_flag_g_reject": FIRST, "rejected_by_photometry": False}
    else:
        columns |= {"band": "G", "time": time, "mag": MAG, "flux": 2 * ratio, "flux_error": 2}
        columns |= {"rejected_by_photometry": False, "rejected_by_variability": FIRST}
    Table(np.broadcast_arrays(*columns.values()), names=list(columns)).write(tmp_path / "star", format=form)
    curve = blazhko.read(tmp_path / "star", band="G")
    check(curve, time[REST], MAG[REST], ERR[REST])
    assert (curve.meta["time_zero"], curve.meta["barycentric"]) == (2455197.5, True)
    assert blazhko.read(tmp_path / "star", band="all").time.size == 299 + 300 * is_wide


def test_gaia_from_vizier(read):
    time = JD - 2455197.5
    columns = {"TimeG": time, "FG": 1.0857362 / ERR, "e_FG": 1, "Gmag": MAG, "GrVFlag": 1 * FIRST}
    columns |= {"TimeRP": time + 3e-4, "RPmag": MAG - 1}
    check(read(csv(Source=5, **columns), band="G"), time[REST], MAG[REST], ERR[REST])
    check(read(csv(Source=5, **columns), band="RP"), time + 3e-4, MAG - 1)
    with pytest.raises(blazhko.InputError, match=r"2 stars \(5, 6\)"):
        read(csv(Source=np.repeat([5, 6], 150), **columns), band="G")


def test_gaia_alerts(read):
    mag = ["untrusted", "null", *MAG[2:]]
    content = table("#Date,JD(TCB),averagemag", ["2015-10-07 09:32:04"] * 300, JD, mag, separator=",")
    check(read("Gaia16aye\n" + content), JD[2:], MAG[2:])
    with pytest.raises(blazhko.InputError, match="different stars"):
        read("Gaia16aye\n" + content, "Gaia17abc\n" + content)


def test_superwasp(tmp_path, read):
    Table({"HJD": JD, "MAG2": MAG + 1, "TAMMAG2": MAG, "TAMMAG2_ERR": ERR}).write(
        tmp_path / "a", format="ipac"
    )
    check(blazhko.read(tmp_path / "a"), JD, MAG, ERR)
    seconds = np.round((JD - 2453005.5) * 86400).astype(np.int32)
    images = np.repeat(["101200405021", "144200605021"], 150)
    photometry = Table({"TMID": seconds, "FLUX2": ERR, "TAMFLUX2": MICROJANSKY, "IMAGEID": images})
    fits.BinTableHDU(photometry).writeto(tmp_path / "b")
    curve = blazhko.read(tmp_path / "b")
    medians = np.repeat(np.median(MICROJANSKY.reshape(2, 150), axis=1), 150)
    check(curve, JD, -2.5 * np.log10(MICROJANSKY / medians), within=1e-5)
    assert set(curve.chunk) == {"101", "144"}
    check(read(csv(HJD=JD, camera=225, magnitude=MAG, **{'"magnitude error"': ERR})), JD, MAG, ERR)


def test_ogle_files_are_known_by_their_names(tmp_path):
    for name in ("I/OGLE-LMC-RRLYR-00001.dat", "V/OGLE-LMC-RRLYR-00001.dat", "I/OGLE-LMC-RRLYR-00002.dat"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(table("", JD - 2450000, MAG, ERR))
    meta = blazhko.read(tmp_path / "I/*1.dat", band="g").meta
    assert (meta["time_zero"], meta["barycentric"], meta["band"]) == (2450000, True, "I")
    assert set(blazhko.read(tmp_path / "*/*1.dat", band="all").band) == {"I", "V"}
    with pytest.raises(blazhko.InputError, match="different stars"):
        blazhko.read(tmp_path / "I/*")


def test_every_case_gives_its_star(shared):
    paths = [path for path in (shared / "cases").iterdir() if not path.name.startswith(("list", "README"))]
    assert len(paths) >= 17
    for path in paths:
        result = blazhko.analyze(blazhko.read(path, star="A" if path.name == "two_stars.csv" else None))
        row, amplitude = result.summary, result.frequencies.amplitude[0]
        assert (row["n_points"], row["modulation"]) == (160, "none"), path.name
        assert (row["period"], amplitude) == (pytest.approx(0.5673, abs=1e-5), pytest.approx(0.277, abs=0.01))


def test_atlas_is_not_flagged_for_clouds_failed_fits_or_an_empty_band(read):
    is_spoiled = np.arange(300) % 20 == 0
    for others in ({}, {"err": 1 * is_spoiled}, {"band": np.where(is_spoiled, "c", "o")}):
        assert (
            read(atlas(flux=np.where(is_spoiled, -40, MICROJANSKY), **others), band="o").meta["flags"] == []
        )


def test_an_observer_with_one_dropped_row_is_no_lost_chunk(read):
    content = aavso(validation=np.where(FIRST, "T", "V")).replace(",BB,", ",CCC,", 1)
    assert read(content).meta["flags"] == []


def test_asas_sn_with_a_column_cam(read):
    cameras = np.tile(["ba", "bb"], 150)
    assert set(read(csv(hjd=JD, cam=cameras, mag=MAG, mag_err=ERR, flux=MICROJANSKY)).chunk) == {"ba", "bb"}


@pytest.mark.parametrize("separator", [",", "\t"])
@pytest.mark.parametrize("every", [1, 7])
def test_aavso_without_a_header_and_with_commas_in_its_comments(read, separator, every):
    rows = aavso(comment=np.where(np.arange(300) % every, "clear", "cloud; wind")).partition("\n")[2]
    check(read(rows.replace(",", separator).replace(";", ",")), JD, MAG, ERR)


def test_a_broker_gives_the_star_and_never_the_difference(read):
    difference = 10 ** (-0.4 * MAG) - 10 ** (-0.4 * 15.00005)
    mag = -2.5 * np.log10(np.abs(difference))
    columns = {"mjd": MJD, "fid": 1, "isdiffpos": np.where(difference > 0, "t", "f"), "magpsf": mag}
    columns["sigmapsf"] = ERR * 10 ** (0.4 * (mag - MAG))
    check(read(csv(**columns, magnr=15.00005), band="g"), MJD, MAG, ERR)
    corrected = csv(**columns, magpsf_corr=MAG, sigmapsf_corr=100, sigmapsf_corr_ext=ERR, corrected=~FIRST)
    check(read(corrected), MJD[REST], MAG[REST], ERR[REST])
    with pytest.raises(blazhko.InputError, match="difference images"):
        read(csv(**columns))


def test_rubin_gives_the_star_and_never_the_difference(read):
    flux = 1000 * MICROJANSKY
    error, columns = flux * ERR / 1.0857362, {"midpointMjdTai": MJD + 37 / 86400, "band": "r"}
    forced = csv(**columns, psfFlux=flux, psfFluxErr=error, psfDiffFlux=flux - 3e6, psfFlux_flag=FIRST)
    check(read(forced), MJD[REST], MAG[REST], ERR[REST])
    check(read(csv(**columns, psfFlux=flux - 3e6, scienceFlux=flux, scienceFluxErr=error)), MJD, MAG, ERR)
    for differences in ({"psfDiffFlux": flux}, {"psfFlux": flux, "diaSourceId": range(300)}):
        with pytest.raises(blazhko.InputError, match="difference images"):
            read(csv(**columns, **differences))


@pytest.mark.parametrize("system", ["geocentric", "heliocentric"])
def test_muniwin(read, system):
    header = f"JD V-C s1 V-K1 s2 HELCOR\nAperture: 1, Filter: R, JD: {system}"
    curve = read(table(header, JD, np.where(FIRST, 99.99999, MAG - 14), ERR, MAG, 2 * ERR, 0 * ERR))
    check(curve, JD[REST], MAG[REST] - 14, ERR[REST])
    assert [curve.meta[key] for key in ("band", "relative", "barycentric")] == ["R", True, system[0] == "h"]


def test_astroimagej(read):
    columns = {"JD_UTC": JD, "BJD_TDB": JD + 0.001, "rel_flux_T1": 0.3, "rel_flux_T2": MICROJANSKY / 9000}
    content = csv(**columns, rel_flux_err_T1=0.1, rel_flux_err_T2=MICROJANSKY / 9000 * ERR / 1.0857362)
    check(read(content, flux_column="rel_flux_T2"), JD + 0.001, MAG - np.median(MAG), ERR)
    assert not read(content).mag.any()


def test_gaia_with_a_row_for_each_star(read):
    kinds = {"g_transit_time": "float64", "g_transit_mag": "float32", "variability_flag_g_reject": "bool"}
    header = "# %ECSV 1.0\n# ---\n# delimiter: ','\n# datatype:\n# - {name: source_id, datatype: int64}\n"
    header += "".join(
        f"# - {{name: {k}, datatype: string, subtype: '{v}[null]'}}\n" for k, v in kinds.items()
    )
    arrays = [JD - 2455197.5, ["NaN", *MAG[1:]], ['""False""'] * 299 + ['""True""']]
    cells = ",".join(f'"[{",".join(map(str, array))}]"' for array in arrays)
    content = f"{header}source_id,{','.join(kinds)}\n5,{cells}\n6,null,null,null\n"
    check(read(content, star=5), JD[1:-1] - 2455197.5, MAG[1:-1])


def test_the_limits_of_a_journals_table(tmp_path):
    Table({"HJD": JD, "l_mag": np.where(FIRST, ">", "="), "mag": MAG}).write(tmp_path / "a", format="mrt")
    check(blazhko.read(tmp_path / "a"), JD[REST], MAG[REST])


def test_the_numbered_filters_of_a_ztf_release(read):
    content = csv(hmjd=MJD, mag=MAG, magerr=ERR, catflags=0, filterid=np.tile([1, 2], 150))
    for band in ("r", "zr", 2):
        check(read(content, band=band), MJD[1::2], MAG[1::2], ERR[1::2])


def test_muniwin_keeps_the_whole_name_of_a_filter(read):
    content = table("JD V-C s1\nAperture: 1, Filter: Sloan r, JD: heliocentric", JD, MAG - 14, ERR)
    assert (read(content).meta["band"], read(content).meta["barycentric"]) == ("Sloan r", True)


def test_a_journal_tells_the_zero_of_its_times_in_words(read, tmp_path):
    time = Column(JD - 2450000, description="Heliocentric Julian Date - 2450000", format="10.5f")
    Table({"HJD": time, "mag": MAG}).write(tmp_path / "table", format="ascii.mrt")
    assert read((tmp_path / "table").read_text()).meta["time_zero"] == 2450000
