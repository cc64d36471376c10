"""This project beside others on the same work, on one thread. Writes results/benchmarks/speed.md."""

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np
from faulty_stars import cpu_seconds
from markdown_table import markdown
from measure import Usage, best_seconds, hardware, run
from scipy.interpolate import BSpline
from scipy.linalg import cho_factor, cho_solve, lapack
from threadpoolctl import threadpool_limits

import blazhko
from blazhko.arrays import Floats
from blazhko.model.basis import Basis
from blazhko.model.design import Design, carriers
from blazhko.model.system import System
from blazhko.paper.data import obtain_segment
from blazhko.paper.v783 import held_out_mse
from blazhko.settings import parse
from blazhko.simulation.ideal import Modulation, Truth, simulate
from blazhko.simulation.pulsator import Cycle
from blazhko.stages.runner import run_segment, run_stage
from blazhko.star import Star
from blazhko.survey.inputs.config_file import read_config

HERE = Path(__file__).parent
PEERS = (HERE.parent / ".venv-peers/bin/python", HERE / "peers/python_peers.py")
F0 = 1 / 0.6207001
Row = dict[str, str]


def row(work: str, ours: str, beside: str, result: str) -> Row:
    return {"work": work, "blazhko": ours, "beside": beside, "result": result}


def peer(*command: object) -> dict[str, Any] | None:
    try:
        return json.loads(run(*command).output.splitlines()[-1])
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"missing peer: {error} {getattr(error, 'stderr', '')[-500:]}", file=sys.stderr)
        return None


def dense_edf(time: Floats, mag: Floats, frequencies: Floats, n_splines: int, tau: Floats) -> float:
    """The same fit with whole matrices, by the cheapest dense route that gives the edf."""
    knots = time[0] + np.ptp(time) / (n_splines - 3) * np.arange(-3, n_splines + 1)
    splines = BSpline.design_matrix(time, knots, 3, extrapolate=True).toarray()
    x = (carriers(time, frequencies).T[:, :, None] * splines[:, None]).reshape(time.size, -1)
    difference = np.diff(np.eye(n_splines), axis=0)
    penalty = np.kron(np.diag(tau), difference.T @ difference)
    factor = cho_factor(x.T @ x + penalty)
    cho_solve(factor, x.T @ mag)
    upper = np.triu(lapack.dpotri(factor[0])[0])
    return float(len(penalty) - 2 * np.vdot(upper, penalty) + np.diag(upper) @ np.diag(penalty))


