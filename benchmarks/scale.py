"""The cost of each rule and of large surveys. Writes results/benchmarks/scale.md."""

import sys
import tempfile
from pathlib import Path

from markdown_table import markdown
from measure import hardware, run

from blazhko.stages.graph import STAGES
from blazhko.survey.outcome import count_rows
from blazhko.survey.stars import Survey

SCRIPTS = Path(__file__).resolve().parents[1] / "scripts"
RUN = (sys.executable, "-m", "blazhko", "run")


def survey_of(folder: Path, count: int, preset: str) -> Path:
    (folder / "config").mkdir(parents=True)
    stars = [f"s{seed}\tsimulated:{preset}-{seed}" for seed in range(count)]
    (folder / "config/stars.tsv").write_text("\n".join(["star\tsource", *stars]))
    return folder


def rules(scratch: Path) -> str:
    rows: dict[str, dict[str, str]] = {}
    for preset, title in (
        ("four_years", "four years of long cadence"),
        ("short_cadence", "a year of short cadence"),
    ):
        folder = survey_of(scratch / preset, 1, preset)
        survey = Survey({"stars": str(folder / "config/stars.tsv")})
        commands = {
            stage: (SCRIPTS / "stage.py", survey.spec(stage, "s0"), folder / "table")
            for stage in STAGES
            if stage != "compare"
        }
        for rule, command in [*commands.items(), ("sheet", (SCRIPTS / "sheet.py", folder / "sheet.png"))]:
            usage = run(sys.executable, *command)
            rows.setdefault(rule, {"rule": f"`{rule}`"})[title] = (
                f"{usage.wall:.1f} s, {usage.megabytes:.0f} MB"
            )
        size = sum(path.stat().st_size for path in folder.glob("*.*"))
        rows.setdefault("disk", {"rule": "all files"})[title] = f"{size / 2**20:.0f} MB"
    return markdown(list(rows.values()))


def surveys(scratch: Path) -> str:
    rows = []
    for count, pack in ((1000, 0), (10_000, 0), (10_000, 100)):
        folder = survey_of(scratch / f"{count}-{pack}", count, "four_years")
        usage = run(*RUN, "--dry-run", "--quiet", "--config", f"pack={pack}", cwd=folder)
        rows.append((f"dry run of {count:,} stars" + (f", `pack: {pack}`" if pack else ""), usage))
    folder = survey_of(scratch / "real", 200, "tiny")
    usage = run(*RUN, "catalog", cwd=folder)
    rows.append(
        (f"`catalog` of 30-day stars on all cores; {count_rows(folder / 'results/catalog.csv')[:-1]}", usage)
    )
    rows.append(("the same again, with nothing to do", run(*RUN, "catalog", cwd=folder)))
    return markdown(
        [
            {"run": name, "time": f"{usage.wall:.0f} s", "memory": f"{usage.megabytes:.0f} MB"}
            for name, usage in rows
        ]
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        text = "\n".join([f"{hardware()}\n", rules(Path(temporary)), surveys(Path(temporary))])
    Path("results/benchmarks").mkdir(parents=True, exist_ok=True)
    Path("results/benchmarks/scale.md").write_text(text)
    print(text)
