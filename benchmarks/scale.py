"""What surveys cost. Each part writes results/benchmarks/scale_PART.md.

The real stars are those of data/surveys, in the folder that BLAZHKO_TEST_DATA names.
"""

import argparse
import csv
import json
import os
import shutil
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from markdown_table import markdown
from measure import Usage, hardware, run

from blazhko.limits import MAX_POINTS
from blazhko.settings import Settings
from blazhko.simulation.ideal import preset
from blazhko.stages.graph import stages_for
from blazhko.stages.sheet import write_sheet
from blazhko.storage.stamps import restamp
from blazhko.survey.execution.outcome import count_rows
from blazhko.survey.freshness.checksums import text_hash
from blazhko.survey.freshness.table_index import Index, add_to_index, index_of
from blazhko.survey.inputs.config_file import read_config
from blazhko.survey.paths import CATALOG_CSV, STARS, result_path
from blazhko.survey.stars import Survey
from blazhko.survey.steps import SHEET, SUMMARY_STEP

HERE = Path(__file__).resolve().parent
RUN = (sys.executable, "-m", "blazhko", "run", "--cores", "1")
ONE_STEP = """
import sys
from blazhko.settings import Settings
from blazhko.star import Star
from blazhko.survey.execution.handover import Received
from blazhko.survey.execution.star_steps import StarSteps
from blazhko.survey.freshness.task import Task
name, step = sys.argv[1:]
StarSteps(Task(Star(name, f"simulated:{name}-0"), Settings()), Received()).run(step)
"""
Rows = list[dict[str, str]]


@dataclass(frozen=True)
class RealStar:
    name: str
    path: Path
    band: str


