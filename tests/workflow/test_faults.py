import os
import signal
import sys
import time

import pandas as pd
import pyarrow.parquet as pq
import pytest
from project import Project, files_of, steps_from, write_star

import blazhko
from blazhko.storage.stamps import read_stamp

CATALOG = {"catalog.parquet", "catalog.csv", "catalog.fits", "incidence.csv"}
NAMES = ["V783 Cyg", "BD+42 3338", "=1+1", "$(touch oops) <b>{x}/../'\\é"]


@pytest.mark.parametrize("pack", [None, pytest.param(0, marks=pytest.mark.slow)])
def test_each_bad_star_gets_a_row_and_odd_names_stay_text(project, pack):
    project.configure(pack=pack)
    write_star(project.folder / "good one.txt")
    (project.folder / "page.txt").write_text("<html>Not found</html>")
    (project.folder / "few.txt").write_text("time mag\n1.2 15\n2.9 16\n3.3 15.5\n")
    sources = ["good one.txt", "page.txt", "few.txt", "nowhere*.txt"]
    project.list_stars(*map("\t".join, zip(NAMES, sources, strict=True)), "quiet\tsimulated:noise")
    assert (
        "5 stars: 1 ok (1 blazhko), 1 missing_file, 1 no_pulsation, 1 too_few_points, 1 unreadable"
        in project.run()
    )
    catalog = project.catalog()
    assert catalog.index.tolist() == [*NAMES, "quiet"]
    assert all(source in reason for source, reason in zip(sources[1:], catalog.reason[1:], strict=False))
    assert catalog.f0[1:].isna().all()
    assert pd.read_csv(project.folder / "results/catalog.csv").star[2] == "'=1+1"
    assert not list(project.folder.rglob("oops"))
    assert len(list(project.folder.glob("results/stars/*/sheet.png"))) == 5

    # The three ways in share their code, and so their numbers.
    project.call("fit", "good one.txt", "--out", "alone", "--no-sheet")
    results = [blazhko.load(project.folder / name) for name in ("results/stars/V783 Cyg", "alone")]
    direct = blazhko.analyze(blazhko.read(project.folder / "good one.txt"))
    for result in results:
        for table in ("fit", "curves", "frequencies", "spectrum", "modulation"):
            pd.testing.assert_frame_equal(getattr(result, table), getattr(direct, table), rtol=1e-9)


def test_a_bad_config_or_list_stops_the_run_before_any_job(project):
    project.list_stars("a\tsimulated:tiny", "A\tsimulated:tiny")
    assert project.run(succeeds=False) == "blazhko: config/stars.tsv, line 3: 'A' repeats 'a' of line 2\n"
    assert not (project.folder / "logs").exists()


@pytest.mark.slow
def test_a_star_that_crashes_or_is_killed_spares_its_batch_and_is_retried(project):
    project.plant_fault("os.kill(os.getpid(), 9) if star.f0 > 1.7713 else 1 / 0")
    rows = ["before\t{}", "bug\t{}\t1.7713", "between\t{}", "killed\t{}\t1.77131", "after\t{}"]
    project.list_stars(*(row.format("simulated:tiny") for row in rows))
    output = project.run("--cores", "1", "--set", "sheets=none", succeeds=False)
    assert output.startswith("3 of 5 stars have results") and len(output.splitlines()) == 7
    assert "bug failed: pilot: ZeroDivisionError" in output
    assert "killed failed: pilot: its process was killed" in output
    assert "Traceback" in (project.folder / "logs/pilot/batch@1.log").read_text()
    catalog = project.catalog()
    assert catalog.status.tolist() == ["ok", "pending", "ok", "pending", "ok"]
    assert (
        catalog.reason["bug"]
        == "failed: pilot: ZeroDivisionError: division by zero (see logs/pilot/batch@1.log)"
    )
    assert "ZeroDivisionError" in (project.folder / "results/report.html").read_text()

    (project.folder / "fault").unlink()
    stages = steps_from("pilot")[:-1]
    assert project.rewritten("catalog") == files_of("bug", stages) | files_of("killed", stages) | CATALOG
    assert set(project.catalog().status) == {"ok"}
    assert project.rewritten("--set", "sheets=none") == {"report.html"}


@pytest.mark.slow
def test_a_bug_fails_one_rule_spares_the_other_stars_and_is_retried(project):
    project.plant_fault("1 / 0")
    project.list_stars("hit\tsimulated:tiny\t1.7713", "spared\tsimulated:tiny")
    project.configure(pack=0)
    output = project.run("catalog", succeeds=False)
    assert output.splitlines()[:2] == [
        "1 of 2 stars have results.",
        "  hit failed: pilot: ZeroDivisionError: division by zero (see logs/pilot/hit.log)",
    ]
    assert len(output.splitlines()) == 5
    assert project.catalog().status.tolist() == ["pending", "ok"]
    project.run("partial_catalog")
    assert project.catalog("results/partial").status.tolist() == ["pending", "ok"]
    (project.folder / "fault").unlink()
    assert project.rewritten("catalog") == files_of("hit", steps_from("pilot")[:-1]) | CATALOG
    assert project.catalog().status.tolist() == ["ok", "ok"]
    assert project.planned("catalog") == set()


