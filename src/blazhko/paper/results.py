"""What a computation hands to the figures and to the table of numbers."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from blazhko.storage.atomic import atomic
from blazhko.storage.csv_export import write_csv

NUMBER_COLUMNS = ["quantity", "published", "rebuilt", "note"]


@dataclass
class Results:
    arrays: dict[str, Any] = field(default_factory=dict)
    numbers: list[dict[str, str]] = field(default_factory=list)

    def report(self, quantity: str, published: object, rebuilt: object, note: str = "") -> None:
        text = f"{rebuilt:.6g}" if isinstance(rebuilt, float) else str(rebuilt)
        self.numbers.append(dict(zip(NUMBER_COLUMNS, (quantity, str(published), text, note), strict=True)))

    def write(self, arrays: Path, numbers: Path) -> None:
        with atomic(arrays) as partial, partial.open("wb") as file:
            np.savez(file, **self.arrays)
        write_csv(self.numbers, NUMBER_COLUMNS, numbers)
