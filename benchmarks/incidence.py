"""Does the report's incidence recover the truth? Simulated RRab stars, seen from the ground, are analysed."""

import argparse

import numpy as np
from markdown_table import markdown
from validation.common import log_uniform

from blazhko.api import analyze
from blazhko.arrays import Floats
from blazhko.report.incidence import incidence
from blazhko.simulation.pulsator import Cycle, Pulsator
from blazhko.storage.tables import Table

MODULATED_SHARE = 0.5
# Each is drawn evenly in its logarithm.
DEPTHS, MODULATION_PERIODS, NOISES, N_POINTS = (0.01, 0.5), (10, 200), (0.01, 0.15), (150, 500)
SEASONS, NIGHTS_IN_SEASON = 4, 240
SHOWN_DEPTHS = (0.02, 0.03, 0.05, 0.1, 0.2, 0.3)


def simulated_survey(count: int) -> tuple[Table, Floats]:
    """The catalog, and each star's true depth."""
    rows, depths = zip(*map(_analysed_star, range(count)), strict=True)
    return Table.from_rows("catalog", list(rows)), np.array(depths)


def _analysed_star(seed: int) -> tuple[dict[str, object], float]:
    rng = np.random.default_rng(seed)
    depth, period, noise, n_points = (
        log_uniform(rng, *limits) for limits in (DEPTHS, MODULATION_PERIODS, NOISES, N_POINTS)
    )
    cycle = Cycle(period, depth, swing=depth * rng.uniform(0.3, 1), lag=rng.random())
    is_modulated = rng.random() < MODULATED_SHARE
    star = Pulsator(
        rng.uniform(1.45, 2.1), rng.uniform(0.2, 0.35), cycle=cycle if is_modulated else None, seed=seed
    )
    nights = (365 * np.arange(SEASONS)[:, None] + np.arange(NIGHTS_IN_SEASON)).ravel()
    time = np.sort(rng.choice(nights, int(n_points), replace=False)) + rng.uniform(-0.15, 0.15, int(n_points))
    mag = 17 - 2.5 * np.log10(star.flux(time)) + rng.normal(0, noise, time.size)
    return analyze(time, mag, np.full(time.size, noise)).summary, depth * is_modulated


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stars", type=int, default=400)
    catalog, true_depths = simulated_survey(parser.parse_args().stars)
    is_found = np.array(catalog["modulation"], object) == "blazhko"
    rows = [
        {
            "depth": row.depth,
            "true share": f"{np.mean(true_depths >= row.depth):.1%}",
            "report's share": row.share,
            "stars that reach it": row.n_stars,
            "their direct count": row.direct,
            "count of all stars": f"{np.mean(is_found & (catalog['am_depth'] >= row.depth)):.1%}",
        }
        for row in incidence(catalog, SHOWN_DEPTHS)
    ]
    print(markdown(rows))


if __name__ == "__main__":
    main()
