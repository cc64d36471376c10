"""Text tables: find the separator, the decimal mark, the header and the first row of numbers."""

import csv
import math
import re
from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from blazhko.arrays import Floats, Texts
from blazhko.errors import InputError
from blazhko.reading.columns.names import is_known
from blazhko.reading.formats.cells import parse_number
from blazhko.reading.formats.decoding import open_text
from blazhko.reading.formats.keywords import with_keywords
from blazhko.reading.raw_table import PREVIEW_ROWS, RawTable, check_rows
from blazhko.reading.time.dates import is_date

COMMENT = ("#", "%", "!", "//", "\\", '"#')
MAX_LINE = 100_000
# How many lines are looked at to tell the layout.
HEAD = 500
_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", None: "spaces"}
_KEYWORD = re.compile(
    r"\W*(?:requested input )?(star|object|target|r\.?a|dec)\.?(?:[ _]?(?:name|id|deg))?\s*[:=]\s*([^\t;,]+)",
    re.IGNORECASE,
)
# A longer label is cut, so that a column of remarks takes little memory.
MAX_LABEL = 80

Lines = Iterator[tuple[int, str]]


@dataclass(frozen=True)
class _Layout:
    """A title may hold numbers too, so a row of data has at most `max_words` words for each number."""

    separator: str | None
    decimal: str
    max_words: float = 2

    def split(self, line: str) -> list[str]:
        if self.separator is None:
            return next(csv.reader([" ".join(line.split())], delimiter=" ")) if '"' in line else line.split()
        if '"' in line:
            return next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
        return line.split(self.separator)

    def count_numbers(self, cells: list[str]) -> int:
        """A date counts as a number."""
        values = ((cell, parse_number(cell, self.decimal)) for cell in cells)
        return sum(is_date(cell) if value is None else not math.isnan(value) for cell, value in values)

    def words(self, cells: list[str]) -> set[int]:
        return {
            i
            for i, cell in enumerate(cells)
            if parse_number(cell, self.decimal) is None and not is_date(cell)
        }

    def is_data(self, cells: list[str]) -> bool:
        numbers = self.count_numbers(cells) if len(cells) > 1 else 0
        return numbers >= 2 and sum(bool(cell.strip()) for cell in cells) <= (1 + self.max_words) * numbers

    def score(self, lines: list[str]) -> float:
        rows = [cells for line in lines if self.is_data(cells := self.split(line))]
        return sum(1 - len(self.words(row)) / len(row) for row in rows)


def read_delimited(lines: Callable[[], Lines], kind: str = "Text") -> RawTable:
    """`lines()` gives the numbered lines that are not empty, anew at each call."""
    head = list(islice(lines(), HEAD))
    if not head:
        raise InputError("the file is empty", "no_data")
    if re.match(r"\s*<(!doctype|html|head|body|\?xml)", head[0][1], re.IGNORECASE):
        raise InputError("this is a web page or XML, not a light curve; the download may have failed")
    body = [(number, line) for number, line in head if not line.lstrip().startswith(COMMENT)]
    layout = _best_layout([line for _, line in body[-60:]])
    rows = [(number, cells) for number, line in body if layout.is_data(cells := layout.split(line))]
    numbered = _numbered_header(rows[0][1]) if rows else None
    rows = rows[1:] if numbered else rows
    if not rows:
        raise InputError("no rows with at least two numbers, a time and a brightness", "no_data")
    start, first = _first_row(rows, layout)
    above = [item for item in head if item[0] < start]
    names, header_line = (numbered, None) if numbered else _header(above, layout, first)
    reader = _Rows(lines, layout, header_line + 1 if header_line else start, len(first))
    columns = zip(*(cells for _, cells in islice(reader, PREVIEW_ROWS)), strict=True)
    mark = ", with decimal commas" if layout.decimal == "," else ""
    reader.notes.append(f"{kind} separated by {_SEPARATORS[layout.separator]}{mark}.")
    table = RawTable(
        names, [_typed(column, layout.decimal) for column in columns], reader.fetch, reader.notes
    )
    return with_keywords(table, _keywords([line for number, line in above if number != header_line]))


def table_of_cells(names: list[str], rows: list[list[str]]) -> RawTable:
    """From rows that a survey's own parser has split, each as long as `names`."""
    if not rows:
        raise InputError("the file has a header but no rows", "no_data")
    cells = list(zip(*rows, strict=True))

    def fetch(numeric: list[int], textual: list[int]) -> tuple[list[Floats], list[Texts]]:
        numbers = [np.array([parse_number(cell) for cell in cells[i]], float) for i in numeric]
        return numbers, [np.array([cell.strip()[:MAX_LABEL] for cell in cells[i]]) for i in textual]

    return RawTable(names, [_typed(column[:PREVIEW_ROWS], ".") for column in cells], fetch)


def _best_layout(sample: list[str]) -> _Layout:
    text = "".join(sample)
    separators = [separator for separator in _SEPARATORS if separator is None or separator in text]
    for max_words in (_Layout.max_words, math.inf):
        layouts = [
            _Layout(each, mark, max_words) for each in separators for mark in (".," if "," in text else ".")
        ]
        scores = [layout.score(sample) for layout in layouts]
        if max(scores) > 0:
            break
    return layouts[scores.index(max(scores))]


def _numbered_header(cells: list[str]) -> list[str] | None:
    """pandas heads unnamed columns with 0, 1, 2, and its row numbers with nothing."""
    labels = [cell.strip() for cell in cells]
    index = ["index"] if labels[0] in ("", "Unnamed: 0") else []
    n_numbered = len(labels) - len(index)
    return index + [""] * n_numbered if labels[len(index) :] == list(map(str, range(n_numbered))) else None


