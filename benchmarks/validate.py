"""Analyse stars whose answers are known, and count what comes back.

For each part it writes PART.csv, a row for each star, and PART.md, which docs/validation.md quotes.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from types import ModuleType

import pandas as pd
from validation import (
    further_signals,
    ground_stars,
    ideal_stars,
    parts_of_stars,
    space_stars,
    survey_stars,
    timed_stars,
)

from blazhko.errors import InputError

PARTS = {
    "surveys": survey_stars,
    "parts": parts_of_stars,
    "ground": ground_stars,
    "timing": timed_stars,
    "space": space_stars,
    "further": further_signals,
    "ideal": ideal_stars,
}


def run_part(part: ModuleType, options: argparse.Namespace) -> pd.DataFrame:
    jobs = [job for job in part.jobs(options.fraction) if options.study in job[0]]
    rows = []
    with ProcessPoolExecutor(options.cores) as pool:
        for job, pending in [(job, pool.submit(part.run_one, *job)) for job in jobs]:
            try:
                rows.append(row := pending.result())
            except InputError as error:
                # A star that is refused counts against every figure of its study.
                refused = {"status": error.status, "modulation": None, "flags": ""}
                rows.append(row := {"study": job[0], "number": job[1], **refused})
            print(f"{len(rows)}/{len(jobs)} {row['study']}: {row['modulation']}", flush=True)
    return pd.DataFrame(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS), help="the parts to run")
    parser.add_argument("--study", default="", help="run only the studies whose name contains this")
    parser.add_argument("--fraction", type=float, default=1.0, help="run only this share of each study")
    parser.add_argument("--cores", type=int, default=None)
    parser.add_argument("--out", type=Path, default=Path("results/validation"))
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    for name in options.only:
        if len(stars := run_part(PARTS[name], options)):
            stars.to_csv(options.out / f"{name}.csv", index=False)
            (options.out / f"{name}.md").write_text(text := PARTS[name].tables(stars))
            print(text)


if __name__ == "__main__":
    main()
