"""analyze_stars.py PRESET COUNT [SPAN [PERIOD [DEPTH]]]: analyse simulated stars, and print JSON."""

import json
import sys
import time
from dataclasses import replace

from blazhko.api import analyze
from blazhko.simulation.ideal import preset, simulate

name, count, *changes = sys.argv[1:]
for seed in range(int(count)):
    truth, own_seed = preset(f"{name}-{seed}")
    if changes:
        truth = replace(truth, span=float(changes[0]))
    if changes[1:]:
        truth = replace(truth, modulations=(replace(truth.modulations[0], period=float(changes[1])),))
    if changes[2:]:
        truth = replace(truth, modulations=(replace(truth.modulations[0], depth=float(changes[2])),))
    curve = simulate(truth, own_seed).curve
    start = time.process_time()
    result = analyze(curve)
    seconds = time.process_time() - start
print(json.dumps({"seconds": seconds, "truth": truth.modulations[0].period, **result.summary}))
