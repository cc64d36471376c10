import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blazhko import SettingsError
from blazhko.settings import parse
from blazhko.star import Star
from blazhko.survey.inputs.config_file import read_config, with_numbers
from blazhko.survey.inputs.star_list import read_star_list


@pytest.fixture
def stars(tmp_path):
    def write_and_read(text, encoding="utf-8"):
        (tmp_path / "stars.tsv").write_bytes(text.encode(encoding))
        return list(read_star_list(tmp_path / "stars.tsv").values())

    return write_and_read


@given(
    separator=st.sampled_from(["\t", ",", ";", ", ", "    "]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le"]),
    ending=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    above=st.sampled_from(["", "sep=;\n", "# star, source and more\n", "My stars\n;;;\n"]),
    comma=st.booleans(),
)
def test_one_list_in_many_forms(tmp_path_factory, separator, encoding, ending, above, comma):
    half = "0,5" if comma and "," not in separator else "0.5"
    rows = [
        ["Star", "Source", "Period (d)", "t_min"],
        ["V783 Cyg", "KIC 5559631", half, "100"],
        ["β BD+42 3338", "a b.txt"],
    ]
    path = tmp_path_factory.mktemp("lists") / "stars.csv"
    path.write_bytes((above + "\n".join(map(separator.join, rows))).replace("\n", ending).encode(encoding))
    assert list(read_star_list(path).values()) == [
        Star("V783 Cyg", "KIC 5559631", 2.0, 100.0),
        Star("β BD+42 3338", "a b.txt"),
    ]


@pytest.mark.parametrize(
    "source", ["KIC 5559631", "kic5559631", "KIC 005559631", "5559631", "5559631.0", "kplr005559631"]
)
def test_spellings_of_one_kic_number(stars, source):
    assert stars(f"star,source\nNA,{source}") == [Star("NA", "KIC 5559631")]


def test_own_columns_pass_and_settings_apply_to_their_star(stars):
    found = stars('star,source,notes,read.band,select.tau\n007,a,"two\nlines",r,1e-3\nb,b')
    assert found == [
        Star("007", "a", overrides={"read": {"band": "r"}, "select": {"tau": 0.001}}),
        Star("b", "b"),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("star,source\na,x\n\nA,y", "line 4: 'A' repeats 'a' of line 2"),
        ("star,source\nKIC 5559631,x\n5559631,y", "line 3: '5559631' repeats"),
        ("star,source,peroid\na,x,1", "did you mean 'period'"),
        ("star,source,select.harmonics\na,x,1", "did you mean 'select.n_harmonics'"),
        ("star,source,f0\na,x,1,6", "line 2: 4 cells"),
        ("star,source,f0\na,x,fast", "line 2: f0 'fast' is no number"),
        ("star,source,f0\na,x,0", "must be positive"),
        ("star,source,f0,period\na,x,2,0.6", "disagree"),
        ("star;source;t_min\na;x;1,200", "decimals or thousands"),
        ("star,source,t_min,t_max\na,x,5,4", "below t_max"),
        ("star\tsource\na x", "line 2: no source"),
        ("star,source\na,220198696", "write EPIC or TIC"),
        ("star,source\na\0,x", "line 2.*control character"),
        ('star,source,notes\na,x,"1\n2"\nA,y', "line 4: 'A' repeats"),
        ("star,source,p\na,x,0.99", "'p' may be the period"),
        ("star,source,ra,dec\na,x,10,", "line 2: ra '10' and dec '' are no position"),
        ("star,source,ra,dec\na,x,10,95", "no position"),
        ("star,source,RA (h),dec\na,x,10,5", r"'RA \(h\)' must be in days, cycles a day or degrees"),
        ("star,source,period [hours]\na,x,12", "convert it and call it period"),
        ("star,source\n", "no star is listed"),
        ("a,x\n", "no header"),
    ],
)
def test_faults_are_named_by_line(stars, text, message):
    with pytest.raises(SettingsError, match=f"stars.tsv.*{message}"):
        stars(text)


@pytest.mark.parametrize(
    ("names", "cells"),
    [
        ("ra;dec", "291.375;-0.5"),
        ("RA (deg);Dec (deg)", "291,375;−0,5"),
        ("RAJ2000;DEJ2000", "19 25 30.0;-00 30 00"),
        ("ra;dec", "19:25:30;-0:30:00"),
        ("ra;dec", "19h25m30s;-00d30m00s"),
    ],
)
def test_positions(stars, names, cells):
    placed, other = stars(f"star;source;{names}\na;x;{cells}\nb;y")
    assert (placed.position, other.position) == (pytest.approx((291.375, -0.5)), None)


def test_capital_p_is_the_period_unless_there_is_another(stars):
    assert stars("star,source,P\na,x,0.5")[0].f0 == 2
    assert stars("star,source,P,period\na,x,0.99,0.5")[0].f0 == 2


def test_own_columns_may_resemble_short_names_and_hold_any_letter(stars):
    assert stars("star;source;rad;crowding;note\na;x;1;2;observée", "cp1252") == [Star("a", "x")]


