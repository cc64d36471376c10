"""sheet.py OUTPUT: draw the sheet of the star in whose folder OUTPUT lies."""

import sys
from pathlib import Path

from blazhko.stages.sheet import write_sheet

write_sheet(Path(sys.argv[1]).parent)