def _first_row(rows: list[tuple[int, list[str]]], layout: _Layout) -> tuple[int, list[str]]:
    widths = [len(cells) for _, cells in rows]
    width = max(set(widths), key=widths.count)
    full = [(number, cells) for number, cells in rows if len(cells) == width]
    # A title may hold numbers too, but it has words where the data have none.
    usual = layout.words(full[len(full) // 2][1])
    return next((number, cells) for number, cells in full if layout.words(cells) <= usual)


def _keywords(above: list[str]) -> dict[str, str]:
    """From lines such as `# star: RR Lyr`. The first line is the title."""
    keywords = {"TITLE": above[0].strip("#,; \t")} if above else {}
    for match in filter(None, map(_KEYWORD.match, above)):
        key = match[1].upper().replace(".", "")
        keywords.setdefault(key if key in ("RA", "DEC") else "OBJECT", match[2].strip(" \"'"))
    return keywords


def file_lines(path: Path) -> Lines:
    with open_text(path) as file:
        for number, line in enumerate(iter(lambda: file.readline(MAX_LINE), ""), 1):
            if len(line) == MAX_LINE or "\0" in line:
                raise InputError(
                    f"line {number} is binary or endless; this is no text table, FITS, ECSV or Parquet"
                )
            if line.strip(' \t\n,;"\x1a\ufeff\xa0'):
                yield number, line.rstrip("\n")


def _header(above: list[tuple[int, str]], layout: _Layout, row: list[str]) -> tuple[list[str], int | None]:
    """The nearest line above the data that names a known column, or else a plain one that fits."""
    width = len(row)
    fallback: tuple[list[str], int | None] = [""] * width, None
    for number, line in reversed(above):
        bare = line.strip(" ").lstrip("#%!/\\ ")
        spaced = re.findall(r'"[^"]*"|[^\s,;|(\[]+(?:\s*[(\[][^)\]]*[)\]])?(?:\s-\s\d+\.?\d*)?', bare)
        for cells in (
            layout.split(bare),
            layout.split(bare.strip("|\t")),
            re.split(r"\s{2,}", bare.strip()),
            spaced,
        ):
            names = [cell.strip(" \"'\xa0") for cell in cells]
            while len(names) > width and not names[-1]:
                names.pop()
            # Some programs end each row with a separator, and R leaves its row numbers unnamed.
            if len(names) == width - 1 and not row[-1].strip():
                names = [*names, ""]
            elif len(names) == width - 1 and row[0].strip() == "1" and '"' in line:
                names = ["", *names]
            if len(names) != width or layout.count_numbers(names):
                continue
            if sum(map(is_known, names)) >= (2 if line.lstrip().startswith(COMMENT) else 1):
                if not all(name[:1] in "([" or name in ("d", "day", "days", "mag", "s") for name in names):
                    return names, number
            elif number == above[-1][0] and not line.lstrip().startswith(COMMENT):
                fallback = names, number
    return fallback


def _typed(cells: tuple[str, ...], decimal: str) -> np.ndarray:
    values = [parse_number(cell, decimal) for cell in cells]
    texts = values.count(None)
    if texts and texts >= sum(value is not None and not math.isnan(value) for value in values):
        return np.char.strip(np.array(cells))
    return np.array(values, float)


class _Rows:
    """The rows of data, without comments, repeated headers and closing remarks."""

    def __init__(self, lines: Callable[[], Lines], layout: _Layout, start: int, width: int) -> None:
        self._lines, self._layout, self._start, self._width = lines, layout, start, width
        self._skipped: list[int] = []
        self.notes: list[str] = []

    def __iter__(self) -> Iterator[tuple[int, list[str]]]:
        layout, width = self._layout, self._width
        self._skipped = []
        for number, line in self._lines():
            if number < self._start or line.lstrip().startswith(COMMENT):
                continue
            cells = layout.split(line.partition(" #")[0])
            if len(cells) > width and "".join(cells[width:]).strip() and layout.is_data(cells):
                raise InputError(f"line {number} has {len(cells)} cells, where the others have {width}")
            if len(cells) < width and layout.separator is None:
                # Nothing tells which cell is missing.
                self._skipped.append(number)
            elif line.lstrip()[0].isdigit() or layout.count_numbers(cells):
                yield number, (cells + [""] * width)[:width]

    def fetch(self, numeric: list[int], textual: list[int]) -> tuple[list[Floats], list[Texts]]:
        decimal = self._layout.decimal
        numbers = {column: array("d") for column in numeric}
        codes = {column: (array("q"), dict[str, int]()) for column in textual}
        count = 0
        for count, (line, cells) in enumerate(self, 1):
            check_rows(count)
            for column, values in numbers.items():
                try:
                    values.append(float(cells[column]))
                except ValueError:
                    if (value := parse_number(cells[column], decimal)) is None:
                        raise InputError(
                            f"line {line}, column {column + 1}: {cells[column][:40]!r} is no number"
                        ) from None
                    values.append(value)
            for column, (places, labels) in codes.items():
                places.append(labels.setdefault(cells[column].strip()[:MAX_LABEL], len(labels)))
        if len(self._skipped) > max(count / 5, 5):
            raise InputError(
                f"line {self._skipped[0]} and {len(self._skipped) - 1} more have fewer cells than the rest"
            )
        if self._skipped and not any(note.startswith("Skipped") for note in self.notes):
            self.notes.append(
                f"Skipped {len(self._skipped)} incomplete lines, first line {self._skipped[0]}."
            )
        texts = [
            np.array(list(labels), str)[np.array(places, int)]
            for places, labels in map(codes.__getitem__, textual)
        ]
        return [np.array(numbers[column]) for column in numeric], texts
