import pytest
from astropy.table import Table
from project import THREE_STARS, write_star

GATHERED = {"catalog.parquet", "catalog.csv", "catalog.fits", "report.html"}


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
