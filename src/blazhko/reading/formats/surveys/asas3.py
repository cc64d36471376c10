"""ASAS-3: a block for each camera field, with five apertures, of which the first is the survey's choice."""

import re
from collections.abc import Iterator

from blazhko.errors import InputError
from blazhko.reading.formats.cells import parse_number, parse_position
from blazhko.reading.formats.delimited import table_of_cells
from blazhko.reading.formats.surveys.layout import Layout, rows_marked
from blazhko.reading.raw_table import RawTable
from blazhko.settings.read import ReadSettings

ASAS3_HEADER = re.compile(r"^#\s*HJD\s+MAG_\d\s.*GRADE", re.MULTILINE)
# A saved web page has other lines around the rows.
_ROW = re.compile(r"\s*\d+\.\d+\s")
TIME_ZERO = 2450000.0
NOT_MEASURED = 29.999


def read_asas3(lines: Iterator[tuple[int, str]]) -> RawTable:
    """Each block orders the apertures in its own way, so the cells are sorted by name."""
    stated: dict[str, str] = {}
    names: list[str] = []
    rows, n_blocks = dict[int, dict[str, str]](), 0
    for number, line in lines:
        cells = line.lstrip("#").split()
        if ASAS3_HEADER.match(line):
            names, n_blocks = cells, n_blocks + 1
        elif match := re.match(r"#(\w+)=\s*(\S+)", line):
            stated[match[1]] = match[2]
        elif _ROW.match(line):
            if len(cells) != len(names):
                raise InputError(f"line {number} has {len(cells)} cells under {len(names)} ASAS-3 columns")
            row = dict(zip(names, cells, strict=True))
            chosen = {"MAG": cells[1], "MER": row.get(names[1].replace("MAG", "MER"), "")}
            rows[number] = {**row, **chosen, "dataset": stated.get("dataset", str(n_blocks))}
    columns = list(next(iter(rows.values()), ["HJD"]))
    table = table_of_cells(
        columns, ((line, [row.get(name, "") for name in columns]) for line, row in rows.items())
    )
    hours = parse_number(stated.get("ra", ""))
    return table.stating(position=parse_position(str(15 * hours), stated.get("dec", "")) if hours else None)


def layout(table: RawTable, settings: ReadSettings) -> Layout | None:
    if not table.has("hjd", "mag0", "mer0", "grade"):
        return None
    # A table that was saved again has the survey's choice in its second column still.
    value = table.find("mag") or next(
        i for i, name in enumerate(table.names) if name.upper().startswith("MAG")
    )
    return Layout(
        table.stating(time_zero=TIME_ZERO, band="V"),
        table.find("hjd"),
        value,
        table.find("mer", f"mer{table.names[value][-1]}"),
        chunk=table.find("dataset"),
        limits=table.numbers(value) >= NOT_MEASURED,
        rejected={"grade C or D": rows_marked(table, ("grade",), ("c", "d"))},
    )
