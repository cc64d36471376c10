"""Catalog rows of a survey that nobody has observed, for tests of what is made from a catalog."""

import numpy as np

from blazhko.stages.catalog import gather
from blazhko.star import Star
from blazhko.storage.tables import Table


def catalog_of(rows, marks=None, stars=None):
    summaries = [Table.from_rows("summary", [row]) for row in rows]
    return gather(summaries, stars or [Star(row["star"]) for row in rows], marks or {})


def made_up_rows(count):
    """One star in 20 has failed, and one in 10 is an RRd. About a third of the others are modulated."""
    rng = np.random.default_rng(0)
    return [_failed(number) if number % 20 == 7 else _analysed(number, rng) for number in range(count)]


def _failed(number):
    return {"star": f"RR {number}", "status": "missing_file", "reason": f"{number}.dat: no such file"}


def _analysed(number, rng):
    period = rng.uniform(0.45, 0.8)
    row = {
        "star": f"RR {number}",
        "status": "ok",
        "flags": "no_grid,phase_only" if number % 9 == 0 else "no_grid",
        "variable_type": "RRab",
        "modulation": "unresolved" if number % 11 == 5 else "none",
        "period": period,
        "period_err": 1.2e-6,
        "mean_amplitude": 0.7 - 0.7 * period + rng.normal(0, 0.02),
        "phi31": 2.5 + 4 * period + rng.normal(0, 0.1),
        "depth_limit": 10 ** rng.uniform(-2, -0.7),
        "n_points": int(rng.integers(100, 3000)),
        "period_doubling": number % 50 == 0,
    }
    if number % 10 == 4:
        return row | {"variable_type": "RRd", "period": 0.7 * period, "second_period": 0.94 * period + 1e-3}
    if number % 3 == 0:
        row |= {"modulation": "blazhko", "am_period": 10 ** rng.uniform(0.8, 2.7), "am_period_err": 0.12}
        row |= {"am_depth": 10 ** rng.uniform(-1.7, -0.3), "am_depth_err": 0.004}
    return row
