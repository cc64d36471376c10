"""Time a call or a process."""

import os
import platform
import re
import subprocess
import sys
import time
import timeit
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

# A child's peak memory starts from its parent's, so a small process stands in between.
_LAUNCHER = """
import os, sys
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print("", usage.ru_utime + usage.ru_stime, usage.ru_maxrss, file=sys.stderr)
sys.exit(status != 0)
"""


@dataclass(frozen=True)
class Usage:
    wall: float
    cpu: float  # of the process and its children
    megabytes: float  # the peak of the largest of them
    output: str


def best_seconds(work: Callable[[], object], repeat: int = 7) -> float:
    return min(timeit.repeat(work, number=1, repeat=repeat))


def run(*command: object, cwd: Path | None = None) -> Usage:
    """On one thread. Raises CalledProcessError if the command fails."""
    environment = os.environ | dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")
    start = time.perf_counter()
    launched = [sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)]
    done = subprocess.run(launched, cwd=cwd, env=environment, capture_output=True, text=True, check=True)
    cpu, kilobytes = map(float, done.stderr.split()[-2:])
    return Usage(time.perf_counter() - start, cpu, kilobytes / 1024, done.stdout)


def hardware() -> str:
    described = Path("/proc/cpuinfo").read_text() if Path("/proc/cpuinfo").exists() else ""
    name = re.search(r"model name\s*: (.*)", described)
    processor = name[1] if name else platform.processor()
    return f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}"