def real_stars(count: int | None = None) -> list[RealStar]:
    """All of them, or `count` that are spread evenly over the surveys."""
    if "BLAZHKO_TEST_DATA" not in os.environ:
        sys.exit("This part needs the real light curves: set BLAZHKO_TEST_DATA.")
    folder = Path(os.environ["BLAZHKO_TEST_DATA"], "data/surveys").resolve()
    with (folder / "truth.csv").open() as file:
        paths = [folder / row["survey"] / row["file"] for row in csv.DictReader(file)]
    if count:
        paths = [paths[place * len(paths) // count] for place in range(count)]
    return [RealStar(path.stem, path, "g" if path.parent.name == "sdss" else "") for path in paths]


def survey_of(folder: Path, stars: list[RealStar]) -> Path:
    (folder / "config").mkdir(parents=True)
    rows = [f"{star.name}\t{star.path}\t{star.band}" for star in stars]
    (folder / "config/stars.tsv").write_text("\n".join(["star\tsource\tread.band", *rows]))
    return folder


def bytes_in(folder: Path, pattern: str) -> int:
    return sum(path.stat().st_size for path in folder.glob(pattern))


def overhead(scratch: Path, count: int | None) -> Rows:
    """The CPU time of the `catalog` target, beside that of `read` and `analyze` in one process."""
    rows = []
    stars = real_stars(count)
    for tables in ("none", "all"):
        folder = survey_of(scratch / tables, stars)
        # At the same time, since the machine's other load changes CPU times by a third.
        with ThreadPoolExecutor() as pool:
            beside = pool.submit(run, sys.executable, HERE / "analyze_list.py", folder / "config/stars.tsv")
            workflow, alone = run(*RUN, "catalog", "--set", f"tables={tables}", cwd=folder), beside.result()
        sizes = [bytes_in(star, "*.parquet") / 1000 for star in folder.glob("results/stars/*")]
        rows.append(
            {
                "stars": str(len(stars)),
                "`tables`": f"`{tables}`",
                "`catalog`": f"{workflow.cpu:.0f} s",
                "`analyze`": f"{alone.cpu:.0f} s",
                "ratio": f"{workflow.cpu / alone.cpu:.2f}",
                "tables of a star": spread(sizes, "{:.0f} kB"),
            }
        )
    return rows


def sheets(scratch: Path, count: int | None) -> Rows:
    """What the sheet of a ground-based star costs in a batch, which has already imported matplotlib."""
    folder = survey_of(scratch, real_stars(count or 30))
    run(*RUN, "--config", "sheets=notable", cwd=folder)
    stars = sorted(folder.glob("results/stars/*"))
    n_notable = len(list(folder.glob("results/stars/*/sheet.png")))
    write_sheet(stars[0])
    seconds = []
    for star in stars:
        start = time.process_time()
        write_sheet(star)
        seconds.append(time.process_time() - start)
    return [
        {
            "stars": f"{len(stars)}, {n_notable} of them notable",
            "CPU time of a sheet": spread(seconds, "{:.2f} s"),
            "its size": spread([bytes_in(star, "sheet.png") / 1000 for star in stars], "{:.0f} kB"),
        }
    ]


def many(scratch: Path, count: int | None) -> Rows:
    """The `catalog` target with `tables: none`, on one core, for stars in a partitioned Parquet table."""
    partitioned_survey(scratch, count or 20_000)
    rows = []
    for title in ("", "again, with nothing to do"):
        usage = run(*RUN, "catalog", cwd=scratch)
        rows.append({"run": title or count_rows(scratch / CATALOG_CSV), **cost(usage), **disk(scratch)})
    return rows


def plan(scratch: Path, count: int | None) -> Rows:
    """Planning for stars in a partitioned Parquet table. Their results are copies of one star's."""
    first, many = partitioned_survey(scratch / "first", 2), partitioned_survey(scratch / "many", 0)
    listing = run(*RUN[:3], "init", ".", "--from", write_table(many, count or 100_000)[0], cwd=many)
    dry = run(*RUN, "--dry-run", cwd=many)
    run(*RUN, cwd=first)
    with chdir(many):
        survey = Survey(read_config(Path("config/config.yaml")))
        _write_table_indexes(survey)
        summary = next(first.glob("results/stars/*/summary.parquet"))
        for folder, task in survey.tasks.items():
            Path(STARS, folder).mkdir(parents=True)
            restamp(shutil.copy(summary, result_path(folder, "summary")), task.fingerprints[SUMMARY_STEP])
    gathered, again = run(*RUN, cwd=many), run(*RUN, cwd=many)
    runs = {"`init --from`": listing, "a dry run, with all to do": dry}
    runs |= {"the catalog and the report alone": gathered, "a run with nothing to do": again}
    return [{"work": title, **cost(usage)} for title, usage in runs.items()]


def _write_table_indexes(survey: Survey) -> None:
    """As reading the tables would have left them, with a made-up hash of each star's points."""
    indexes = defaultdict[str, Index](dict)
    for folder, task in survey.tasks.items():
        indexes[index_of(task.star.source)][folder] = [task.reading, text_hash(folder)]
    for name, entries in indexes.items():
        add_to_index(name, entries)
    survey.look_again()


def partitioned_survey(folder: Path, count: int) -> Path:
    """It keeps only summaries, and its list gives the periods."""
    (folder / "config").mkdir(parents=True)
    (folder / "config/config.yaml").write_text("tables: none\nsheets: none\n")
    if count:
        rows = ["star\tsource\tread.star\tf0", *write_table(folder, count)[1]]
        (folder / "config/stars.tsv").write_text("\n".join(rows))
    return folder


def write_table(folder: Path, count: int) -> tuple[str, list[str]]:
    """Simulated stars of 60 points in 10 days, a thousand to a file. Returns its name, and their rows."""
    rng, rows = np.random.default_rng(0), []
    for start in range(0, count, 1000):
        path = Path(f"table/field={start // 1000}/points.parquet")
        f0 = {10**12 + number: rng.uniform(1.4, 2.2) for number in range(start, min(start + 1000, count))}
        time, mag, error = np.concatenate([small_star(each, rng) for each in f0.values()]).T
        names = np.repeat(list(f0), time.size // len(f0))
        (folder / path).parent.mkdir(parents=True)
        pq.write_table(
            pa.table({"objectid": names, "mjd": 6e4 + time, "mag": mag, "magerr": error}), folder / path
        )
        rows += [f"{name}\t{path}\t{name}\t{each}" for name, each in f0.items()]
    return "table", rows


def disk(survey: Path) -> dict[str, str]:
    """Of all that the runs have written."""
    written = [path for part in ("results", "logs", ".snakemake") for path in (survey / part).rglob("*")]
    files = [path for path in written if path.is_file()]
    return {
        "disk": f"{sum(path.stat().st_size for path in files) / 1e9:.2f} GB",
        "files": f"{len(files):,} in {len(written) - len(files):,} folders",
    }


def small_star(f0: float, rng: np.random.Generator) -> np.ndarray:
    """Times, magnitudes and errors of a steady sawtooth with four harmonics."""
    days, error = np.sort(rng.uniform(0, 10, 60)), 0.02
    orders = np.arange(1, 5)[:, None]
    mag = 15 + (0.6 * 0.5**orders * np.sin(orders * (2 * np.pi * f0 * days + 2.3) - 2.3)).sum(axis=0)
    return np.column_stack([days, rng.normal(mag, error), np.full(days.size, error)])


def span(scratch: Path, count: int | None) -> Rows:
    """`analyze` on a simulated Kepler star with a 20% modulation, at a tenth of its span and in full."""
    # Single times vary by a third, and their ratio by more, so each is the least of several, taken in turn.
    times = [
        [analysed("four_years", 2, days, 37, 0.2)[0]["seconds"] for days in (147, 1470)] for _ in range(4)
    ]
    short, full = map(min, zip(*times, strict=True))
    return [{"147 d": f"{short:.2f} s", "1,470 d": f"{full:.1f} s", "ratio": f"{full / short:.1f}"}]


def limit(scratch: Path, count: int | None) -> Rows:
    """`analyze` on simulated short cadence of nearly as many points as are allowed."""
    # Gaps take 9% of the simulated cadences.
    days = 1.095 * (count or MAX_POINTS) * preset("short_cadence")[0].cadence
    result, usage = analysed("short_cadence", 1, days)
    return [{"points": f"{result['n_points']:,}", "status": result["status"], **cost(usage)}]


def rules(scratch: Path, count: int | None) -> Rows:
    """Each rule as its own process, as a large star runs it."""
    rows: dict[str, dict[str, str]] = {}
    titles = {"four_years": "four years of long cadence", "short_cadence": "a year of short cadence"}
    for name, title in titles.items():
        for step in [*stages_for(Settings()), SHEET]:
            usage = run(sys.executable, "-c", ONE_STEP, name, step, cwd=scratch)
            rows.setdefault(step, {"rule": f"`{step}`"})[title] = (
                f"{usage.cpu:.1f} s, {usage.megabytes:.0f} MB"
            )
        size = bytes_in(scratch / "results/stars" / name, "*")
        rows.setdefault("disk", {"rule": "all files"})[title] = f"{size / 1e6:.0f} MB"
    return list(rows.values())


def analysed(*arguments: object) -> tuple[dict, Usage]:
    usage = run(sys.executable, HERE / "analyze_stars.py", *arguments)
    return json.loads(usage.output), usage


def cost(usage: Usage) -> dict[str, str]:
    return {"CPU": f"{usage.cpu:.0f} s", "wall": f"{usage.wall:.0f} s", "memory": f"{usage.megabytes:.0f} MB"}


def spread(values: list[float], form: str) -> str:
    return f"median {form.format(median(values))}, at most {form.format(max(values))}"


PARTS: dict[str, Callable[[Path, int | None], Rows]] = {
    part.__name__: part for part in (overhead, sheets, many, plan, span, limit, rules)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--part", action="append", choices=PARTS, help="run only this; may be repeated")
    parser.add_argument("--count", type=int, help="stars in place of the part's own number; points for limit")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="work in this new folder, and leave it")
    options = parser.parse_args()
    Path("results/benchmarks").mkdir(parents=True, exist_ok=True)
    for name in options.part or PARTS:
        with tempfile.TemporaryDirectory() as temporary:
            scratch = Path(options.keep or temporary, name).resolve()
            scratch.mkdir(parents=True)
            table = markdown(PARTS[name](scratch, options.count))
        text = f"{PARTS[name].__doc__}\n{hardware()}\n\n{table}"
        Path(f"results/benchmarks/scale_{name}.md").write_text(text)
        print(text, flush=True)