def test_own_columns_are_kept_as_typed(stars):
    full, short = stars("star,source,Listed as,period,RA,note,note,read.band,\na,x,RRab,0.5,7,b,c,r\nb,y")
    assert full.own_columns == {"Listed as": "RRab", "RA": "7", "note": "b", "note_7": "c"}
    assert short.own_columns == dict.fromkeys(full.own_columns, "")


@pytest.mark.parametrize("notes", [('"open', "", ""), ("faint", '"', '"'), ('"8 inch', "", '12"')])
def test_a_stray_quotation_mark_swallows_no_row(stars, notes):
    rows = [f"{star},x,{note}," for star, note in zip("abc", notes, strict=True)]
    found = stars("\n".join(["star,source,note,period", *rows]))
    assert tuple(star.own_columns["note"] for star in found) == notes


def test_only_quotation_marks_make_a_name_of_a_remark(stars):
    assert stars('star,source\n#a,x\n"# one, two",\n"#1",y') == [Star("#1", "y")]


def test_the_name_in_a_long_table_stays_text(stars):
    assert stars("star,source,read.star\na,x,007")[0].overrides == {"read": {"star": "007"}}


def test_a_workbook(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        pd.DataFrame({"remark": list("abcdefg")}).to_excel(book, sheet_name="notes")
        pd.DataFrame({"star": ["Benkő 1"], "source": [5559631], "period": [0.5]}).to_excel(book)
    assert read_star_list(tmp_path / "a.xlsx") == {2: Star("Benkő 1", "KIC 5559631", 2.0)}


def test_a_legacy_code_page_is_not_guessed(stars):
    with pytest.raises(SettingsError, match=r"line 2.*save it as UTF-8"):
        stars("star,source\nBenkő,x", "cp1250")


@given(st.text(min_size=1), st.text(min_size=1))
def test_a_folder_name_is_one_safe_component_and_unique(first, second):
    folder = Star(first).folder
    assert not set(folder) & set("/\\{}$'\",=\0\n") and folder[0] not in ".-"
    assert (folder == Star(second).folder) == (first == second)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_config_numbers(tmp_path, encoding):
    (tmp_path / "c.yaml").write_text(
        "modulation:\r\n  false_alarm: 1e-4\r\ndownload: {quarters: [08, 010]}", encoding
    )
    settings = parse(read_config(tmp_path / "c.yaml"))
    assert (settings.modulation.false_alarm, settings.download.quarters) == (1e-4, [8, 10])
    assert with_numbers({"fit": {"a": "1e-3", "b": "False", "c": "r"}}) == {
        "fit": {"a": 0.001, "b": False, "c": "r"}
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("fit: {}\nfit: {}", "line 2: 'fit' is given twice"),
        ("fit:\n\tweighted: true", "line 2.*not tabs"),
        ("select: {n_harmonics: 3.5}", "select.n_harmonics"),
        ("spectrum: {bandwidth: .nan}", "spectrum.bandwidth"),
        ("select: {knot_spacing: 5, n_splines: 9}", "not both"),
        ("select: {criterion: paper}", "needs select.n_harmonics"),
        ("- 1", "key: value"),
    ],
)
def test_config_faults_are_named(tmp_path, text, message):
    (tmp_path / "c.yaml").write_text(text)
    with pytest.raises(SettingsError, match=message):
        parse(read_config(tmp_path / "c.yaml"))


@pytest.mark.parametrize(
    ("name", "source", "f0"),
    [
        ("list.xlsx", "atlas.txt", 1 / 0.5673),
        ("list_cp1252.csv", "atlas.txt", None),
        ("list_period_as_P.csv", "iso_dates.csv", 1 / 0.5673),
    ],
)
def test_the_lists_among_the_cases(shared, name, source, f0):
    assert list(read_star_list(shared / "cases" / name).values()) == [Star("A", source, f0)]


def test_own_columns_may_have_the_names_of_later_results_and_settings(stars):
    names = [
        "feh_phot",
        "timing",
        "orbit_period",
        "corrections",
        "classify",
        "classify_type",
        "reference_band",
    ]
    (star,) = stars(",".join(["star", "source", *names]) + "\na,x" + ",1" * len(names))
    assert list(star.own_columns) == names and not star.overrides


def test_corrections_are_cells_of_the_list(stars):
    header = "star;source;modulation.period;classify.type;read.exclude;prewhiten.exclude"
    (star,) = stars(f"{header}\na;x;53,2;RRc;[[1, 2.5], [7, 8]];2,772")
    settings = parse(star.overrides)
    assert (settings.modulation.period, settings.classify.type) == (53.2, "RRc")
    assert (settings.read.spans, settings.prewhiten.exclude) == ([[1, 2.5], [7, 8]], 2.772)
    assert not stars(f"{header}\na;x;NaN;NA;n/a;")[0].overrides
    with pytest.raises(SettingsError, match=r"line 2: modulation\.period holds a spreadsheet's error"):
        stars(f"{header}\na;x;#VALUE!;;;")
