"""How a text table is laid out: its separator, its decimal mark, its header and its first row."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product

from blazhko.errors import InputError
from blazhko.limits import MAX_COLUMNS
from blazhko.reading.columns.names import is_known
from blazhko.reading.formats.cells import parse_number
from blazhko.reading.formats.splitting import Line, Row, split
from blazhko.reading.time.dates import as_one_word, is_date

COMMENT = ("#", "%", "!", "//", "\\", '"#')
SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", None: "spaces"}
# A quoted array, such as "[1.0,2.0]".
_ARRAY = re.compile(r'"[\[({][^",]*+,[^"]*+(?<=[\])}])"')

# Whether a column of this title, at this place, may name stars.
NamesStars = Callable[[str, int], bool]


@dataclass(frozen=True)
class Dialect:
    """A title may hold numbers too, so a row of data has at most `max_words` words for each number.

    Where spaces separate the cells, a date may have spaces of its own, and so may a star's name.
    `spaced_name` is then the place of that column, and the number of columns.
    """

    separator: str | None
    decimal: str = "."
    max_words: float = 2
    spaced_dates: bool = False
    spaced_name: tuple[int, int] | None = None

    def split(self, line: str) -> list[str]:
        return self.regrouped(split(line, self.separator))

    def regrouped(self, cells: list[str]) -> list[str]:
        if self.spaced_dates:
            cells = as_one_word("\t".join(cells)).split("\t")
        if self.spaced_name and (surplus := len(cells) - self.spaced_name[1]) > 0:
            start, end = self.spaced_name[0], self.spaced_name[0] + surplus + 1
            if not any(
                is_date(cell) or re.fullmatch(r"-?\d*[.,]\d+|#", cell) for cell in cells[start + 1 : end]
            ):
                return [*cells[:start], " ".join(cells[start:end]), *cells[end:]]
        return cells

    def is_number(self, cell: str) -> bool:
        """A date counts as a number."""
        value = parse_number(cell, self.decimal)
        return is_date(cell) if value is None else not math.isnan(value)

    def words(self, cells: list[str]) -> set[int]:
        return {
            i
            for i, cell in enumerate(cells)
            if parse_number(cell, self.decimal) is None and not is_date(cell)
        }

    def is_data(self, cells: list[str]) -> bool:
        numbers = sum(map(self.is_number, cells)) if len(cells) > 1 else 0
        return numbers >= 2 and sum(bool(cell.strip()) for cell in cells) <= (1 + self.max_words) * numbers

    def score(self, lines: list[str]) -> float:
        rows = [cells for line in lines if self.is_data(cells := self.split(line))]
        return sum(1 - len(self.words(row)) / len(row) for row in rows)


@dataclass(frozen=True)
class TextLayout:
    """The rows begin at line `start`. `preamble` has the lines above it, other than the header."""

    dialect: Dialect
    names: list[str]
    start: int
    preamble: list[str]


def find_layout(head: list[Line], names_stars: NamesStars) -> TextLayout:
    """From a file's first lines. Of the dialects that find numbers, the best that also fits a header."""
    head = [(number, _ARRAY.sub("0", line)) for number, line in head]
    plain = [item for item in head if not item[1].lstrip().startswith(COMMENT)]
    layouts = []
    # Rows look like comments if their stars are called #1 and #2.
    for body in (plain, head):
        for dialect in _dialects(_sample(body), [line for _, line in head], names_stars):
            if not (layout := _layout(head, body, dialect)):
                continue
            if body is plain or names_stars(layout.names[0], 0):
                if sum(map(is_known, layout.names)) >= 2:
                    return layout
                layouts += [] if dialect.spaced_name else [layout]
        if layouts:
            return layouts[0]
    # The first rows may have no brightness.
    for (number, line), separator in product(plain[:20], SEPARATORS):
        names = [cell.strip() for cell in split(line, separator)]
        if separator and len(names) <= MAX_COLUMNS and sum(map(is_known, names)) >= 2:
            return TextLayout(Dialect(separator), names, number + 1, [text for n, text in head if n < number])
    raise InputError("no rows with at least two numbers, a time and a brightness", "no_data")


def _sample(body: list[Line]) -> list[str]:
    """The last lines, which are surely past any title, and some from all the others."""
    return (
        [line for _, line in body[30:-30:15] + body[-30:]] if len(body) > 60 else [line for _, line in body]
    )


