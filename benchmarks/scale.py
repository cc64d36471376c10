"""What surveys cost. Each part writes results/benchmarks/scale_PART.md.

The real stars are those of data/surveys, in the folder that BLAZHKO_TEST_DATA names.
"""

import argparse
import csv
import json
import os
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import numpy as np
from markdown_table import markdown
from measure import Usage, hardware, run

from blazhko.limits import MAX_POINTS
from blazhko.settings import Settings
from blazhko.simulation.ideal import preset
from blazhko.stages.sheet import write_sheet
from blazhko.star import Star
from blazhko.survey.execution.outcome import count_rows
from blazhko.survey.freshness.task import Task
from blazhko.survey.steps import SHEET

HERE = Path(__file__).resolve().parent
RUN = (sys.executable, "-m", "blazhko", "run", "--cores", "1")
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
    for stars in [real_stars(count)] if count else [real_stars(60), real_stars()]:
        folder = survey_of(scratch / str(len(stars)), stars)
        workflow = run(*RUN, "catalog", cwd=folder)
        alone = run(sys.executable, HERE / "analyze_list.py", folder / "config/stars.tsv")
        sizes = [bytes_in(star, "*.parquet") / 1000 for star in folder.glob("results/stars/*")]
        rows.append(
            {
                "stars": str(len(stars)),
                "`catalog`": f"{workflow.cpu:.0f} s",
                "`analyze`": f"{alone.cpu:.0f} s",
                "ratio": f"{workflow.cpu / alone.cpu:.2f}",
                "tables of a star": spread(sizes, "{:.0f} kB"),
            }
        )
    return rows


def sheets(scratch: Path, count: int | None) -> Rows:
    """What the sheet of a ground-based star costs in a pack, which has already imported matplotlib."""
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
    """The `catalog` target on one core: simulated stars of 60 points in 10 days, with their periods."""
    (scratch / "config").mkdir()
    (scratch / "data").mkdir()
    rng, rows = np.random.default_rng(0), ["star\tsource\tf0"]
    for number in range(count or 10_000):
        f0, path = rng.uniform(1.4, 2.2), f"data/s{number}.dat"
        np.savetxt(scratch / path, small_star(f0, rng), fmt="%.5f", header="time mag mag_err")
        rows.append(f"s{number}\t{path}\t{f0}")
    (scratch / "config/stars.tsv").write_text("\n".join(rows))
    first, again = run(*RUN, "catalog", cwd=scratch), run(*RUN, "catalog", cwd=scratch)
    n_files = sum(1 for _ in scratch.glob("results/**/*.*"))
    disk = f"{bytes_in(scratch, 'results/**/*.*') / 1e9:.2f} GB in {n_files:,} files"
    return [
        {"run": count_rows(scratch / "results/catalog.csv"), **cost(first), "results": disk},
        {"run": "The same again, with nothing to do.", **cost(again), "results": disk},
    ]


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
        task = Task(Star(name, f"simulated:{name}-0"), Settings())
        for step in [*task.stages, SHEET]:
            script = HERE.parent / "scripts/stage.py"
            usage = run(sys.executable, script, step, json.dumps(task.to_record()), cwd=scratch)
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
    part.__name__: part for part in (overhead, sheets, many, span, limit, rules)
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
