"""Text tables: their rows, without comments, repeated headers and closing remarks."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, count, islice
from pathlib import Path

import numpy as np

from blazhko.arrays import Bools
from blazhko.errors import InputError
from blazhko.limits import MAX_TEXT_CELLS
from blazhko.reading.formats.decoding import open_text
from blazhko.reading.formats.keywords import with_keywords
from blazhko.reading.formats.splitting import Line, Row, rows
from blazhko.reading.formats.stored_columns import TEXT, is_array_text
from blazhko.reading.formats.text_layout import COMMENT, SEPARATORS, NamesStars, TextLayout, find_layout
from blazhko.reading.raw_table import RawTable, from_arrays

# Room for a row with a whole light curve in its cells.
MAX_LINE = 2**22
# How many lines, and of them how many characters, are looked at to tell the layout.
HEAD_LINES, HEAD_SIZE = 500, 2**18
_BLOCK_CELLS = 2**13
_KEYWORD = re.compile(
    r"\W*+(?:requested input )?(star|object|target|r\.?a|dec)\.?"
    r"(?:[ _]?(?:name|id|deg))?\s*[:=]\s*([^\t;,]+)",
    re.IGNORECASE,
)
_SUMMARY = re.compile(
    r"((grand )?totals?|sum|mean|average|avg|median|count|min|max|std\w*)\b.*", re.IGNORECASE
)


def file_lines(path: Path) -> Iterator[Line]:
    """Those that are not empty."""
    with open_text(path) as file:
        for number, line in enumerate(iter(lambda: file.readline(MAX_LINE), ""), 1):
            if len(line) == MAX_LINE or "\0" in line:
                raise InputError(
                    f"line {number} is binary or endless; this is no text table, FITS, ECSV or Parquet"
                )
            if line.strip(' \t\n,;"\x1a\ufeff\xa0'):
                yield number, line.rstrip("\n")


def read_delimited(lines: Iterator[Line], names_stars: NamesStars, kind: str = "Text") -> RawTable:
    head, size = list[Line](), 0
    while len(head) < HEAD_LINES and (size < HEAD_SIZE or len(head) < 3) and (line := next(lines, None)):
        head.append(line)
        size += len(line[1])
    if not head:
        raise InputError("the file is empty", "no_data")
    if re.match(r"\s*<(!doctype|html|head|body|\?xml)", head[0][1], re.IGNORECASE):
        raise InputError("this is a web page or XML, not a light curve; the download may have failed")
    layout = find_layout(head, names_stars)
    titles = list[Line]()
    table = read_rows(_noting_titles(chain(head, lines), titles), layout, names_stars)
    mark = ", with decimal commas" if layout.dialect.decimal == "," else ""
    table.notes.insert(0, f"{kind} separated by {SEPARATORS[layout.dialect.separator]}{mark}.")
    names = _names_by_title(table, titles)
    if len(set(names.tolist()) - {""}) > 1 and not any(map(names_stars, table.names, count())):
        return table.with_column("star", names)
    return with_keywords(table, _keywords(layout.preamble))


def _noting_titles(lines: Iterable[Line], titles: list[Line]) -> Iterator[Line]:
    """Passes the lines on, and adds to `titles` the name in each one like `# star: RR Lyr`."""
    for number, line in lines:
        if line.startswith(COMMENT) and (name := _keywords([line]).get("OBJECT")):
            titles.append((number, name))
        yield number, line


def _names_by_title(table: RawTable, titles: list[Line]) -> np.ndarray:
    """Each row's, where files were put end to end. Of several titles above one row, the first counts."""
    if len(titles) < 2 or table.lines is None:
        return np.empty(0, TEXT)
    starts, first = np.unique(np.searchsorted(table.lines, [line for line, _ in titles]), return_index=True)
    names = np.array(["", *(titles[place][1] for place in first)], TEXT)
    return np.repeat(names, np.diff(starts, prepend=0, append=table.n_rows))


def read_rows(lines: Iterable[Line], layout: TextLayout, names_stars: NamesStars) -> RawTable:
    body = _Body(layout, {i for i, title in enumerate(layout.names) if names_stars(title, i)})
    table = replace(
        table_of_cells(layout.names, body.rows(lines)), decimal=layout.dialect.decimal, faults=body.faults
    )
    if len(body.short) > max(table.n_rows / 5, 5):
        raise InputError(
            f"line {body.short[0]} and {len(body.short) - 1} more have fewer cells than the rest"
        )
    if body.short:
        table = table.noted(f"Skipped {len(body.short)} incomplete lines, first line {body.short[0]}.")
    if body.has_marked_names:
        table = _without(table, _commented_out(table.cells(0)), "rows that are commented out")
    return _without(table, _closing_rows(table), "closing rows such as a total")


