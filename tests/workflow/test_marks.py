import pytest
from astropy.table import Table
from project import THREE_STARS, write_star

GATHERED = {"catalog.parquet", "catalog.csv", "catalog.fits", "incidence.csv", "report.html"}


@pytest.mark.slow
def test_marks_and_own_columns_reach_the_catalog_recompute_no_star_and_survive_a_rerun(done):
    a = done.catalog().loc["a"]
    marks = done.folder / "config/marks.csv"
    typed = (
        f"star,mark,note,verdict,period\na,accepted,Ünö,{a.variable_type} blazhko,{a.period}\ngone,rejected\n"
    )
    marks.write_text(typed, "utf-8")
    assert done.rewritten() == GATHERED
    done.list_stars(*(f"{row}\t\t00{n}" for n, row in enumerate(THREE_STARS)), header="star\tsource\tf0\tid")
    assert done.rewritten() == GATHERED
    catalog = done.catalog()
    assert catalog.loc["a", ["mark", "mark_note", "mark_outdated"]].tolist() == ["accepted", "Ünö", False]
    assert list(Table.read(done.folder / "results/catalog.fits")["id"]) == ["000", "001", "002"]
    assert list(Table.read(done.folder / "results/catalog.parquet")["status"]) == ["ok", "ok", "missing_file"]

    write_star(done.folder / "a.txt", "noise")
    (done.folder / "results/catalog.parquet").unlink()
    output = done.run("catalog")
    assert "1 from config/marks.csv, and 1 of stars that are not listed, such as gone" in output
    assert done.catalog().loc["a", ["status", "mark", "mark_outdated"]].tolist() == [
        "no_pulsation",
        "accepted",
        True,
    ]
    assert marks.read_text("utf-8") == typed


def test_a_bad_marks_file_stops_the_run_before_anything_is_written(done):
    (done.folder / "config/marks.csv").write_text("star,mark\na,fine\n")
    before, output = done.written(), done.run(succeeds=False)
    assert "config/marks.csv, line 2: the mark 'fine' is none of" in output
    assert "Traceback" not in output
    assert done.written() == before


@pytest.mark.slow
def test_exports_are_merged_and_a_conflict_or_a_mistyped_path_is_said(done):
    (done.folder / "config/marks.csv").write_text("star,mark\na,accepted\n")
    for number in range(6):
        (done.folder / f"config/marks-export-{number}.csv").write_text("star,mark\na,rejected\nb,doubtful\n")
    output = done.run()
    assert "2 from config/marks.csv and 6 more" in output
    assert "1 in conflict, such as a;" in output
    assert "All are in marks.csv, marks-export-5.csv; the other 5 exports may be deleted." in output
    assert done.catalog().mark.tolist() == ["accepted", "doubtful", None]

    output = done.run("--set", "marks=config/mark.csv")
    for said in (output, (done.folder / "results/report.html").read_text("utf-8")):
        assert "names config/mark.csv, which does not exist" in said
        assert "config/marks.csv are not read" in said
