"""One stage of one star as a process: read its tables, run it, write its tables."""

import json
import logging
import sys
from hashlib import sha256
from importlib import import_module
from pathlib import Path

import pyarrow as pa

from blazhko.settings import build
from blazhko.stages.graph import STAGES
from blazhko.stages.runner import run_segment, run_stage
from blazhko.star import Star
from blazhko.storage.tables import read_table, write_table


def start_log() -> None:
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%H:%M:%S", stream=sys.stderr)
    logging.getLogger("blazhko").setLevel(logging.INFO)


def without_pandas() -> None:
    """On first use, and only then, pyarrow imports pandas if it can. That outlasts most stages."""

    class Refusal:
        def find_spec(self, name: str, *_: object) -> None:
            if name == "pandas":
                raise ModuleNotFoundError(name)

    sys.meta_path.insert(0, refusal := Refusal())
    try:
        pa.array([0])
    finally:
        sys.meta_path.remove(refusal)


def fingerprint(spec: str) -> str:
    return sha256(spec.encode()).hexdigest()[:16]


def run_job(spec: str, folder: Path) -> None:
    given = json.loads(spec)
    stage = given["stage"]
    star, settings = Star(**{"name": "", **given["star"]}), build(given["settings"])
    if stage == "segment":
        # By name, so that the readers count as code of this stage alone.
        obtain = import_module("blazhko.stages.source").obtain
        manifest = given["manifest"] and Path(given["manifest"])
        outputs = run_segment(lambda: obtain(star, settings.read, manifest), star, settings)
    else:
        tables = {name: read_table(folder / f"{name}.parquet") for name in STAGES[stage].reads}
        outputs = run_stage(stage, tables, star, settings)
    if stage == "summarize":
        outputs["summary"].meta["fingerprint"] = fingerprint(spec)
        # If the comparison has been switched off, nothing else would replace it.
        (folder / "comparison.parquet").unlink(missing_ok=True)
    for name, table in outputs.items():
        write_table(table, folder / f"{name}.parquet")
