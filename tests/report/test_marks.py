import math
from itertools import permutations
from pathlib import Path

import pytest

from blazhko.errors import SettingsError
from blazhko.report.mark_history import HISTORY, with_id
from blazhko.report.marks import load_marks, mark_columns, read_marks

EXPORTED = '"star","mark","note","verdict","period"\n"Ünö","accepted","\'=a, ""b""","RRab none","0.5"\n'
READ = {"star": "Ünö", "mark": "accepted", "note": '=a, "b"', "verdict": "RRab none", "period": "0.5"}


@pytest.fixture
def marks(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "marks.csv").write_bytes(text.encode(encoding))
        return read_marks(tmp_path / "marks.csv", ["Ünö", "a", "b c", "b  c"])

    return read


def test_there_are_no_marks_before_the_first_export(tmp_path):
    assert load_marks(tmp_path / "marks.csv", ["a"]).rows == {}


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (EXPORTED, "utf-8-sig"),
        (EXPORTED + "\ufeff" + EXPORTED, "utf-8"),
        (
            'Vetted\r\n\r\nStar;Mark;Note;Verdict;Period\r\nünö;Accepted;"=a, ""b""";RRab none;0,5\r\n;;;;',
            "utf-8",
        ),
        (
            'period\tverdict\tstar\tmark_note\tmark\n# Monday\n0.50\tRRab none\tÜnö\t"=a,\n""b"""\taccepted',
            "utf-16",
        ),
    ],
)
def test_an_export_reads_the_same_after_a_spreadsheet(marks, text, encoding):
    assert marks(text, encoding) == {"Ünö": READ}


def test_unlisted_stars_and_own_columns_are_kept(marks):
    assert marks("star,mark,By\ngone,rejected,Ana")["gone"]["By"] == "Ana"


def test_the_history_is_known_under_a_retyped_heading(marks):
    assert "Mark History" not in marks(f"star,mark,Mark History\na,accepted,{history_of('accepted')}")["a"]


@pytest.mark.parametrize("notes", [('"open', "", ""), ("faint", '"', '"'), ('"8 inch', "", '12"')])
def test_a_stray_quotation_mark_swallows_no_row(marks, notes):
    rows = [f"{star},accepted,{note}" for star, note in zip("abc", notes, strict=True)]
    assert tuple(row["note"] for row in marks("\n".join(["star,mark,note", *rows])).values()) == notes


def test_a_listed_name_is_no_remark(tmp_path):
    (tmp_path / "marks.csv").write_text('star,mark\n#1,accepted\n"#2",doubtful\n#a,rejected\n')
    assert list(read_marks(tmp_path / "marks.csv", ["#1", "#2", "a"])) == ["#1", "#2"]


def test_names_keep_their_spaces(marks):
    found = marks("star,mark\nb  c,accepted\nb c,rejected\nnot  listed,doubtful")
    assert [(star, row["mark"]) for star, row in found.items()] == [
        ("b  c", "accepted"),
        ("b c", "rejected"),
        ("not  listed", "doubtful"),
    ]


def test_a_file_without_histories_is_read_whole():
    found = load_marks(Path(__file__).with_name("written_by_1dd8e52") / "marks.csv", ["SU  Dra"]).for_catalog
    assert {star: (row["mark"], row["note"]) for star, row in found.items()} == {
        "SU  Dra": ("rejected", ""),
        "changed": ("accepted", ""),
        "in file": ("accepted", '=a "dark" day, für r'),
        "unmarked": ("doubtful", ""),
    }
    assert {(row["verdict"], row["period"]) for row in found.values()} == {
        ("RRab blazhko", "0.5645755259727331")
    }


def history_of(*words):
    """Of a star that was given these marks in turn."""
    history = ""
    for word in words:
        history = with_id({"mark": word, "note": "", HISTORY: history})[HISTORY]
    return history


def merged(folder, *lines):
    """The first line is the marks file's, and each other is an export's."""
    names = ["marks.csv", *(f"marks-export-{number}.csv" for number in range(1, len(lines)))]
    for name, line in zip(names, lines, strict=True):
        (folder / name).write_text(f"star,mark,{HISTORY},by\n{line}\n")
    return load_marks(folder / "marks.csv", ["a"])


@pytest.mark.parametrize("last", ["accepted", ""])
def test_the_latest_change_wins_in_whichever_file_it_is(tmp_path, last):
    words = ["accepted", "rejected", last]
    for lines in permutations(f"a,{word},{history_of(*words[: n + 1])}" for n, word in enumerate(words)):
        saved = merged(tmp_path, *lines)
        assert [row["mark"] for row in saved.rows["a"]] == [last]
        assert list(saved.for_catalog) == ["a"] * bool(last)


