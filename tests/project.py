"""A user's survey folder, driven through the command line."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from blazhko.simulation.ideal import preset, simulate
from blazhko.survey.paths import job_input
from blazhko.survey.steps import with_dependents, writes

ROOT = Path(__file__).parents[1]
THREE_STARS = ("a\ta.txt", "b\tsimulated:tiny-2", "c\tlate.txt")
_FAULT = """
sound = run
def run(tables, star, settings):
    import os
    if star.f0 and os.path.exists("fault"):
        {}
    return sound(tables, star, settings)
"""


def write_star(path, name="tiny"):
    curve = simulate(*preset(name)).curve
    np.savetxt(path, np.column_stack([curve.time, curve.mag]), header="time mag")


def files_of(star, steps):
    """As `Project.written` names them."""
    return {path.removeprefix("results/") for step in steps for path in writes(step, star)}


def steps_from(first):
    """With the default settings."""
    return [step for step in with_dependents([first]) if step != "compare"]


def copy_checkout(target):
    for name in ("src", "scripts", "workflow", "config", "envs", "docs"):
        shutil.copytree(ROOT / name, target / name)
    for name in ("Snakefile", "pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, target)
    return target


class Project:
    def __init__(self, folder):
        self.folder = folder
        (folder / "config").mkdir(parents=True)
        self.command = [sys.executable, "-m", "blazhko"]
        self.environment = dict(os.environ)
        self.add_to_path(ROOT / "tests/loopback_only")

    def add_to_path(self, folder):
        paths = [str(folder), self.environment.get("PYTHONPATH")]
        self.environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))

    def own_checkout(self):
        """Run a copy of the code, which the test may edit."""
        checkout = copy_checkout(self.folder.parent / "checkout")
        self.add_to_path(checkout / "src")
        return checkout

    def list_stars(self, *rows, header="star\tsource\tf0"):
        (self.folder / "config/stars.tsv").write_text("\n".join([header, *rows]) + "\n")

    def configure(self, **config):
        (self.folder / "config/config.yaml").write_text(yaml.safe_dump(config))

    def start(self, *arguments, **options):
        return subprocess.Popen(
            [*self.command, *map(str, arguments)],
            cwd=self.folder,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            **options,
        )

    def call(self, *arguments, succeeds=True, **options):
        with self.start(*arguments, **options) as process:
            output = process.communicate()[0]
        assert (process.returncode == 0) == succeeds, output
        return output

    def run(self, *arguments, succeeds=True):
        return self.call("run", *arguments, succeeds=succeeds)

    def planned(self, *arguments):
        """The jobs of a dry run: `rule`, or for a batch `rule star` for each star that is due in it."""
        found = set()
        for job in re.split(r"^(?:local)?rule ", self.run(*arguments, "--dry-run"), flags=re.MULTILINE)[1:]:
            rule, batch = job.partition(":")[0], re.search(r"wildcards: batch=(.*)", job)
            stars = (self.folder / job_input(rule, batch[1])).read_text().splitlines()[1:] if batch else None
            found |= {rule} if stars is None else {f"{rule} {star}" for star in stars}
        return found - {"all"}

    def due(self):
        """As `planned`, but from the plan alone, which spares the two seconds of starting Snakemake."""
        command = [sys.executable, ROOT / "tests/print_plan.py"]
        lines = subprocess.check_output(command, cwd=self.folder, env=self.environment, text=True)
        return set(filter(None, lines.splitlines()))

    def written(self):
        """Each result by its path, with a value that changes when it is written again."""
        results = self.folder / "results"
        return {str(path.relative_to(results)): path.stat().st_ctime_ns for path in results.rglob("*.*")}

    def rewritten(self, *arguments):
        """Run, and return the results that the run wrote."""
        before = self.written()
        self.run(*arguments)
        return {path for path, _ in self.written().items() - before.items()}

    def plant_fault(self, statement):
        """Let `pilot` run this first, for a star with a given f0, while the file `fault` exists."""
        (self.folder / "fault").touch()
        with (self.own_checkout() / "src/blazhko/stages/pilot.py").open("a") as file:
            file.write(_FAULT.format(statement))

    def catalog(self, folder="results"):
        return pd.read_parquet(self.folder / folder / "catalog.parquet").set_index("star")
