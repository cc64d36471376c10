"""What the parts of the validation share."""

import os
from pathlib import Path
from zlib import crc32

import numpy as np
import pandas as pd

from blazhko.analysis.modulation.limit import period_range
from blazhko.settings.analysis import ModulationSettings

Rng = np.random.Generator
Job = tuple[str, int]


def real_data() -> Path | None:
    """The folder of real light curves, which the project may not ship."""
    folder = Path(os.environ.get("BLAZHKO_TEST_DATA", "nowhere"), "data")
    return folder if folder.is_dir() else None


def seed_of(study: str, number: int) -> int:
    return crc32(f"{study} {number}".encode())


def share_of(sizes: dict[str, int], fraction: float) -> list[Job]:
    return [(study, i) for study, size in sizes.items() for i in range(max(1, round(size * fraction)))]


def log_uniform(rng: Rng, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def period_at_limit(rng: Rng, span: float) -> float:
    """One of the periods for which `depth_limit` holds."""
    defaults = ModulationSettings()
    return log_uniform(rng, *period_range(span / (defaults.min_cycles + 0.5), defaults.min_period))


def count(hits: pd.Series) -> str:
    return f"{hits.sum()} ({hits.mean():.0%})" if len(hits) else ""


def covered(found: pd.DataFrame, column: str, truth: str) -> str:
    return count((found[column] - found[truth]).abs() <= 2 * found[f"{column}_err"])
