import os
import signal
import time

import pandas as pd
import pyarrow.parquet as pq
import pytest
from project import Project, write_star

import blazhko

NAMES = ["V783 Cyg", "BD+42 3338", "=1+1", "$(touch oops) <b>{x}/../'\\é"]


def test_each_bad_star_gets_a_row_and_odd_names_stay_text(project):
    write_star(project.folder / "good one.txt")
    (project.folder / "page.txt").write_text("<html>Not found</html>")
    (project.folder / "few.txt").write_text("time mag\n1 15\n2 16\n3 15.5\n")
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


@pytest.mark.parametrize(
    ("config", "rows", "message"),
    [
        ({"select": {"n_harmonic": 5}}, [], "unknown key 'select.n_harmonic'; did you mean 'n_harmonics'?"),
        ({"spectrum": {"bandwidth": -1}}, [], "spectrum.bandwidth"),
        ({}, ["A\tsimulated:tiny"], "line 3: 'A' repeats 'a' of line 2"),
        ({}, ["b\tsimulated:giant"], "line 3: no simulated star 'giant'"),
    ],
)
def test_a_bad_config_or_list_stops_the_run_before_any_job(project, config, rows, message):
    project.configure(**config)
    project.list_stars("a\tsimulated:tiny", *rows)
    output = project.run(succeeds=False)
    assert message in output
    assert "Traceback" not in output
    assert not (project.folder / "logs").exists()


@pytest.mark.parametrize("pack", [0, 2])
def test_a_bug_fails_one_job_spares_the_other_stars_and_is_retried(project, pack):
    with (project.own_checkout() / "src/blazhko/stages/select.py").open("a") as file:
        file.write("\nsound = run\ndef run(tables, star, settings):\n    import os\n")
        file.write(
            "    assert not (star.f0 and os.path.exists('bug'))\n    return sound(tables, star, settings)\n"
        )
    (project.folder / "bug").touch()
    project.list_stars("hit\tsimulated:tiny\t1.7713", "spared\tsimulated:tiny")
    project.configure(pack=pack)
    assert "1 of 2 stars have results" in project.run("catalog", succeeds=False)
    project.run("partial_catalog")
    assert project.catalog("results/partial").status.tolist() == ["pending", "ok"]
    spared = project.folder / "results/stars/spared/summary.parquet"
    written = spared.stat().st_mtime_ns
    (project.folder / "bug").unlink()
    project.run("catalog")
    assert project.catalog().status.tolist() == ["ok", "ok"]
    assert spared.stat().st_mtime_ns == written
    assert project.planned("catalog") == set()
    spared.unlink()
    assert {"catalog", "pack" if pack else "summarize spared"} <= project.planned()


def test_a_run_killed_again_and_again_resumes_to_the_same_catalog(project, tmp_path):
    calm = Project(tmp_path / "calm")
    for each in (calm, project):
        each.list_stars("a\tsimulated:tiny", "b\tsimulated:tiny-2")
    calm.run("catalog")
    for sign in (
        "logs/segment/a.log",
        "results/stars/*/selection.parquet",
        "results/stars/*/*model.parquet*",
        "results/stars/*/*curves*",
        "logs/summarize/*",
    ):
        with project.start("run", "catalog", start_new_session=True) as process:
            while not list(project.folder.glob(sign)):
                assert process.poll() is None, process.stdout.read()
                time.sleep(0.002)
            os.killpg(process.pid, signal.SIGKILL)
        for table in project.folder.glob("results/**/[!.]*.parquet"):
            assert pq.read_table(table).num_rows
        project.run("--unlock")
    project.run("catalog")
    pd.testing.assert_frame_equal(project.catalog(), calm.catalog())
    assert not list(project.folder.rglob("*.part"))
