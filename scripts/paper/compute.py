"""compute.py SETTINGS ARRAYS NUMBERS [DATA]: run the computation after which ARRAYS is named."""

import json
import sys
from pathlib import Path

from blazhko.paper import simulations
from blazhko.paper.v783 import application

settings = json.loads(sys.argv[1])
arrays, numbers, *data = map(Path, sys.argv[2:])
results = application(settings, data[0]) if data else getattr(simulations, arrays.stem)(settings)
results.write(arrays, numbers)
