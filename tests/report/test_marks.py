import math

import pytest

from blazhko.errors import SettingsError
from blazhko.report.marks import mark_columns, read_marks

EXPORTED = '"star","mark","note","verdict","period"\n"Ünö","accepted","\'=a, ""b""","RRab none","0.5"\n'
READ = {"star": "Ünö", "mark": "accepted", "note": '=a, "b"', "verdict": "RRab none", "period": "0.5"}


@pytest.fixture
def marks(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "marks.csv").write_bytes(text.encode(encoding))
        return read_marks(tmp_path / "marks.csv", ["Ünö", "a"])

    return read


def test_there_are_no_marks_before_the_first_export(tmp_path):
    assert read_marks(tmp_path / "marks.csv", ["a"]) == {}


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
        ('star,mark,note\na,accepted,"open\nb,rejected,', "line 2: a quotation mark is not closed"),
        ("star,mark\n3.02908E+12,accepted", "line 2: a spreadsheet has rounded"),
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
