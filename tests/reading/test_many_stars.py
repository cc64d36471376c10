from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from many_stars import WRITERS, long_rows, random_stars
from small_curve import ERR, JD, MAG, check, csv, table

import blazhko
from blazhko.cli import main
from blazhko.reading import raw_table, star_table
from blazhko.reading.contents import contents_of
from blazhko.reading.reader import Request, read_together
from blazhko.settings.read import ReadSettings
from blazhko.survey.inputs.star_list import read_star_list

AWKWARD = [
    *(
        "None",
        "NA",
        "null",
        "nan",
        "-",
        "#1",
        "M3 #2",
        "%a",
        "!",
        "007",
        "7",
        "1e5",
        "1.1",
        "1.10",
        "V1",
        "v1",
    ),
    *('8"', '"open', 'a "b" c', "it's", "a,b", "a;b", "a|b", "NGC 5272 1", "[AB] 5", "Total", "star", "a  b"),
    *("2015-10-07", "x" * 90 + "a", "x" * 90 + "b", "a/b=c"),
]
# Two marks are a ditto, and a workbook would compute a name that starts with =.
TYPED = st.text("ab1 .,;#%\"'-+()", min_size=1, max_size=6).filter(
    lambda name: name == name.strip() and name.strip("\"'")
)
NAMES = st.lists(
    st.sampled_from(AWKWARD) | TYPED, min_size=2, max_size=6, unique_by=lambda name: name.lstrip("#%! ")
)
NUMBERS = st.lists(st.integers(1, 9) | st.integers(2**62, 2**62 + 9), min_size=2, max_size=6, unique=True)
A, B = slice(0, None, 2), slice(1, None, 2)
TWO = np.tile(["A", "B"], 150)


def read_stars(path, names):
    """Each star's light curve, or its error, from one pass over the table."""
    found = {}
    curves = read_together([Request([str(path)], ReadSettings(star=name)) for name in names])
    for name, curve in zip(names, curves, strict=True):
        try:
            found[name] = curve()
        except blazhko.InputError as error:
            found[name] = error
    return found


@pytest.mark.filterwarnings("ignore::astropy.utils.exceptions.AstropyWarning")
@pytest.mark.parametrize("form", WRITERS)
@settings(max_examples=8)
@given(names=NAMES | NUMBERS, seed=st.integers(0, 999))
@example(names=AWKWARD, seed=0)
def test_exactly_the_stars_and_points_come_back(tmp_path_factory, form, names, seed):
    folder, stars = tmp_path_factory.mktemp("many"), random_stars(names, seed)
    WRITERS[form](stars, folder / "all.xlsx")
    assert main(["init", str(folder / "survey"), "--from", str(folder / "all.xlsx")]) == 0
    listed = {
        star.overrides["read"]["star"]: star
        for star in read_star_list(folder / "survey/config/stars.tsv").values()
    }
    assert sorted(listed) == sorted(map(str, names))
    together = read_stars(folder / "all.xlsx", listed)
    for name, own in stars.items():
        points = [(time, mag) for time, mag in zip(own["hjd"], own["mag"], strict=True) if mag is not None]
        assert listed[str(name)].name.startswith(str(name))
        for curve in (together[str(name)], blazhko.read(listed[str(name)].source, star=str(name))):
            assert list(zip(curve.time, curve.mag, strict=True)) == points


@pytest.mark.parametrize("nameless", ["", '"'])
def test_a_row_without_a_name_is_reported_and_given_to_no_star(read, tmp_path, capsys, nameless):
    curve = read(csv(star=np.where(np.arange(300) == 1, nameless, TWO), jd=JD, mag=MAG), star="A")
    check(curve, JD[A], MAG[A])
    assert curve.meta["flags"] == [] and "name no star, first line 3" in " ".join(curve.meta["notes"])
    main(["init", str(tmp_path / "survey"), "--from", str(tmp_path / "part0.dat")])
    assert "name no star, first line 3" in capsys.readouterr().err
    assert read(csv(star=np.tile(["A", nameless], 150), jd=JD, mag=MAG)).meta["flags"] == ["unnamed_rows"]


def test_a_name_in_the_first_row_only(read):
    check(read(csv(star=["A"] + [""] * 299, jd=JD, mag=MAG)), JD)
    with pytest.raises(blazhko.InputError, match="write the name in every row"):
        read(csv(star=["A"] + [""] * 149 + ["B"] + [""] * 149, jd=JD, mag=MAG), star="A")


