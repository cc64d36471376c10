"""Long tables, and surveys that keep few files."""

import shutil

import numpy as np
import pandas as pd
import pytest
from project import files_of, steps_from

from blazhko.simulation.ideal import preset, simulate

STAGES = steps_from("segment")[:-1]
COUNT_OPENINGS = """
counted = open_table
def open_table(path, star_column=None):
    print(path.name, file=open("opened", "a"))
    return counted(path, star_column)
"""


def kept(project):
    return {path for path in project.written() if path.startswith("stars/")}


@pytest.mark.slow
def test_each_long_table_is_read_once_for_all_batches(project):
    with (project.own_checkout() / "src/blazhko/reading/formats/opening.py").open("a") as file:
        file.write(COUNT_OPENINGS)
    curves = {f"V{seed}": simulate(*preset(f"tiny-{seed}")).curve for seed in range(4)}
    rows = pd.concat(pd.DataFrame({"star": name, "time": c.time, "mag": c.mag}) for name, c in curves.items())
    # More tables than a process remembers. One star lacks the last of them.
    for number in range(9):
        part = rows[np.arange(len(rows)) % 9 == number]
        part[(part.star != "V0") | (number < 8)].to_csv(project.folder / f"part{number}.csv", index=False)
    project.call("init", ".", "--from", "part*.csv")
    (project.folder / "opened").unlink()
    output = project.run("--until", "pilot", "--set", "pack=2", "--show-snakemake")
    assert output.count("rule pilot:") == 2
    assert sorted((project.folder / "opened").read_text().split()) == [f"part{n}.csv" for n in range(9)]
    for name, curve in list(curves.items())[1:]:
        stored = pd.read_parquet(project.folder / f"results/stars/{name}/lightcurve.parquet")
        np.testing.assert_allclose(stored.mag, curve.mag)


@pytest.mark.slow
@pytest.mark.parametrize("tables", ["all", "none"])
def test_a_change_to_a_long_table_redoes_the_stars_whose_points_changed(project, tables):
    curves = {f"V{seed}": simulate(*preset(f"tiny-{seed}")).curve for seed in range(3)}
    rows = pd.concat(pd.DataFrame({"star": name, "time": c.time, "mag": c.mag}) for name, c in curves.items())
    rows.to_csv(table := project.folder / "all.csv", index=False)
    project.call("init", ".", "--from", "all.csv")
    project.configure(tables=tables, sheets="none")
    project.run("catalog")
    before = project.catalog()

    def redone():
        return {path.split("/")[1] for path in project.rewritten("catalog") if path.startswith("stars/")}

    rows[5:].to_csv(table, index=False)
    assert redone() == {"V0"} and project.due() <= {"html_report"}
    after = project.catalog()
    assert (before.n_points - after.n_points).tolist() == [5, 0, 0]
    pd.testing.assert_frame_equal(after[1:], before[1:])

    if tables == "all":
        shutil.rmtree(project.folder / "results/table_indexes")
        assert redone() == set()


@pytest.mark.slow
def test_stars_keep_their_tables_as_the_setting_says(project):
    header, rows = "star\tsource\tf0\tt_max", ["modulated\tsimulated:tiny", "steady\tsimulated:stable\t\t160"]
    project.list_stars(*rows, header=header)
    summaries = {"stars/modulated/summary.parquet", "stars/steady/summary.parquet"}
    project.configure(tables="none", sheets="none")
    project.run("catalog")
    lean = project.catalog()
    assert kept(project) == summaries and project.planned("catalog") == set()
    assert sum(path.stat().st_size for path in project.folder.glob(".snakemake/blazhko/*/*.done")) == 0

    # A sheet needs tables that were not kept, and leaves none.
    assert project.rewritten("--set", "sheets=notable") == {"stars/modulated/sheet.png", "report.html"}

    project.configure(tables="notable", sheets="none")
    project.list_stars(*(row.replace("tiny", "tiny-0") for row in rows), header=header)
    project.run("catalog")
    assert kept(project) == summaries | files_of("modulated", STAGES) and project.planned("catalog") == set()

    project.list_stars(*rows, header=header)
    project.run("catalog", "--set", "tables=all")
    assert kept(project) == files_of("modulated", STAGES) | files_of("steady", STAGES)
    pd.testing.assert_frame_equal(project.catalog(), lean)
    assert project.planned("catalog", "--set", "tables=none") == set()


@pytest.mark.slow
def test_a_table_that_is_asked_for_by_name_is_made_whatever_is_kept(project):
    project.list_stars("a\tsimulated:tiny", "b\tsimulated:tiny-2")
    project.run("results/stars/b/pilot_model.parquet", "--set", "tables=none")
    assert kept(project) == files_of("b", ["segment", "pilot"])
