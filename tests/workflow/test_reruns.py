import os
import shutil

import pytest
from project import Project, write_star

STAGES = ["segment", "select", "fit", "prewhiten", "spectrum", "summarize", "sheet"]
GATHER = {"catalog", "html_report"}
A, B, C = "a\ta.txt", "b\tsimulated:tiny-2", "c\tlate.txt"


def jobs(first, *stars):
    return {f"{stage} {star}" for stage in STAGES[STAGES.index(first) :] for star in stars} | GATHER


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("reruns") / "my survey")
    write_star(project.folder / "a.txt")
    project.list_stars(A, B, C)
    project.run()
    return project.folder


@pytest.fixture
def done(project, finished):
    shutil.copytree(finished, project.folder, dirs_exist_ok=True)
    return project


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([A, B, C], set()),
        (["# a remark", A, "", B, C], set()),
        ([A, "d\tsimulated:tiny-3", B, C], jobs("segment", "d")),
        ([A, C], GATHER),
        ([B, A, C], GATHER),
        ([A, B + "\t1.7713", C], jobs("select", "b")),
    ],
    ids=["nothing", "remark", "added", "removed", "reordered", "f0"],
)
def test_a_change_to_the_star_list(done, rows, expected):
    done.list_stars(*rows)
    assert done.planned() == expected


def test_a_file_replaced_even_by_an_older_one(done):
    write_star(done.folder / "a.txt", "tiny-9")
    os.utime(done.folder / "a.txt", (1e9, 1e9))
    assert done.planned() == jobs("segment", "a")


def test_a_deleted_table_is_rebuilt(done):
    (done.folder / "results/stars/a/curves.parquet").unlink()
    assert done.planned() == jobs("prewhiten", "a")


def test_a_missing_file_supplied(done):
    assert done.catalog().status["c"] == "missing_file"
    write_star(done.folder / "late.txt")
    assert done.planned() == jobs("segment", "c")
    done.run("catalog")
    assert done.catalog().status["c"] == "ok"


@pytest.mark.parametrize(
    ("config", "expected"),
    [({"spectrum": {"bandwidth": 0.5}}, jobs("spectrum", *"abc")), ({"spectrum": {"bandwidth": 0.2}}, set())],
    ids=["changed", "default spelled out"],
)
def test_a_spectrum_setting(done, config, expected):
    done.configure(**config)
    assert done.planned() == expected


@pytest.mark.parametrize(
    ("module", "expected"),
    [
        ("cli/run.py", set()),
        ("model/banded.py", jobs("select", *"abc")),
        ("spectra/density.py", jobs("spectrum", *"abc")),
        ("reading/formats/delimited.py", jobs("segment", *"abc")),
        ("plots/sheet.py", jobs("sheet", *"abc") - {"catalog"}),
        ("plots/blazhko.mplstyle", jobs("sheet", *"abc") - {"catalog"}),
        ("report/page.html", {"html_report"}),
    ],
)
def test_a_change_of_code(done, module, expected):
    with (done.own_checkout() / "src/blazhko" / module).open("a") as file:
        file.write("\n")
    assert done.planned() == expected


def test_the_comparison_is_switched_on_and_off_for_one_star(done):
    done.list_stars(A + "\tbenko2018", B, C, header="star\tsource\tcompare.model")
    assert done.planned("catalog") == {"compare a", "catalog"}
    done.run("catalog")
    assert (done.folder / "results/stars/a/comparison.parquet").exists()
    done.list_stars(A + "\t1.7713", B, C)
    done.run("catalog")
    assert not (done.folder / "results/stars/a/comparison.parquet").exists()


def test_the_partial_catalog_holds_no_stale_row(done):
    done.list_stars(A, B + "\t1.7713", C, "d\tsimulated:tiny")
    done.run("partial_catalog")
    assert done.catalog("results/partial").status.tolist() == ["ok", "pending", "missing_file", "pending"]


def test_snakemake_writes_its_report(done):
    done.run("--report", "snakemake.html")
    assert "sheet.png" in (done.folder / "snakemake.html").read_text()