@pytest.mark.parametrize(
    "content",
    [
        csv(star=TWO, note=['"open'] + [""] * 299, jd=JD, mag=MAG),
        csv(star=TWO, note=["clear"] + ['"'] * 299, jd=JD, mag=MAG, by=["me"] + ['"'] * 299),
        csv(star=TWO, jd=JD, mag=MAG, note=['"8 inch', *[""] * 20, '12"', *[""] * 278]),
        csv(star=TWO, jd=JD, mag=MAG) + "#A,2459000.5,15.1\n# A,2459001.5,15.1\nTotal,,4500.2\n",
        csv(star=TWO, jd=JD, mag=np.char.add(MAG.astype(str), " # clear, calm")),
        csv(star=TWO, jd=JD, mag=MAG) + "B,24593O7.1,15.1\nB,2459000.5,15.1,0.01\n",
        csv(name=TWO, ra=10, dec=5, hjd=JD, mag=MAG),
        csv(object="M3", id=TWO, jd=JD, mag=MAG),
        table("", TWO, JD, MAG),
        csv(star=TWO, band=["V"] + ['"'] * 299, by=["me"] + ['"'] * 299, jd=JD, mag=MAG),
    ],
    ids=[
        "stray quote",
        "dittos",
        "two inches",
        "comments",
        "remarks",
        "another's faults",
        "one position",
        "a field",
        "no header",
        "band by ditto",
    ],
)
def test_no_cell_takes_the_rows_of_another(read, content):
    check(read(content, star="A"), JD[A], MAG[A])


@pytest.mark.parametrize("separator", [" ", "\t"])
def test_names_with_spaces(read, separator):
    content = table(
        separator.join(["star", "jd", "mag"]),
        np.tile(["NGC 5272 1", "M3 #2"], 150),
        JD,
        MAG,
        separator=separator,
    )
    check(read(content, star="M3 #2"), JD[B], MAG[B])


def test_names_in_a_code_page_stay_apart(read):
    check(read(csv(star=np.tile(["é", "è"], 150), jd=JD, mag=MAG).encode("cp1252"), star="è"), JD[B], MAG[B])


@pytest.mark.parametrize("form", ["commas", "ECSV", "byte-by-byte"])
def test_a_bad_cell_costs_its_own_star(tmp_path, form):
    stars = random_stars("AB", 0)
    WRITERS[form](stars, path := tmp_path / "all")
    time = f"{stars['A']['hjd'][3]}"
    path.write_text(path.read_text().replace(time, time.replace("9", "g", 1)))
    read = read_stars(path, "ABC")
    assert "245g" in str(read["A"]) and "no row is of the star 'C'" in str(read["C"])
    assert read["B"].mag.tolist() == [mag for mag in stars["B"]["mag"] if mag]


@pytest.mark.parametrize("write", [pd.DataFrame.to_parquet, pd.DataFrame.to_csv])
def test_numbers_that_have_lost_digits_name_no_star(tmp_path, write):
    write(pd.DataFrame({"source_id": 2.0**62 + np.tile([1, 2], 150), "jd": JD, "mag": MAG}), tmp_path / "all")
    with pytest.raises(blazhko.InputError, match="lost digits"):
        blazhko.read(tmp_path / "all")


@pytest.mark.parametrize("empty", ["err", "mag"])
def test_a_column_that_begins_late(read, empty):
    columns = {
        "jd": np.append(2450000.5 + np.arange(6000) / 7, JD),
        "mag": np.resize(MAG, 6300),
        "err": np.resize(ERR, 6300),
    }
    columns[empty] = np.where(np.arange(6300) < 6000, "", columns[empty].astype(str))
    check(read(csv(star=["A"] * 6000 + ["B"] * 300, **columns), star="B"), JD, MAG, ERR)
    assert read(csv(jd=columns["jd"], mag=columns["mag"])).mag[-300:].tolist() == MAG.tolist()


@pytest.mark.parametrize("form", ["commas", "Parquet", "struct of lists", "FITS"])
def test_the_limit_of_points_holds_for_a_star(tmp_path, monkeypatch, form):
    for module in (raw_table, star_table):
        monkeypatch.setattr(module, "MAX_POINTS", 50)
    WRITERS[form](random_stars("ABC", 0) | random_stars("D", 0, (60, 61)), tmp_path / "all")
    assert contents_of(tmp_path / "all", ReadSettings()).stars == list("ABCD")
    read = read_stars(tmp_path / "all", "ABCD")
    assert [getattr(each, "status", "ok") for each in read.values()] == ["ok", "ok", "ok", "too_large"]


def test_a_batch_of_stars_reads_only_its_row_groups_and_each_once(tmp_path, monkeypatch):
    columns = {"star": np.repeat(list("ABCDEF"), 50), "jd": JD, "mag": MAG}
    pq.write_table(pa.table(columns), tmp_path / "all", row_group_size=100)
    asked, original = [], pq.ParquetFile.iter_batches

    def recorded(file, size, groups, names, **options):
        asked.append((*names, *groups))
        return original(file, size, groups, names, **options)

    monkeypatch.setattr(pq.ParquetFile, "iter_batches", recorded)
    check(read_stars(tmp_path / "all", "CD")["D"], JD[150:200], MAG[150:200])
    assert [each for each in asked if each[0] == "mag"] == [("mag", 1)]