@pytest.mark.slow
def test_a_failed_rerun_leaves_no_old_table_beside_new_ones_and_disowns_the_catalog(project):
    project.plant_fault("1 / 0")
    project.list_stars("a\tsimulated:tiny")
    project.run("catalog")
    project.list_stars("a\tsimulated:tiny-2\t1.7713")
    assert "catalog.parquet is from an earlier run, and out of date" in project.run("catalog", succeeds=False)
    assert project.written().keys() == files_of("a", ["segment"]) | CATALOG


@pytest.mark.slow
def test_data_that_change_during_the_run_never_reach_the_catalog_as_current(project):
    write_star(project.folder / "a.txt")
    project.plant_fault("open('a.txt', 'a').write('# changed')")
    project.list_stars("a\ta.txt\t1.7713")
    assert "a is out of date" in project.run("catalog", succeeds=False)
    assert not CATALOG & project.written().keys()


def test_a_run_killed_inside_a_batch_does_only_the_rest(project):
    project.plant_fault("os.killpg(0, 9)")
    project.list_stars("a\tsimulated:tiny", "b\tsimulated:tiny-2\t1.7713", "c\tsimulated:tiny-3")
    project.call("run", "catalog", "--cores", "1", succeeds=False, start_new_session=True)
    (project.folder / "fault").unlink()
    project.run("--unlock")
    rest = files_of("b", steps_from("pilot")[:-1]) | files_of("c", steps_from("pilot")[:-1])
    rest |= files_of("a", steps_from("modulation")[:-1])
    assert project.rewritten("catalog") == rest | CATALOG


@pytest.mark.slow
@pytest.mark.parametrize("pack", [None, 0])
def test_a_run_killed_again_and_again_resumes_to_the_same_catalog(project, tmp_path, pack):
    calm = Project(tmp_path / "calm")
    for each in (calm, project):
        each.list_stars("a\tsimulated:tiny", "b\tsimulated:tiny-2")
    calm.run("catalog")
    project.configure(pack=pack)
    for sign in (
        "logs/*/*.log",
        "results/stars/*/selection.parquet",
        "results/stars/*/*model.parquet*",
        "results/stars/*/*curves*",
        "results/stars/*/*summary*",
    ):
        with project.start("run", "catalog", start_new_session=True) as process:
            while not list(project.folder.glob(sign)):
                assert process.poll() is None, process.stdout.read()
                time.sleep(0.002)
            os.killpg(process.pid, signal.SIGKILL)
        for table in project.folder.glob("results/**/[!.]*.parquet"):
            assert pq.read_table(table).num_columns and read_stamp(table)
        project.run("--unlock")
    project.run("catalog")
    pd.testing.assert_frame_equal(project.catalog(), calm.catalog())
    assert not list(project.folder.glob("results/**/*.part"))


@pytest.mark.parametrize("what_stays", ["nothing", "link", "folder"])
def test_results_are_kept_when_every_file_is_gone(done, what_stays):
    before, path = done.written(), done.folder / "a.txt"
    path.unlink()
    if what_stays == "link":
        path.symlink_to("unmounted/a.txt")
    elif what_stays == "folder":
        path.mkdir()
    output = done.run(succeeds=False)
    assert "none of the stars' files is there, such as a.txt" in output and "Traceback" not in output
    assert done.written() == before


def test_results_are_kept_when_a_file_goes_after_the_run_was_planned(done):
    before = {path: time for path, time in done.written().items() if path.startswith("stars/a")}
    done.list_stars("a\ta.txt")
    (done.folder / "Snakefile").write_text(
        f'include: {blazhko.SNAKEFILE!r}\nonstart:\n    terminal.start()\n    shell("mv a.txt away.txt")'
    )
    done.command = [sys.executable, "-m", "snakemake", "--cores", "1"]
    output = done.call("catalog", "--forcerun", "segment", succeeds=False)
    assert "a.txt has changed during the run, or this node cannot see it" in output
    assert before.items() <= done.written().items()


def test_a_summary_that_is_damaged_within_costs_only_its_stars_time(done):
    before, path = done.catalog(), done.folder / "results/stars/a/summary.parquet"
    content = bytearray(path.read_bytes())
    content[200:1200] = bytes(1000)
    path.write_bytes(content)
    (done.folder / "results/catalog.csv").unlink()
    rewritten = done.rewritten("catalog")
    assert done.catalog().equals(before) and not any(name.startswith("stars/b") for name in rewritten)