class Benchmarks:
    def __init__(self, scratch: Path) -> None:
        self.scratch, self.v783 = scratch, scratch / "V783.txt"
        obtain_segment(**read_config(HERE.parent / "config/paper.yaml")["data"], path=self.v783)
        curve = blazhko.read(self.v783)
        self.time, self.mag = curve.time, curve.mag
        self.frequencies = np.append(F0 * np.arange(1, 16), F0 * np.arange(11, 15) + 0.6035)
        self.tau = np.repeat([0, 0.1, 0, 10], [1, 20, 10, 8])

    @cached_property
    def dense(self) -> float:
        return best_seconds(lambda: dense_edf(self.time, self.mag, self.frequencies, 33, self.tau))

    def paper_fit(self) -> Iterator[Row]:
        def ours() -> float:
            return blazhko.fit(self.time, self.mag, self.frequencies, n_splines=33, tau=self.tau).edf

        seconds, gap = (
            best_seconds(ours, 30),
            abs(ours() - dense_edf(self.time, self.mag, self.frequencies, 33, self.tau)),
        )
        result = f"{self.dense / seconds:.1f} times faster; edf within {gap:.0e}"
        beside = f"dense Cholesky, {1000 * self.dense:.0f} ms"
        yield row("the paper's V783 Cyg fit, with edf", f"{1000 * seconds:.1f} ms", beside, result)

    def tuned_fit(self) -> Iterator[Row]:
        arguments = self.v783, F0, 19, 18
        others = {
            "mgcv": peer("Rscript", HERE / "peers/mgcv.R", *arguments),
            "pyGAM": peer(*PEERS, "pygam_fit", *arguments),
        }
        beside = "; ".join(
            f"{name}, {other['seconds']:.1f} s, {other['held_out']:.3g}" if other else f"{name} is missing"
            for name, other in others.items()
        )
        for tau in ("axes", None):
            ours: Any = partial(blazhko.fit, frequencies=F0 * np.arange(1, 20), n_splines=18, tau=tau)
            seconds, error = (
                best_seconds(partial(ours, self.time, self.mag)),
                held_out_mse(self.time, self.mag, ours),
            )
            work, own = (
                f"the same with K = 19, J = 18, `tau={tau!r}`",
                f"{1000 * seconds:.0f} ms; held-out MSE {error:.3g}",
            )
            if not (present := list(filter(None, others.values()))):
                yield row(work, own, beside, "")
                continue
            gain = min(other["seconds"] for other in present) / seconds
            yield row(work, own, beside, f"{gain:.0f} times faster")

    def four_years(self) -> Iterator[Row]:
        (whole, usage), (tenth, small) = self._analyze("four_years", 1), self._analyze("four_years", 1, 145.9)
        ratio, own = whole["seconds"] / self.dense, f"{whole['seconds']:.1f} s, {usage.megabytes:.0f} MB"
        result = f"{ratio:.0f} dense solves; period {whole['am_period']:.4f} d for {whole['truth']:g}"
        work = f"`analyze` of four years, {whole['n_points']:,} points"
        yield row(work, own, "the dense solve above", result)
        slower, larger = whole["seconds"] / tenth["seconds"], usage.megabytes / small.megabytes
        result = f"{slower:.1f} times the time, {larger:.1f} times the memory"
        own = f"{tenth['seconds']:.2f} s, {small.megabytes:.0f} MB"
        yield row("the same at a tenth of the span", own, "the row above", result)

    def closest_knots(self) -> Iterator[Row]:
        star, usage = self._analyze("four_years", 1, 1459, 5)
        work = f"four years with a {star['truth']:g} d modulation"
        result = f"{star['seconds'] / self.dense:.0f} dense solves; period {star['am_period']:.4f} d"
        yield row(work, f"{star['seconds']:.0f} s, {usage.megabytes:.0f} MB", "", result)

    def faults(self) -> Iterator[Row]:
        steady = cpu_seconds(None)
        for work, other, seconds, plain in (
            (
                "four years with the faults of SAP flux",
                "without them",
                steady,
                cpu_seconds(None, False),
            ),
            (
                "the same with a 15% modulation whose cycles vary by 2%",
                "a steady star",
                cpu_seconds(None, cycle=Cycle(37, 0.15, 0.1, jitter=0.02)),
                steady,
            ),
            (
                "six sectors over five years",
                "six in a row",
                cpu_seconds([1, 2, 28, 29, 66, 67]),
                cpu_seconds(range(1, 7)),
            ),
        ):
            yield row(
                work, f"{seconds:.1f} s", f"{other}, {plain:.1f} s", f"{seconds / plain:.2f} times the time"
            )

    def prewhitening(self) -> Iterator[Row]:
        rng = np.random.default_rng(0)
        truths = np.sort(np.arange(1, 21, 2) + rng.uniform(0, 1.5, 10))
        waves = tuple(zip(truths.tolist(), (0.02 * 0.75 ** rng.permutation(10)).tolist(), strict=True))
        curve = simulate(Truth(amplitude=0, span=90, extras=waves), 0).curve
        settings = parse({"select": {"n_harmonics": 1, "max_frequency": 24}})

        def ours() -> Floats:
            tables = run_segment(lambda: curve, Star(""), settings)
            for stage in ("pilot", "modulation", "select", "fit", "prewhiten"):
                tables |= run_stage(stage, tables, Star(""), settings)
            return np.sort(tables["peaks"]["frequency"])

        np.save(self.scratch / "quarter.npy", [curve.time, curve.mag])
        seconds, other = (
            best_seconds(ours, 3),
            peer(*PEERS, "seismolab_prewhiten", self.scratch / "quarter.npy"),
        )
        work = "finding and fitting ten frequencies in one quarter"
        if other is None:
            yield row(work, f"{seconds:.2f} s", "seismolab is missing", "")
            return
        gap = (
            np.abs(ours() - other["frequencies"]).max()
            if ours().size == len(other["frequencies"])
            else np.inf
        )
        result = f"{other['seconds'] / seconds:.1f} times faster; frequencies within {gap:.0e} /d"
        yield row(work, f"{seconds:.2f} s", f"seismolab, {other['seconds']:.1f} s", result)

    def workflow(self) -> Iterator[Row]:
        (self.scratch / "config").mkdir()
        stars = [f"s{seed}\tsimulated:four_years-{seed}" for seed in range(5)]
        (self.scratch / "config/stars.tsv").write_text("\n".join(["star\tsource", *stars]))
        jobs = run(sys.executable, "-m", "blazhko", "run", "catalog", "--cores", 1, cwd=self.scratch)
        alone = self._analyze("four_years", len(stars))[1]
        result = f"{jobs.cpu / alone.cpu:.2f} times the CPU time"
        beside = f"`analyze` in one process, {alone.cpu:.0f} s"
        yield row("the workflow on five four-year stars, plots aside", f"{jobs.cpu:.0f} s", beside, result)

    def short_cadence(self) -> Iterator[Row]:
        star, usage = self._analyze("short_cadence", 1)
        work, own = (
            f"a year of short cadence, {star['n_points']:,} points",
            f"{star['seconds']:.0f} s, {usage.megabytes:.0f} MB",
        )
        yield row(work, own, "", f"period {star['am_period']:.4f} d for {star['truth']:g}")

    def kernels(self) -> Iterator[Row]:
        square = np.random.default_rng(0).normal(size=(2, 1500, 1500))
        peak = 2 * 1500**3 / best_seconds(lambda: square[0] @ square[1])
        time, size, n_splines = np.linspace(0, 1459, 65_000), 51, 297
        design = Design(time, carriers(time, 1.7713 * np.arange(1, 26)), Basis(0, 1459, n_splines))
        system = System.build(design, np.sin(time), np.ones(time.size))
        for name, flops, work in (
            ("Gram matrix", time.size * (4 * size) ** 2, lambda: design.gram(np.ones(time.size))),
            ("Cholesky factor", n_splines * size * (4 * size) ** 2, lambda: system.factorise(np.ones(size))),
        ):
            rate = flops / best_seconds(work)
            beside = f"matrix product, {peak / 1e9:.0f} GFLOP/s"
            yield row(
                f"{name}, 65,000 points, K = 25, J = 297",
                f"{rate / 1e9:.0f} GFLOP/s",
                beside,
                f"{rate / peak:.0%} of that rate",
            )

    def curves(self) -> Iterator[Row]:
        alike = Truth(span=90, modulations=(Modulation(30, 0.15, 0.1),))
        for name, truth in (("alike", alike), ("unalike", replace(alike, unalike=0.4))):
            star = simulate(truth, 0)

            def error(time: Floats, amplitudes: Floats, star: Any = star) -> str:
                true = np.array([np.interp(time, star.curve.time, each) for each in star.amplitudes])
                return ", ".join(
                    f"{1000 * rms:.2f}" for rms in np.sqrt(np.mean((amplitudes - true) ** 2, axis=1))
                )

            np.save(self.scratch / "star.npy", [star.curve.time, star.curve.mag])
            other = peer(*PEERS, "seismolab_template", self.scratch / "star.npy", truth.f0)
            times = np.array(other["time"]) if other else star.curve.time
            curves = [
                rows
                for _, rows in blazhko.analyze(star.curve)
                .curves.query("1 <= harmonic <= 3")
                .groupby("harmonic")
            ]
            ours = error(times, np.array([np.interp(times, rows.time, rows.amplitude) for rows in curves]))
            beside = (
                f"seismolab's template: {error(times, np.array(other['amplitudes']))}"
                if other
                else "seismolab is missing"
            )
            yield row(f"rms error of A₁, A₂, A₃ in mmag, harmonics modulated {name}", ours, beside, "")

    def _analyze(self, *arguments: object) -> tuple[dict[str, Any], Usage]:
        usage = run(sys.executable, HERE / "analyze_stars.py", *arguments)
        return json.loads(usage.output), usage


def main() -> None:
    names = [
        "paper_fit",
        "tuned_fit",
        "four_years",
        "closest_knots",
        "faults",
        "prewhitening",
        "workflow",
        "short_cadence",
        "kernels",
        "curves",
    ]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=names, default=names)
    rows = []
    with tempfile.TemporaryDirectory() as scratch, threadpool_limits(1):
        benchmarks = Benchmarks(Path(scratch))
        for name in parser.parse_args().only:
            for measured in getattr(benchmarks, name)():
                rows.append(measured)
                print(*measured.values(), sep=" | ", flush=True)
    Path("results/benchmarks").mkdir(parents=True, exist_ok=True)
    Path("results/benchmarks/speed.md").write_text(f"{hardware()}\n\n{markdown(rows)}")


if __name__ == "__main__":
    main()
