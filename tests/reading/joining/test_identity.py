import numpy as np
import pytest
from small_curve import JD, MAG, check, csv, pulsation, table

import blazhko
from blazhko.reading.joining.identity import different_periods

HALVES = (slice(0, None, 2), slice(1, None, 2))


def two_files(first, second, above=("", "")):
    return [
        head + table("", JD[rows], mag[rows])
        for head, mag, rows in zip(above, (first, second), HALVES, strict=True)
    ]


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        (two_files(pulsation(0.5673), pulsation(0.4821)), "different periods"),
        (two_files(MAG, MAG, ("# star: RR Lyr\n", "# Object = XZ Cyg\n")), "RR Lyr and XZ Cyg"),
        (two_files(MAG, MAG, ("# ra: 10\n# dec: 5\n", "# ra: 10\n# dec: 5.1\n")), "360″ apart"),
    ],
    ids=["periods", "names", "positions"],
)
def test_files_of_different_stars_are_refused_unless_vouched_for(read, files, cause):
    with pytest.raises(blazhko.InputError, match=f"{cause}.*blazhko init new_survey --from .*part1.dat"):
        read(*files)
    assert read(*files, same_star=True).time.size == 300


@pytest.mark.parametrize(
    "files",
    [
        two_files(pulsation(0.5673), pulsation(0.5675) + 1),
        two_files(pulsation(0.5673), np.random.default_rng(0).normal(15, 0.2, 300)),
        two_files(MAG, MAG, ("# star: RR Lyr\n", "# star: rr_lyr\n")),
    ],
    ids=["a changed period", "noise", "one name in two spellings"],
)
def test_files_that_may_be_one_star_are_joined(read, files):
    assert read(*files).time.size == 300


def test_chunks_with_different_periods_are_refused(read):
    is_second = np.arange(300) % 2
    content = csv(oid=1 + is_second, jd=JD, mag=np.where(is_second, pulsation(0.4821), pulsation(0.5673)))
    with pytest.raises(blazhko.InputError, match=r"chunks 1 and 2 have different periods.*--star-column"):
        read(content)
    check(read(content, star_column="oid", star=2), JD[1::2], pulsation(0.4821)[1::2])


@pytest.mark.parametrize("key", ["star", "Object ID", "source_id", "name", "id"])
def test_rows_of_different_stars_are_refused_until_one_is_chosen(read, key):
    names = np.tile([2328619740476096384, 2328619740476096385], 150)
    content = csv(**{key: names}, jd=JD, mag=MAG)
    with pytest.raises(blazhko.InputError, match=r"2 stars .*read.star.*init new_survey --from"):
        read(content)
    check(read(content, star=int(names[1])), JD[1::2], MAG[1::2])
    with pytest.raises(blazhko.InputError, match="no row is of the star 'C'"):
        read(content, star="C")


def test_real_stars_are_told_apart_and_halves_of_one_are_not(shared, read):
    curves = [blazhko.read(path) for path in sorted((shared / "data/surveys/ogle_lmc").glob("*RRLYR*"))[:12]]
    files = [table("", curve.time, curve.mag) for curve in curves]
    for curve in curves:
        halves = np.array_split(np.column_stack([curve.time, curve.mag]), 2)
        assert read(*(table("", *half.T) for half in halves)).time.size == curve.time.size
    for start in range(0, 12, 3):
        with pytest.raises(blazhko.InputError, match="different periods"):
            read(*files[start : start + 3])


def test_an_observer_who_follows_the_maxima_is_not_taken_for_another_star(shared):
    """Fifteen dense nights of RR Lyr fit a period of 0.27 d better than the star's own."""
    curve = blazhko.read(shared / "data/observers/rr_lyr_aavso.txt.gz", band="V")
    by_observer = [
        ("", name, curve.time[curve.chunk == name], curve.mag[curve.chunk == name])
        for name in np.unique(curve.chunk)
    ]
    time = np.arange(0, 27, 0.02)
    assert not different_periods([("", "TESS", time, np.sin(2 * np.pi * time / 0.5668)), *by_observer])
    assert different_periods([("", "TESS", time, np.sin(2 * np.pi * time / 0.47)), *by_observer])
