"""List a Parquet table of ten million rows, and take one star and a batch of stars out of it."""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from measure import hardware, run

N_POINTS = 100
_READ = """
import sys
from blazhko.reading.reader import Request, read_together
from blazhko.settings.read import ReadSettings
for curve in read_together([Request([sys.argv[1]], ReadSettings(star=name)) for name in sys.argv[3:]]):
    assert curve().time.size == int(sys.argv[2])
"""


def write(path: Path, layout: str, names: np.ndarray) -> None:
    random, size = np.random.default_rng(0), names.size * N_POINTS
    star = np.arange(size) % names.size if layout == "by time" else np.arange(size) // N_POINTS
    time = 59000 + random.uniform(0, 1000, size)
    points = {
        "hmjd": np.sort(time) if layout == "by time" else time,
        "mag": random.normal(15, 0.2, size).astype(np.float32),
        "magerr": random.uniform(0.01, 0.02, size).astype(np.float32),
        "band": pa.array(["g"]).take(np.zeros(size, int)),
    }
    if layout == "nested":
        starts = np.arange(0, size + 1, N_POINTS)
        lists = [pa.ListArray.from_arrays(starts, values) for values in points.values()]
        pq.write_table(
            pa.table({"objectid": names, "lc": pa.StructArray.from_arrays(lists, list(points))}), path
        )
    else:
        # Names as text, in no order, are the worst case.
        column = pa.array(names.astype(str) if layout == "by time" else names).take(star)
        pq.write_table(pa.table({"objectid": column, **points}), path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stars", type=int, default=100_000)
    names = 2**62 + np.arange(parser.parse_args().stars)
    batch = names[names.size // 2 :][:1000]
    print(f"{names.size:,} stars of {N_POINTS} points; {hardware()}\n")
    print("| rows | `init --from` | one star | 1,000 stars |\n|---|---|---|---|")
    for layout in ("by star", "by time", "nested"):
        with tempfile.TemporaryDirectory() as folder:
            write(path := Path(folder, "all.parquet"), layout, names)
            listing = run(sys.executable, "-m", "blazhko", "init", Path(folder, "survey"), "--from", path)
            assert f"with {names.size} stars" in listing.output
            reads = [run(sys.executable, "-c", _READ, path, N_POINTS, *own) for own in (batch[:1], batch)]
        cells = (f"{usage.cpu:.1f} s, {usage.megabytes:.0f} MB" for usage in (listing, *reads))
        print(f"| {layout} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