def _dialects(sample: list[str], head: list[str], names_stars: NamesStars) -> Iterator[Dialect]:
    """The best first."""
    text = "\n".join(sample)
    spaced_dates = as_one_word(text) != text
    for max_words in (Dialect.max_words, math.inf):
        dialects = [
            Dialect(separator, mark, max_words, spaced_dates and separator is None)
            for separator in SEPARATORS
            if separator is None or separator in text
            for mark in (".," if "," in text else ".")
        ]
        scores = {dialect: score for dialect in dialects if (score := dialect.score(sample))}
        for dialect in sorted(scores, key=lambda dialect: -scores[dialect]):
            name = None if dialect.separator else _name_column(head, names_stars)
            if name and "\t" in sample[-1].strip() and any(other.separator == "\t" for other in scores):
                # Tabs show where a name ends.
                yield replace(dialect, separator="\t", spaced_dates=False)
            if name:
                yield replace(dialect, spaced_name=name)
            yield dialect


def _name_column(head: list[str], names_stars: NamesStars) -> tuple[int, int] | None:
    for line in head:
        titles = _spaced_titles(line)
        if 2 < len(titles) <= MAX_COLUMNS and parse_number(titles[-1]) is None:
            places = [i for i, title in enumerate(titles) if names_stars(title, i)]
            if places and sum(map(is_known, titles)) >= 2:
                return places[0], len(titles)
    return None


def _layout(head: list[Line], body: list[Line], dialect: Dialect) -> TextLayout | None:
    every = ((number, dialect.split(line)) for number, line in body)
    rows = [
        (number, cells) for number, cells in every if len(cells) <= MAX_COLUMNS and dialect.is_data(cells)
    ]
    numbered = _numbered_header(rows[0][1]) if rows else None
    if not (rows := rows[1:] if numbered else rows):
        return None
    start, first = _first_row(rows, dialect)
    above = [item for item in head if item[0] < start]
    names, header_line = (numbered, None) if numbered else _header(above, dialect, first)
    preamble = [line for number, line in above if number != header_line]
    if header_line:
        start = 1 + max([header_line, *(number for number, line in above if _is_statements(line, dialect))])
    return TextLayout(dialect, names, start, preamble)


def _is_statements(line: str, dialect: Dialect) -> bool:
    """As in `Aperture: 1, Filter: V`."""
    return bool(re.match(r"\s*[\w ]{1,20}: .*\w: ", line[:200])) and dialect.separator is None


def _numbered_header(cells: list[str]) -> list[str] | None:
    """pandas heads unnamed columns with 0, 1, 2, and its row numbers with nothing."""
    labels = [cell.strip() for cell in cells]
    index = ["index"] if labels[0] in ("", "Unnamed: 0") else []
    n_numbered = len(labels) - len(index)
    return index + [""] * n_numbered if labels[len(index) :] == list(map(str, range(n_numbered))) else None


def _first_row(rows: list[Row], dialect: Dialect) -> Row:
    widths = [len(cells) for _, cells in rows]
    width = max(set(widths), key=widths.count)
    full = [(number, cells) for number, cells in rows if len(cells) == width]
    # A title may hold numbers too, but it has words where the data have none.
    usual = dialect.words(full[len(full) // 2][1])
    return next((number, cells) for number, cells in full if dialect.words(cells) <= usual)


def _spaced_titles(line: str) -> list[str]:
    """A title keeps its unit, as in `Time (d)` or `HJD - 2450000`."""
    bare = line.strip(" ").lstrip("#%!/\\ ")
    return re.findall(r'"[^"]*"|[^\s,;|(\[]+(?:\s?\s?[(\[][^)\]]{0,80}[)\]])?(?:\s-\s\d+\.?\d*)?', bare)


def _header(above: list[Line], dialect: Dialect, row: list[str]) -> tuple[list[str], int | None]:
    """The nearest line above the data that names a known column, or else a plain one that fits."""
    width = len(row)
    fallback: tuple[list[str], int | None] = [""] * width, None
    for number, line in reversed(above):
        bare, is_comment = line.strip(" ").lstrip("#%!/\\ "), line.lstrip().startswith(COMMENT)
        for cells in (
            split(bare, dialect.separator),
            split(bare.strip("|\t"), dialect.separator),
            re.split(r"\s{2,}", bare.strip()),
            _spaced_titles(line),
        ):
            names = [cell.strip(" \"'\xa0") for cell in cells]
            while len(names) > width and not names[-1]:
                names.pop()
            # Some programs end each row with a separator, and R leaves its row numbers unnamed.
            if len(names) == width - 1 and not row[-1].strip():
                names = [*names, ""]
            elif len(names) == width - 1 and row[0].strip() == "1" and '"' in line:
                names = ["", *names]
            if len(names) != width or any(map(dialect.is_number, names)) or _is_statements(line, dialect):
                continue
            if sum(map(is_known, names)) >= (2 if is_comment else 1):
                if not all(name[:1] in "([" or name in ("d", "day", "days", "mag", "s") for name in names):
                    return names, number
            elif number == above[-1][0] and not is_comment:
                fallback = names, number
    return fallback
