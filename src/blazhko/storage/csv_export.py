"""The CSV twin of a table."""

import csv
import math
import re
from pathlib import Path
from typing import Any

from blazhko.storage.atomic import atomic

# A spreadsheet would run such text as a formula. A plain negative number is none.
_FORMULA = re.compile(r"(?!-\d+(\.\d+)?$)[=+\-@\t\r]")


def write_csv(rows: list[dict[str, Any]], columns: list[str], path: Path) -> None:
    # Without the mark a spreadsheet garbles accented names; with it, plainer readers trip.
    encoding = "utf-8" if all(str(row[columns[0]]).isascii() for row in rows) else "utf-8-sig"
    with atomic(path) as partial, partial.open("w", encoding=encoding, newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_cell, columns))
        writer.writerows([_cell(row[column]) for column in columns] for row in rows)


def _cell(value: Any) -> Any:
    if isinstance(value, float) and math.isnan(value):
        return ""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value
