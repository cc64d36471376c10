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

ROOT = Path(__file__).parents[1]


def write_star(path, name="tiny"):
    curve = simulate(*preset(name)).curve
    np.savetxt(path, np.column_stack([curve.time, curve.mag]), header="time mag")


def copy_checkout(target):
    for name in ("src", "scripts", "workflow", "config", "envs"):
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
        """The jobs of a dry run, as `rule` or `rule star`."""
        jobs = re.split(r"^(?:local)?rule ", self.run(*arguments, "--dry-run"), flags=re.MULTILINE)[1:]
        found = set()
        for job in jobs:
            star = re.search(r"wildcards: (?:star|target)=([^,\n]*)", job)
            found.add(job.partition(":")[0] + (f" {star[1]}" if star else ""))
        return found - {"all"}

    def catalog(self, folder="results"):
        return pd.read_parquet(self.folder / folder / "catalog.parquet").set_index("star")
