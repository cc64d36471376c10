"""gather_numbers.py OUTPUT PART...: join the computations' numbers in one table."""

import csv
import sys
from pathlib import Path

from blazhko.paper.results import NUMBER_COLUMNS
from blazhko.storage.csv_export import write_csv

output, *parts = map(Path, sys.argv[1:])
rows = [row for part in parts for row in csv.DictReader(part.read_text("utf-8").splitlines())]
write_csv(rows, NUMBER_COLUMNS, output)
