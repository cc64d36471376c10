"""The one way to split text into rows and cells, for light curves, star lists and marks.

A cell is quoted only if it starts and ends with a quotation mark. Any other such mark is a letter, so that
a ditto mark or an inch sign never swallows the cells and rows after it.
"""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import chain, islice

# With its number in the file.
Line = tuple[int, str]
Row = tuple[int, list[str]]

# A quoted cell goes on for at most this many further lines.
_MAX_CELL_LINES = 50
_INSIDE = '(?:[^"]++|"")*+'


def split(line: str, separator: str | None, width: int | None = None) -> list[str]:
    """None separates by any spaces. The number of columns tells two ditto marks from a quoted cell."""
    plain = line.split(separator)
    if '"' not in line:
        return plain
    cells = [match[2] or (match[1] or "").replace('""', '"') for match in _cell(separator).finditer(line)]
    is_lone = [cell.strip() == '"' for cell in plain if '"' in cell]
    are_dittos = any(is_lone) if len(plain) == width else all(is_lone)
    return plain if are_dittos and len(cells) != width else cells


def quoted(cell: str) -> str:
    """As it must be written between tabs."""
    return '"{}"'.format(cell.replace('"', '""')) if re.search('^#|["\t]', cell) else cell


def rows(
    lines: Iterable[Line], separator: str | None, width: int | None, is_remark: Callable[[str], bool]
) -> Iterator[Row]:
    """The cells of each row, by its first line. Without a `width`, it is that of the first row."""
    source, ahead = iter(lines), deque[Line]()
    while following := (ahead.popleft() if ahead else next(source, None)):
        number, line = following
        if is_remark(line):
            continue
        if separator and '"' in line and (start := _open_quote(line, separator)) is not None:
            ahead.extend(islice(source, _MAX_CELL_LINES - len(ahead)))
            for _ in range(_further_lines(line, start, [text for _, text in ahead], separator, width)):
                line += " " + ahead.popleft()[1]
        cells = split(line, separator, width)
        width = width or len(cells)
        yield number, cells


def under_header(
    text: str,
    separators: str,
    is_header: Callable[[list[str], str], bool],
    is_name: Callable[[str], bool] = lambda _: False,
) -> tuple[Row, Iterator[Row]] | None:
    """A table that a person keeps: the first row that `is_header`, given its cells and line, and those below.

    Empty rows are left out, and so are remarks. Those start with #, unless their first cell `is_name`.
    """
    lines = list(enumerate(text.split("\n"), 1))
    for number, line in lines:
        for separator in separators:
            below = map(lines.__getitem__, range(number, len(lines)))
            found = _filled_rows(chain([(number, line.lstrip("# "))], below), separator, is_name)
            if (
                separator in line
                and (first := next(found, None))
                and first[0] == number
                and is_header(first[1], line)
            ):
                return first, found
    return None


def _filled_rows(lines: Iterable[Line], separator: str, is_name: Callable[[str], bool]) -> Iterator[Row]:
    def is_remark(line: str) -> bool:
        return line.lstrip(" ").startswith("#") and not is_name(split(line, separator)[0].strip())

    for number, raw in rows(lines, separator, None, is_remark):
        cells = [cell.strip() for cell in raw]
        # A spreadsheet quotes a remark that has a separator in it.
        if any(cells[1:]) or cells[0][:1] not in ("", "#"):
            yield number, cells


@cache
def _cell(separator: str | None) -> re.Pattern[str]:
    """Its groups are the inside of a quoted cell, and a plain cell."""
    if separator is None:
        return re.compile(rf'"({_INSIDE})"(?!\S)|(\S+)')
    other = f"[^{re.escape(separator)}\n]"
    return re.compile(rf'(?<!{other})(?: *+"({_INSIDE})" *+(?!{other})|({other}*))')


def _open_quote(line: str, separator: str) -> int | None:
    """Where a cell starts whose quotation mark this line does not close. Several lone marks are dittos."""
    if line.count('"') == line.split(separator).count('"') > 1:
        return None
    plain = (match for match in _cell(separator).finditer(line) if match[2] and '"' in match[2])
    unclosed = re.compile(f' *"{_INSIDE}')
    return next((match.start() for match in plain if unclosed.fullmatch(line, match.start())), None)


def _further_lines(line: str, start: int, below: list[str], separator: str, width: int | None) -> int:
    """How many of the lines below are part of this row. None are if they look like rows themselves."""
    before = line[:start]
    cell = _cell(separator).match("\n".join([line[start:], *below]))
    # A mark that fills its cell is a ditto.
    if not cell or (cell[1] or "").lstrip(" \n")[:1] in ("", separator):
        return 0
    count = cell[1].count("\n")
    whole = " ".join([line, *below[:count]])
    # A row has as many separators as this one before the same column. Prose has a space after its commas.
    inside = cell[1].partition("\n")[2] if before else cell[1]
    inside = inside if f"{separator} " in line[: start + 1] else inside.replace(f"{separator} ", "")
    if inside.count(separator) >= max(before.count(separator), 1):
        return 0
    if (start_of_next := _open_quote(whole, separator)) is not None:
        count += _further_lines(whole, start_of_next, below[count:], separator, width)
        whole = " ".join([line, *below[:count]])
    return 0 if width and "".join(split(whole, separator)[width:]).strip() else count