def table_of_cells(names: list[str], found: Iterable[Row]) -> RawTable:
    """Each row is as long as `names`."""
    source, lines, columns, n_cells = iter(found), [], [list[np.ndarray]() for _ in names], 0
    while block := list(islice(source, 1 + _BLOCK_CELLS // len(names))):
        if (n_cells := n_cells + len(block) * len(names)) > MAX_TEXT_CELLS:
            raise InputError(
                f"over the limit of {MAX_TEXT_CELLS:,} cells of text; save it as Parquet", "too_large"
            )
        lines.append(np.array([number for number, _ in block]))
        for pieces, cells in zip(columns, zip(*(cells for _, cells in block), strict=True), strict=True):
            pieces.append(np.array(cells, TEXT))
    if not lines:
        raise InputError("the file has a header but no rows", "no_data")
    whole = [np.concatenate(columns.pop(0)) for _ in names]
    return replace(from_arrays(names, whole), lines=np.concatenate(lines))


def _keywords(above: list[str]) -> dict[str, str]:
    """From lines such as `# star: RR Lyr`. The first line is the title."""
    keywords = {"TITLE": above[0].strip("#,; \t"), "PREAMBLE": "\n".join(above)} if above else {}
    for match in filter(None, map(_KEYWORD.match, above)):
        key = match[1].upper().replace(".", "")
        keywords.setdefault(key if key in ("RA", "DEC") else "OBJECT", match[2].strip(" \"'"))
    return keywords


class _Body:
    """Finds the rows of data. In the columns of `star_names`, a # or a % is a letter."""

    def __init__(self, layout: TextLayout, star_names: set[int]) -> None:
        self._start, self._dialect, self._width = layout.start, layout.dialect, len(layout.names)
        self._star_names = star_names
        self.short: list[int] = []
        self.faults: dict[int, str] = {}
        self.has_marked_names = False

    def rows(self, lines: Iterable[Line]) -> Iterator[Row]:
        dialect, width = self._dialect, self._width
        above = list[str]()
        below = (line for line in lines if line[0] >= self._start)
        for number, raw in rows(below, dialect.separator, width, self._is_comment):
            cells = dialect.regrouped(raw)
            if len(cells) != width or "#" in cells[-1] or "#" in cells:
                cells = self._without_remark(cells)
            if len(cells) < width and dialect.separator is None:
                # Nothing tells which cell is missing.
                self.short.append(number)
            elif self._has_data(cells):
                if '"' in cells:
                    cells = self._without_dittos(cells, above)
                above = cells
                if "".join(cells[width:]).strip() and dialect.is_data(cells):
                    self.faults[number] = f"has {len(cells)} cells, where the others have {width}"
                yield number, cells if len(cells) == width else (cells + [""] * width)[:width]

    def _without_dittos(self, cells: list[str], above: list[str]) -> list[str]:
        """A ditto mark repeats the cell above, but a star is never guessed."""
        is_ditto = [
            cell == '"' and i not in self._star_names and i < len(above) for i, cell in enumerate(cells)
        ]
        return [above[i] if is_ditto[i] else cell for i, cell in enumerate(cells)]

    def _has_data(self, cells: list[str]) -> bool:
        if cells[0][:1].isdigit() and 0 not in self._star_names:
            return True
        return any(self._dialect.is_number(cell) or _is_array(cell) for cell in reversed(cells))

    def _is_comment(self, line: str) -> bool:
        if not line.lstrip().startswith(COMMENT):
            return False
        if 0 not in self._star_names:
            return True
        dialect = self._dialect
        cells = dialect.split(line)[1:]
        # Words make it prose, unless it has the numbers of a row and the mark is part of its first word.
        is_attached = dialect.separator is not None or line.split()[0] not in COMMENT
        is_like_a_row = (
            any(map(_is_array, cells)) or (is_attached and dialect.is_data(cells)) or not dialect.words(cells)
        )
        is_row = len(cells) == self._width - 1 and self._has_data(cells) and is_like_a_row
        self.has_marked_names |= is_row
        return not is_row

    def _without_remark(self, cells: list[str]) -> list[str]:
        """A remark starts with a #, in or after the last column."""
        if self._dialect.separator is None and "#" in cells[1:]:
            return self._dialect.regrouped(cells[: cells.index("#", 1)])
        for i in range(min(len(cells), self._width) - 1, len(cells)):
            if i not in self._star_names and (i >= self._width or " #" in cells[i]) and "#" in cells[i]:
                kept = cells[i].partition("#")[0]
                return cells[:i] + [kept] * (i < self._width or bool(kept.strip()))
        return cells


def _is_array(cell: str) -> bool:
    """Not a unit in brackets, such as [d]."""
    return is_array_text(cell) and bool(re.match(r".\s*(-?\d|\]|null|nan)", cell, re.IGNORECASE))


def _commented_out(names: np.ndarray) -> Bools:
    """`#V1` is a row of V1 that was commented out, if there is a V1. Otherwise it is a star's name."""
    cells = [name.strip() for name in names.tolist()]
    distinct = set(cells) - {""}
    marked = {name for name in distinct if name.startswith(COMMENT) and name.lstrip("#%!/\\ ") in distinct}
    return np.array([cell in marked for cell in cells])


def _closing_rows(table: RawTable) -> Bools:
    """A spreadsheet's last rows, which start with a word such as Total that no other row has."""
    is_closing = np.zeros(table.n_rows, bool)
    for row in range(table.n_rows - 1, max(table.n_rows - 10, 0), -1):
        cells = next(
            (cells for cells in map(table.cells, range(len(table.names))) if cells[row].strip()), None
        )
        if cells is None or not _SUMMARY.fullmatch(cells[row].strip()) or np.sum(cells == cells[row]) > 1:
            break
        is_closing[row] = True
    return is_closing


def _without(table: RawTable, dropped: Bools, what: str) -> RawTable:
    if not dropped.any():
        return table
    return table.only(np.flatnonzero(~dropped)).noted(f"Skipped {dropped.sum()} {what}.")
