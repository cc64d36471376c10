"""Whatever their column is called, two stars never become one."""

import numpy as np
import pytest
from astropy.io import fits
from astropy.table import Table
from small_curve import JD, MAG, check, csv, pulsation, table

import blazhko

A, B = slice(0, None, 2), slice(1, None, 2)
NUMBERS = np.tile([101, 102], 150)
IS_FIRST = NUMBERS == 101


@pytest.mark.parametrize(
    "title", ["Var", "Variable", "GaiaDR3", "gaia_dr3_source_id", "ps1_objid", "main_id", "star no", "OGLE"]
)
def test_titles_that_can_only_be_of_stars(read, title):
    check(read(csv(**{title: NUMBERS}, jd=JD, mag=MAG), star=102), JD[B], MAG[B])


def test_a_variance_names_no_star(read):
    check(read(csv(jd=JD, mag=MAG, var=np.tile([0.0004, 0.0009], 150))), JD)


@pytest.mark.parametrize("title", ["uid", "Seq", "source", "oid"])
@pytest.mark.parametrize(
    ("mag", "sign"),
    [
        (np.where(IS_FIRST, pulsation(0.56), pulsation(0.48)), "period"),
        (np.where(IS_FIRST, MAG, MAG + 2), "2.0 mag fainter"),
    ],
    ids=["periods", "levels"],
)
def test_any_other_title_is_noticed_by_its_rows(read, title, mag, sign):
    content = csv(**{title: NUMBERS}, jd=JD, mag=mag)
    with pytest.raises(blazhko.InputError, match=f"{sign}.*--star-column"):
        read(content)
    check(read(content, star_column=title, star=102), JD[B], mag[B])
    check(read(content, same_star=True), JD, mag)


def test_stars_that_are_numbered_anew_on_each_chip(read):
    with pytest.raises(blazhko.InputError, match="'chip' seems to tell stars apart"):
        read(csv(star=7, chip=NUMBERS, jd=JD, mag=np.where(IS_FIRST, MAG, MAG + 2)))


@pytest.mark.parametrize(
    "labels",
    [NUMBERS, JD // 365, JD / 0.56 % 1 // 0.2, pulsation(0.56) > 15.1],
    ids=["camera", "year", "phase", "exposure"],
)
def test_labels_of_one_star_are_no_sign(read, labels):
    check(read(csv(label=labels, jd=JD, mag=pulsation(0.56))), JD, pulsation(0.56))


def test_many_stars_of_one_point_do_not_hide_the_others(read):
    ids = np.append(NUMBERS[:200], np.arange(1000, 1100))
    check(read(csv(id=ids, jd=JD, mag=MAG), star=102), JD[1:200:2], MAG[1:200:2])


def test_each_cluster_has_its_own_v1(read):
    clusters = np.repeat(["M3", "M5"], 150)
    content = csv(Cluster=clusters, Star=np.tile(["V1", "V2"], 150), jd=JD, mag=MAG)
    check(read(content, star="M5 V2"), JD[151::2], MAG[151::2])
    unique = csv(Cluster=clusters, Star=np.repeat(["V1", "V2"], 150), jd=JD, mag=MAG)
    check(read(unique, star="V2"), JD[150:], MAG[150:])


@pytest.mark.parametrize("numbers", [NUMBERS - 100, np.arange(300) % 20])
def test_numbers_without_a_header_are_neither_times_nor_errors(read, numbers):
    content = table("", numbers, JD, MAG + numbers % 2 * 2)
    with pytest.raises(blazhko.InputError, match="star_column to 1"):
        read(content)
    check(read(content, star_column=1, star=2), JD[numbers == 2], MAG[numbers == 2])


def test_many_sparse_stars_leave_no_gap(read):
    numbers = np.arange(300) % 25
    with pytest.raises(blazhko.InputError, match="'uid' seems to tell stars apart"):
        read(csv(uid=numbers, jd=JD, mag=MAG + numbers / 5))


def test_a_mark_of_bad_points_names_no_star(read):
    is_bad = np.arange(300) % 7 == 0
    check(read(csv(jd=JD, mag=MAG + 5 * is_bad, ul=is_bad)), JD[~is_bad], MAG[~is_bad])


@pytest.mark.parametrize(("name", "twin"), [("RR Lyr", "RR\xa0Lyr"), ("Benk\u0151", "Benko\u030b")])
def test_names_that_print_alike_are_one_star(read, name, twin):
    check(read(csv(star=[twin, "B", *[name, "B"] * 149], jd=JD, mag=MAG), star=name), JD[A], MAG[A])


def test_the_one_object_may_be_a_field_of_variables(read):
    check(read(csv(object="M3", Var=NUMBERS, jd=JD, mag=MAG), star=102), JD[B], MAG[B])


def test_files_end_to_end_are_told_apart_by_their_titles(read):
    parts = {"V1": A, "M3 #2": B}
    content = "".join(
        table(f"# star: {name}\n# object: M3", JD[own], MAG[own]) for name, own in parts.items()
    )
    for name, own in parts.items():
        check(read(content, star=name), JD[own], MAG[own])


def test_files_end_to_end_without_titles_are_one_star_only_if_they_agree(read):
    first = table("", JD[A], pulsation(0.56, JD[A]))
    check(read(first + table("", JD[B], pulsation(0.56, JD[B]))), JD, pulsation(0.56))
    with pytest.raises(blazhko.InputError, match=r"times start again.*from line 151"):
        read(first + table("", JD[B], pulsation(0.48, JD[B])))


def test_a_fits_table_for_each_star_is_not_cut_to_the_first(tmp_path):
    tables = [fits.BinTableHDU(Table({"JD": JD[own], "MAG": MAG[own]})) for own in (A, B)]
    fits.HDUList([fits.PrimaryHDU(), *tables]).writeto(path := tmp_path / "all.fits")
    with pytest.raises(blazhko.InputError, match="2 tables with the same columns"):
        blazhko.read(path)
    fits.setval(path, "OBJECT", value="RR Lyr")
    check(curve := blazhko.read(path), JD[A], MAG[A])
    assert "the first of 2 tables" in " ".join(curve.meta["notes"])


def test_arrays_as_postgresql_writes_them(read):
    def cell(values):
        return '"{' + ",".join(map(str, values)) + '}"'

    content = csv(id=[1, 2], jd=[cell(JD[A]), cell(JD[B])], mag=[cell(MAG[A]), cell(MAG[B])])
    check(read(content, star=2), JD[B], MAG[B])


def test_a_star_that_is_listed_by_its_position_is_found_beside_a_column_of_names(tmp_path):
    rows = [
        f"{star},{ra},-5.25,{60000 + day * 1.1},{mag}"
        for star, ra, mag in ((7, 10.5, 15), (8, 11.5, 16))
        for day in range(20)
    ]
    (path := tmp_path / "all.csv").write_text("\n".join(["gaia_id,ra,dec,mjd,mag", *rows]))
    assert [blazhko.read(path, star=name).mag.tolist() for name in ("8", "11.500-5.250")] == [[16] * 20] * 2
