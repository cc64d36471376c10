"""The workflow as a user of Snakemake meets it."""

import re
import sys
import time

import pandas as pd
import pytest
from PIL import Image
from project import ROOT, THREE_STARS, files_of, steps_from

from blazhko.survey.steps import STEPS, SUMMARY_STEP, WRITER

A, B, C = THREE_STARS
CATALOG = {"catalog.parquet", "catalog.csv", "catalog.fits", "incidence.csv"}
IMPORTER = """
import blazhko

configfile: "config/config.yaml"

module survey:
    snakefile: blazhko.SNAKEFILE
    config: config["blazhko"]

use rule * from survey as rr_*

use rule fit from survey as rr_fit with:
    resources:
        mem_mb=1234,

rule mine:
    default_target: True
    input: rules.rr_catalog.output.csv, "results/stars/a/curves.parquet"
    output: "mine.txt"
    params: title=lambda wildcards: config["title"]
    shell: "(echo {params.title} {config[blazhko][sheets]}; wc -l < {input[0]}) > {output}"
"""


def jobs_in(output):
    """By rule, what a dry run says of its job."""
    return dict(re.findall(r"^(?:local)?rule (\w+):\n((?: .*\n)*)", output, re.MULTILINE))


def snakemake(project, *arguments, **options):
    project.command = [sys.executable, "-m", "snakemake"]
    return project.call(*arguments, **options)


def test_a_dry_run_of_small_stars_lists_the_rules_and_writes_nothing(project):
    project.list_stars(*(f"s{seed}\tsimulated:tiny-{seed}" for seed in range(40)))
    jobs = jobs_in(project.run("-n", "--cores", "1", "--set-resources", "fit:mem_mb=4321"))
    assert jobs.keys() == {*steps_from("segment"), "catalog", "html_report", "all"}
    assert [rule for rule, job in jobs.items() if "mem_mb=4321" in job] == ["fit"]
    assert all("Missing output files" in jobs[step] for step in steps_from("segment"))
    assert "Forced" not in "".join(jobs.values())
    assert {path.name for path in project.folder.iterdir()} == {"config", ".snakemake"}


def test_a_changed_setting_is_the_reason_of_its_rule_and_that_of_the_later_ones(done):
    jobs = jobs_in(done.run("-n", "--set", "spectrum.bandwidth=0.5"))
    assert jobs.keys() == {"spectrum", "summarize", "sheet", "catalog", "html_report", "all"}
    assert "Updated input files: .snakemake/blazhko/spectrum/" in jobs["spectrum"]
    assert "Input files updated by another job" in jobs["summarize"]
    assert "Nothing to be done" in done.run("-n")


def test_the_graph_that_is_drawn_is_that_of_the_stages(done):
    drawn = done.run("--rulegraph", "--set", "compare.model=benko2018")
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', drawn))
    edges = {(names[early], names[late]) for early, late in re.findall(r"(\d+) -> (\d+)", drawn)}
    reads = {(WRITER[name], step) for step, needs in STEPS.items() for name in needs.reads}
    assert reads <= edges
    assert {late for _, late in edges - reads} == {SUMMARY_STEP, "catalog", "html_report", "all"}


def test_forcerun_lists_its_rule_and_the_later_ones(done):
    jobs = jobs_in(done.run("-n", "--forcerun", "fit"))
    assert jobs.keys() == {*steps_from("fit"), "catalog", "html_report", "all"}
    assert [rule for rule, job in jobs.items() if "Forced" in job] == ["fit"]


def test_the_name_pack_stands_for_every_step(done):
    output = done.run(
        "-n", "-c2", "-R", "pack", "--set-threads", "pack=2", "--set-resources", "pack:mem_mb=77"
    )
    jobs = jobs_in(output)
    assert all("mem_mb=77," in jobs[step] and "threads: 2" in jobs[step] for step in steps_from("segment"))


@pytest.mark.slow
def test_until_stops_after_its_rule_and_the_next_run_goes_on(done):
    done.list_stars(A, B + "\t1.7713", C)
    assert done.rewritten("--until", "select") == files_of("b", ["pilot", "modulation", "select"])
    assert done.rewritten("catalog") == files_of("b", steps_from("fit")[:-1]) | CATALOG


@pytest.mark.slow
def test_touch_declares_results_up_to_date_and_computes_nothing(done):
    before = pd.read_parquet(done.folder / "results/stars/a/spectrum.parquet")
    done.configure(spectrum={"bandwidth": 0.5})
    done.run("--touch")
    assert "Nothing to be done" in done.run("-n")
    pd.testing.assert_frame_equal(pd.read_parquet(done.folder / "results/stars/a/spectrum.parquet"), before)
    with Image.open(done.folder / "results/stars/a/sheet.png") as sheet:
        sheet.verify()

    # A star without results cannot be declared done.
    done.list_stars(A, B, C, "d\tsimulated:tiny")
    done.run("--touch")
    assert done.planned() == {f"{step} d" for step in steps_from("segment")} | {"catalog", "html_report"}


@pytest.mark.slow
def test_another_workflow_imports_it_and_adds_a_rule(project):
    project.list_stars("a\tsimulated:tiny", C)
    project.configure(title="Mine", blazhko={"sheets": "none"})
    (project.folder / "Snakefile").write_text(IMPORTER)
    assert "mem_mb=1234" in jobs_in(snakemake(project, "--cores", "1"))["rr_fit"]
    assert (project.folder / "mine.txt").read_text().split() == ["Mine", "none", "3"]
    assert "Nothing to be done" in snakemake(project, "--cores", "1")

    before = project.written()
    snakemake(project, "--cores", "1", "--forcerun", "rr_spectrum")
    rewritten = {path for path, _ in project.written().items() - before.items()}
    assert (
        rewritten
        == files_of("a", ["spectrum", "summarize"]) | files_of("c", ["spectrum", "summarize"]) | CATALOG
    )


@pytest.mark.slow
def test_plain_snakemake_runs_in_a_new_folder_and_keeps_its_output(project):
    project.call("init", ".")
    project.list_stars(C)
    project.configure(sheets="none")
    output = snakemake(project)
    assert "rule fit:" in output and "rule sheet:" not in output and "c: missing_file" in output
    for snakefile in ("Snakefile", "workflow/Snakefile"):
        assert "Nothing to be done" in snakemake(project, "-n", "--snakefile", ROOT / snakefile)


@pytest.mark.slow
def test_a_dry_run_and_a_second_run_leave_one_that_is_under_way_alone(project):
    wait = "open('waiting', 'w').close(); [__import__('time').sleep(.05) for _ in iter(lambda: os.path.exists('fault'), False)]"  # noqa: E501
    project.plant_fault(wait)
    project.list_stars("a\tsimulated:tiny\t1.7713")
    with project.start("run", "catalog") as first:
        while not (project.folder / "waiting").exists():
            assert first.poll() is None, first.stdout.read()
            time.sleep(0.02)
        project.run("-n", "--set", "select.n_harmonics=2")
        assert "cannot be locked" in project.run("--set", "select.n_harmonics=2", succeeds=False)
        (project.folder / "fault").unlink()
        assert first.wait() == 0, first.stdout.read()
    assert project.catalog().n_harmonics["a"] > 2
