import re
from collections import Counter

import pytest
from project import THREE_STARS, files_of, steps_from

from blazhko.survey.paths import job_input

A, B, C = THREE_STARS


def test_small_stars_share_their_jobs_and_a_large_one_has_its_own(project):
    project.list_stars(
        "large\tsimulated:four_years", *(f"s{seed}\tsimulated:tiny-{seed}" for seed in range(5))
    )
    batches = re.findall(r"wildcards: batch=(.*)", project.run("--dry-run", "--cores", "1"))
    assert Counter(batches) == dict.fromkeys(["large", "batch@1"], len(steps_from("segment")))


@pytest.mark.slow
def test_the_key_pack_sets_the_stars_in_a_batch_and_several_workers_share_them(project):
    project.list_stars(
        "large\tsimulated:four_years", *(f"s{seed}\tsimulated:tiny-{seed}" for seed in range(4))
    )
    assert project.run("catalog", "-n", "--config", "pack=2").count("rule fit:") == 3
    project.list_stars(*(f"s{seed}\tsimulated:tiny-{seed}" for seed in range(3)))
    project.run("catalog", "--cores", "2", "--set-threads", "pack=2", "--config", "pack=3")
    assert project.catalog().status.tolist() == ["ok"] * 3


@pytest.mark.slow
def test_a_file_of_a_small_star_is_a_target(done):
    done.list_stars(A + "\t1.7713", B + "\t1.7713", C)
    assert done.rewritten("results/stars/a/selection.parquet") == files_of(
        "a", ["pilot", "modulation", "select"]
    )
    assert done.planned("results/stars/a/selection.parquet") == set()
    assert done.rewritten("--force", "results/stars/a/selection.parquet") == files_of("a", ["select"])
    # Beside the catalog, the named star must not be in another batch as well.
    output = done.run("catalog", "results/stars/a/fit.parquet", "--dry-run")
    assert output.count("rule fit:") == 2
    assert (done.folder / job_input("fit", "batch@1")).read_text().splitlines()[1:] == ["b"]
    assert "results/stars/z/fit.parquet" in done.run("results/stars/z/fit.parquet", succeeds=False)


def test_until_and_omit_from_name_the_rules_of_small_stars(done):
    done.list_stars(A, B, C, "d\tsimulated:tiny")
    assert done.planned("--until", "select") == {"segment d", "pilot d", "modulation d", "select d"}
    assert done.planned("--omit-from", "select") == {"segment d", "pilot d", "modulation d"}


@pytest.mark.slow
def test_forcerun_reaches_into_batches(done):
    done.list_stars(A)
    expected = files_of("a", steps_from("spectrum")[:-1]) | {
        "catalog.parquet",
        "catalog.csv",
        "catalog.fits",
        "incidence.csv",
    }
    assert done.rewritten("catalog", "--forcerun", "spectrum") == expected
    everything = {f"{step} a" for step in steps_from("segment")} | {"catalog", "html_report"}
    assert done.planned("--forceall") == everything


@pytest.mark.slow
def test_snakemake_writes_its_report(done):
    done.run("--report", "snakemake.html")
    assert "sheet.png" in (done.folder / "snakemake.html").read_text()


@pytest.mark.parametrize("pack", [None, 0])
@pytest.mark.slow
def test_only_notable_stars_get_a_sheet_and_a_link(project, pack):
    project.list_stars(
        "modulated\tsimulated:tiny", "steady\tsimulated:stable\t\t160", C, header="star\tsource\tf0\tt_max"
    )
    project.configure(sheets="notable", pack=pack)
    project.run()
    assert project.catalog().status.tolist() == ["ok", "ok", "missing_file"]
    assert [path for path in project.written() if path.endswith(".png")] == ["stars/modulated/sheet.png"]
    page = (project.folder / "results/report.html").read_text()
    assert re.findall(r"stars/(\w+)/sheet.png", page) == ["modulated"]
    assert project.planned() == set()
    assert project.planned("--config", "sheets=all") == {"sheet steady", "sheet c", "html_report"}
    (project.folder / "results/stars/modulated/sheet.png").unlink()
    assert project.planned() == {"sheet modulated", "html_report"}
    assert project.planned("--config", "sheets=none") == {"html_report"}
