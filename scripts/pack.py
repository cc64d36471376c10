"""pack.py NAME CORES: bring the stars of a pack up to date."""

import sys

from blazhko.survey.packs import Pack
from blazhko.survey.workers import run_pack

# The workers import this file too.
if __name__ == "__main__":
    pack = Pack.load(sys.argv[1])
    if n_failed := run_pack(pack, int(sys.argv[2])):
        sys.exit(f"{n_failed} of {len(pack.tasks)} stars failed; the results of the others are kept.")