def test_an_edit_by_hand_outranks_the_row_that_it_was_made_in(tmp_path):
    history = history_of("accepted")
    saved = merged(tmp_path, "a,accepted", f"a,doubtful,{history}", f"a,accepted,{history}")
    assert (saved.for_catalog["a"]["mark"], saved.conflicts) == ("doubtful", [])
    assert [path.name for path in saved.spent] == ["marks-export-2.csv"]


def test_changes_made_apart_are_a_conflict_unless_they_agree(tmp_path):
    apart = [f"a,{word},{history_of('accepted', word)}" for word in ("", "doubtful", "rejected")]
    saved = merged(tmp_path, *apart)
    assert [row["mark"] for row in saved.rows["a"]] == ["rejected", "doubtful", ""]
    assert saved.conflicts == ["a"]
    assert merged(tmp_path, "a,rejected", apart[2], apart[2]).conflicts == []


def test_an_own_column_outlasts_its_row(tmp_path):
    saved = merged(tmp_path, "a,accepted,,Ana", f"a,rejected,{history_of('accepted', 'rejected')}")
    assert (saved.for_catalog["a"]["mark"], saved.for_catalog["a"]["by"]) == ("rejected", "Ana")


@pytest.mark.parametrize(
    ("setting", "files", "expected"),
    [
        ("config/marks.csv", ["config/stars.csv"], []),
        ("config/marks.csv", ["config/marks.csv", "config/marks2.csv"], []),
        ("config/mine.csv", ["config/mine-export-1.csv"], []),
        ("config/mine.csv", [], ["config/mine.csv, which does not exist"]),
        ("confg/marks.csv", ["config/marks.csv"], ["does not exist", "config/marks.csv is not read"]),
        ("config/marks.csv", ["config/mraks.csv", "marks.csv"], ["config/mraks.csv, marks.csv are not read"]),
        ("config/marks.csv", ["config/marks.csv", "config/marks (1).csv"], ["marks (1).csv is not read"]),
        ("config/marks.csv", ["config/marks.csv", "marks-export-1.csv"], ["marks-export-1.csv is not read"]),
    ],
)
def test_a_mistyped_path_or_a_misplaced_file_is_pointed_out(tmp_path, monkeypatch, setting, files, expected):
    monkeypatch.chdir(tmp_path)
    Path("config").mkdir()
    for name in files:
        Path(name).write_text("star,mark\n")
    warnings = load_marks(Path(setting), []).warnings()
    assert [part in line for part, line in zip(expected, warnings, strict=True)] == [True] * len(expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no header line"),
        ("star,note\na,b", "no header line"),
        ("star,mark,mark\na,,", "line 1: the column 'mark' is given twice"),
        ("star,mark\na,good", "line 2: the mark 'good' is none of accepted, rejected, doubtful"),
        ("star,mark\n,accepted", "line 2: no star"),
        ("star,mark\na,accepted\n\nA,rejected", "line 4: 'a' has another mark or note on line 2"),
        ("star,mark,note\na,accepted,one, two", "line 2: 4 cells under 3 columns"),
        ("star,mark,,note\na,accepted,one,two", "line 2: 'one' stands in a column that has no name"),
        ("star,mark\n3.02908E+12,accepted", "line 2: a spreadsheet has rounded"),
        ("star,mark\nB C,accepted", "line 2: 'B C' may be 'b c' or 'b  c'"),
        (
            "star,mark,mark_history\na,accepted,Monday",
            "line 2: mark_history 'Monday' is not as it was exported",
        ),
        ("star,mark,period\na,accepted,long", "line 2: period 'long' is no period"),
        ("star,mark,note\na,accepted,déjà", "line 2: .* unknown code page"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(marks, text, message):
    with pytest.raises(SettingsError, match=rf"marks\.csv.*{message}"):
        marks(text, "cp1252")


@pytest.mark.parametrize(
    ("change", "is_outdated"),
    [
        ({"period": 0.50001}, False),
        ({"period": 1 / (2 + 1 / 365)}, True),
        ({"modulation": "blazhko"}, True),
        ({"variable_type": "RRc"}, True),
        ({"status": "missing_file", "period": math.nan}, True),
        ({"status": "pending", "period": math.nan}, None),
    ],
)
def test_a_mark_is_outdated_once_its_result_has_changed(change, is_outdated):
    row = {"star": "Ünö", "status": "ok", "variable_type": "RRab", "modulation": "none", "period": 0.5}
    expected = {"mark": "accepted", "mark_note": READ["note"], "mark_outdated": is_outdated}
    assert mark_columns({"Ünö": READ}, row | change) == expected
