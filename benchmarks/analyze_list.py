"""analyze_list.py STAR_LIST: read and analyse the stars in one process, and store nothing."""

import sys
from contextlib import suppress
from pathlib import Path

import blazhko
from blazhko.survey.inputs.star_list import read_star_list

for star in read_star_list(Path(sys.argv[1])).values():
    with suppress(blazhko.InputError):
        blazhko.analyze(blazhko.read(star.source, **star.overrides.get("read", {})))