def test_a_folder_for_each_band(tmp_path):
    columns = {"id": np.repeat([1, 2], 150), "jd": JD, "mag": MAG, "band": np.tile(["g", "r"], 150)}
    pq.write_to_dataset(pa.table(columns), tmp_path / "all", ["band"])
    check(blazhko.read(tmp_path / "all", star=2, band="r"), JD[151::2], MAG[151::2])
    main(["init", str(tmp_path), "--from", str(tmp_path / "all")])
    assert [star.name for star in read_star_list(tmp_path / "config/stars.tsv").values()] == ["1", "2"]


def test_arrays_of_one_star(tmp_path):
    points = {"jd": JD.tolist(), "mag": MAG.tolist()}
    rows = [
        {"id": 1, "mag": 15.0, "diaSource": {"jd": [1.0], "mag": [9.0]}, "forcedSource": points},
        {"id": 2, "mag": 15.0, "forcedSource": points | {"mag": [15.0]}},
        {"id": 3},
    ]
    pq.write_table(pa.Table.from_pylist(rows), tmp_path / "all")
    read = read_stars(tmp_path / "all", "123")
    check(read["1"], JD)
    assert "differ in length" in str(read["2"]) and read["3"].status == "no_data"
    assert blazhko.read(tmp_path / "all", star=1, time_column="diaSource.jd").mag.tolist() == [9]


def test_nested_rows_without_names_are_not_joined(tmp_path):
    pq.write_table(pa.table({"jd": [JD[A], JD[B]], "mag": [MAG[A], MAG[B]]}), tmp_path / "all.parquet")
    with pytest.raises(blazhko.InputError, match="2 stars"):
        blazhko.read(tmp_path / "all.parquet")
    check(blazhko.read(tmp_path / "all.parquet", star="all row 2"), JD[B], MAG[B])


def test_a_data_frame_keeps_the_digits_of_its_numbers():
    from blazhko.reading.objects import from_object

    stars = random_stars([2**62, 2**62 + 1], 0)
    columns = long_rows(stars)
    frame = pd.DataFrame(columns | {"star": pd.array(columns["star"], "Int64")})
    curve = from_object(frame, {}, ReadSettings(star=2**62 + 1))
    assert curve.mag.tolist() == [mag for mag in stars[2**62 + 1]["mag"] if mag]


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"star": "V9"}, "no column names stars"), ({"quality_mask": 32}, "no column has quality flags")],
)
def test_a_setting_that_cannot_apply(read, options, cause):
    with pytest.raises(blazhko.InputError, match=cause):
        read(csv(jd=JD, mag=MAG), **options)
    check(read("# star: V9\n" + csv(jd=JD, mag=MAG), star="V9"), JD)


@pytest.mark.parametrize(
    ("name", "periods"),
    [
        *(
            (name, {None: 0.5673})
            for name in ("broker.csv", "muniwin.txt", "astroimagej.tbl", "rubin_forced.parquet")
        ),
        ("lists.parquet", {"11": 0.5673, "12": 0.4821}),
        ("nested.parquet", {"11": 0.5673, "12": 0.4821}),
        ("journal.mrt", {"V1": 0.5673, "V2": 0.4821}),
        ("null_id.parquet", {"4224859720193721857": 0.5673, "4224859720193721858": 0.4821}),
        ("hash_names.csv", {"M3 #1": 0.5673, "M3 #2": 0.4821}),
        ("none_name.csv", {"V1": 0.5673, "None": 0.4821, "V3": 0.625}),
        ("one_bad_cell.csv", {"V2": 0.4821}),
    ],
)
def test_every_trap_gives_its_stars(shared, name, periods):
    for star, period in periods.items():
        # The simulated times have no light-travel time in them.
        result = blazhko.analyze(blazhko.read(Path(shared, "traps", name), star=star, barycentric=True))
        row, amplitude = result.summary, result.frequencies.amplitude[0]
        assert (row["n_points"], row["modulation"]) == (160, "none")
        assert (row["period"], amplitude) == (pytest.approx(period, abs=1e-5), pytest.approx(0.28, abs=0.005))


@pytest.mark.parametrize("delimiter", [" ", ","])
def test_a_name_that_starts_like_a_comment_beside_a_column_of_times(tmp_path, delimiter):
    from astropy.table import Table
    from astropy.time import Time

    time = Time(59000 + np.arange(80) / 7, format="mjd")
    table = Table({"star": np.repeat(["#1", "V2"], 40), "time": time, "mag": 15 + np.sin(np.arange(80))})
    table.write(tmp_path / "stars.ecsv", delimiter=delimiter)
    assert [blazhko.read(tmp_path / "stars.ecsv", star=name).time.size for name in ("#1", "V2")] == [40, 40]
