import os
import shutil
import subprocess

import pyarrow.parquet as pq
import pytest
from project import ROOT, THREE_STARS, Project, files_of, steps_from, write_star

import blazhko
from blazhko.survey.steps import WRITER

A, B, C = THREE_STARS
FIRST_RELEASE = "6a8f238"
GATHER = {"catalog", "html_report"}
GATHERED = {"catalog.parquet", "catalog.csv", "catalog.fits", "incidence.csv", "report.html"}


def jobs(first, *stars):
    return {f"{step} {star}" for step in steps_from(first) for star in stars} | GATHER


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["# a remark", A, "", B, C], set()),
        ([A, "d\tsimulated:tiny-3", B, C], jobs("segment", "d")),
        ([A, C], GATHER),
        ([B, A, C], GATHER),
        ([A, B + "\t1.7713", C], jobs("pilot", "b")),
    ],
    ids=["remark", "added", "removed", "reordered", "f0"],
)
def test_a_change_to_the_star_list(done, rows, expected):
    done.list_stars(*rows)
    assert done.due() == expected


@pytest.mark.parametrize("pack", [None, pytest.param(0, marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    "command",
    [
        "cp -r 'my survey' there",
        *(
            pytest.param(command, marks=pytest.mark.slow)
            for command in (
                "mkdir there && tar -cf - -C 'my survey' . | tar -xf - -C there",
                "mv 'my survey' there",
                "mv 'my survey' there && rm -r there/.snakemake",
            )
        ),
    ],
    ids=["cp", "tar", "mv", "lost records"],
)
def test_a_survey_in_another_place_reruns_exactly_what_has_changed(done, tmp_path, command, pack):
    subprocess.run(command, shell=True, cwd=tmp_path, check=True)
    done.folder = tmp_path / "there"
    done.configure(pack=pack)
    # Time stamps that say the opposite: the tables older than their sources, and the catalog in the future.
    for age, path in enumerate(sorted(done.folder.glob("results/stars/*/*"))):
        os.utime(path, (1e9 - age, 1e9 - age))
    os.utime(done.folder / "results/catalog.parquet", (4e9, 4e9))
    assert done.planned() == set()
    write_star(done.folder / "a.txt", "tiny-9")
    done.list_stars(A, B + "\t1.7713", C)
    assert done.planned() == jobs("segment", "a") | jobs("pilot", "b")
    if pack is None:
        assert done.due() == jobs("segment", "a") | jobs("pilot", "b")


@pytest.mark.parametrize("pack", [None, pytest.param(0, marks=pytest.mark.slow)])
def test_a_copy_without_snakemakes_records_rewrites_exactly_what_has_changed(done, pack):
    shutil.rmtree(done.folder / ".snakemake")
    done.configure(pack=pack)
    done.list_stars(A, B + "\t0.5", C, header="star\tsource\tspectrum.bandwidth")
    assert done.rewritten() == files_of("b", steps_from("spectrum")) | GATHERED
    assert done.planned() == set()


def test_a_file_replaced_by_one_of_the_same_size_and_time(done):
    before = (path := done.folder / "a.txt").stat()
    path.write_text(path.read_text().replace("7", "8"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert done.due() == jobs("segment", "a")


@pytest.mark.parametrize("pack", [None, 0])
def test_a_deleted_cut_or_edited_result_is_rebuilt(done, pack):
    done.configure(pack=pack)
    stars = done.folder / "results/stars"
    (stars / "a/curves.parquet").unlink()
    os.truncate(stars / "a/spectrum.parquet", 2000)
    os.truncate(stars / "b/sheet.png", 2000)
    pq.write_table(pq.read_table(stars / "c/summary.parquet"), stars / "c/summary.parquet")
    lost = {f"{WRITER['curves']} a", f"{WRITER['spectrum']} a", "sheet b", f"{WRITER['summary']} c"}
    assert done.planned() == lost | GATHER


def test_two_outdated_rules_with_current_ones_between_them_both_run(done):
    done.configure(pack=0)
    (done.folder / "results/stars/a/selection.parquet").unlink()
    done.list_stars(A + "\t0.5", B, C, header="star\tsource\tspectrum.bandwidth")
    assert done.planned() == {"select a"} | jobs("spectrum", "a")


def test_a_replaced_csv_twin_is_rebuilt(done):
    (done.folder / "results/catalog.csv").write_text("star,status\n")
    assert done.due() == GATHER


@pytest.mark.slow
def test_results_that_the_workflow_did_not_write_are_not_up_to_date(done):
    before = done.catalog()
    done.call("fit", "simulated:tiny-7", "--out", "results/stars/a", "--no-sheet", "--quiet")
    blazhko.load(done.folder / "results/stars/b").save(done.folder / "results/stars/b")
    done.run("partial_catalog")
    assert done.catalog("results/partial").status.tolist() == ["pending", "pending", "missing_file"]
    done.run("catalog")
    assert done.catalog().equals(before)


@pytest.mark.slow
def test_a_missing_file_supplied(done):
    assert done.catalog().status["c"] == "missing_file"
    write_star(done.folder / "late.txt")
    assert done.rewritten() == files_of("c", steps_from("segment")) | GATHERED
    assert done.catalog().status["c"] == "ok"


@pytest.mark.parametrize(
    ("config", "expected"),
    [({"spectrum": {"bandwidth": 0.5}}, jobs("spectrum", *"abc")), ({"spectrum": {"bandwidth": 0.2}}, set())],
    ids=["changed", "default spelled out"],
)
def test_a_spectrum_setting(done, config, expected):
    done.configure(**config)
    assert done.due() == expected


@pytest.mark.parametrize(
    ("module", "expected"),
    [
        ("cli/run.py", set()),
        ("model/banded.py", jobs("pilot", *"abc")),
        ("spectra/density.py", jobs("spectrum", *"abc")),
        ("reading/formats/delimited.py", jobs("segment", *"abc")),
        ("plots/sheet/page.py", jobs("sheet", *"abc") - {"catalog"}),
        ("plots/blazhko.mplstyle", jobs("sheet", *"abc") - {"catalog"}),
        ("report/page.html", {"html_report"}),
        ("report/scripts/marks.js", {"html_report"}),
    ],
)
def test_a_change_of_code(done, module, expected):
    with (done.own_checkout() / "src/blazhko" / module).open("a") as file:
        file.write("\n")
    assert done.due() == expected


@pytest.mark.slow
def test_the_comparison_is_switched_on_and_off_for_one_star(done):
    done.list_stars(A + "\tbenko2018", B, C, header="star\tsource\tcompare.model")
    assert done.rewritten("catalog") == {
        "stars/a/comparison.parquet",
        "catalog.parquet",
        "catalog.csv",
        "catalog.fits",
        "incidence.csv",
    }
    done.list_stars(A + "\t1.7713", B, C)
    done.run("catalog")
    assert not (done.folder / "results/stars/a/comparison.parquet").exists()


def test_the_partial_catalog_holds_no_stale_row(done):
    done.list_stars(A, B + "\t1.7713", C, "d\tsimulated:tiny")
    done.run("partial_catalog")
    assert done.catalog("results/partial").status.tolist() == ["ok", "pending", "missing_file", "pending"]


@pytest.mark.slow
@pytest.mark.parametrize("pack", [0, 2])
def test_a_survey_folder_of_the_first_format_runs_on(project, tmp_path, pack):
    old = Project(tmp_path / "old")
    archive = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode:
        pytest.skip("the checkout has no history")
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=old.folder, check=True)
    old.add_to_path(old.folder / "src")
    old.folder = project.folder
    write_star(project.folder / "a.txt")
    old.call("init", ".")
    project.list_stars(A)
    old.run("--config", f"pack={pack}")
    assert (project.folder / "results/.packs").is_dir() == (pack > 0)
    before = project.catalog()

    project.run("partial_catalog")
    assert set(project.catalog("results/partial").status) == {"pending"}
    project.run("--config", f"pack={pack}")
    assert project.catalog().status.tolist() == before.status.tolist()
    assert project.catalog().period["a"] == pytest.approx(before.period["a"], rel=1e-4)
    assert project.planned() == set()
