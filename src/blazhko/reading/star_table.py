"""A table of any number of stars: which they are, and the rows of some of them."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cached_property

import numpy as np

from blazhko.errors import InputError
from blazhko.limits import MAX_POINTS
from blazhko.reading.columns.names import MIN_ROWS
from blazhko.reading.columns.stars import find_stars, names_by_position
from blazhko.reading.formats.nested import flattened, nested_time
from blazhko.reading.joining.identity import SeveralStarsError, star_key, star_name
from blazhko.reading.raw_table import RawTable, check_rows
from blazhko.settings.read import ReadSettings

# A value of `read.star`. None asks for the only star.
Wanted = str | int | None
_POSITION = re.compile(r"\d+\.\d{3}[+-]\d+\.\d{3}")


class StarNotHereError(InputError):
    """Nothing in a table names the star that was asked for."""


class StarTable:
    """Making one reads the column of names, and no photometry. `names` is empty if no column has any."""

    def __init__(self, table: RawTable, settings: ReadSettings) -> None:
        self.table, self._settings = table, settings
        self._time = nested_time(table, settings)
        self._stars = find_stars(table, settings, self._time is not None)
        self.names = self._stars.names if self._stars else []
        self.catalog = self._stars.catalog if self._stars else None
        self._places = {name: place for place, name in enumerate(self.names)}
        self._counts = self._stars.counts() if self._stars else np.zeros(1, np.int64)

    @cached_property
    def unnamed(self) -> str | None:
        """What there is to say of rows without a name."""
        if not self._stars or not self._counts[-1]:
            return None
        row, lines = int(np.argmin(self._stars.of_row)), self.table.lines
        place = f"row {row + 1}" if lines is None else f"line {lines[row]}"
        return f"Left out {self._counts[-1]} of the table's rows, which name no star, first {place}."

    def name_of(self, wanted: Wanted) -> str | None:
        """The star as the table spells it, or None for the whole table."""
        if not self.names or (wanted is None and self._settings.same_star):
            return None
        listed = ", ".join(self.names[:5]) + (", …" if len(self.names) > 5 else "")
        if wanted is None:
            if len(self.names) > 1:
                raise SeveralStarsError(
                    f"its rows are of {len(self.names)} stars ({listed}); choose one with read.star"
                )
            return self.names[0]
        alike = (
            [str(wanted)] if str(wanted) in self._places else self._spellings.get(_loosely(str(wanted)), [])
        )
        if not alike and _POSITION.fullmatch(str(wanted)):
            alike = self._at_positions.get(str(wanted), [])
        if len(alike) != 1:
            raise StarNotHereError(f"no row is of the star {wanted!r}; read.star can be {listed}", "no_data")
        return alike[0]

    def check_applies(self, wanted: Wanted) -> None:
        """A star can be asked for where a column or the header names it."""
        target = self.table.header.target
        stated = (
            [star_key(f" {name}") for name in (target.partition(" ")[2], star_name(target))] if target else []
        )
        if wanted is not None and not self.names and star_key(f" {wanted}") not in stated:
            raise StarNotHereError(
                f"read.star is {wanted!r}, but no column names stars; "
                "set read.star_column, or leave read.star out",
                "ambiguous",
            )

    def batch(self, names: Iterable[str | None]) -> Callable[[str | None], RawTable]:
        """Gives each of these stars' flat table. A column is read once for all, when the first needs it."""
        is_wanted = np.zeros(self._counts.size, bool)
        is_wanted[[self._places[name] for name in names if name is not None]] = True
        of_row = self._stars.of_row if self._stars else np.empty(0, np.int32)
        rows = np.flatnonzero((is_wanted & (self._counts <= MAX_POINTS))[of_row])
        together, by_star = self.table.only(rows), np.argsort(of_row[rows], kind="stable")
        starts = np.searchsorted(of_row[rows][by_star], np.arange(self._counts.size))

        def star(name: str | None) -> RawTable:
            if name is None:
                check_rows(self.table.n_rows)
                table = self.table.only(np.arange(self.table.n_rows))
            else:
                place = self._places[name]
                check_rows(int(self._counts[place]))
                table = self._named(together.only(by_star[starts[place] : starts[place + 1]]), name)
            table.check_faults()
            return table if self._time is None else flattened(table, self._time, self._settings)

        return star

    def _named(self, table: RawTable, name: str) -> RawTable:
        if self.catalog and table.header.target is None:
            table = table.stating(target=f"{self.catalog} {name}")
        is_much = self._counts[-1] >= MIN_ROWS
        return table.noted(self.unnamed, "unnamed_rows" if is_much else None) if self.unnamed else table

    @cached_property
    def _at_positions(self) -> dict[str, list[str]]:
        """A star list may know a table's stars by their positions, although a column names them."""
        return names_by_position(self.table, self._stars) if self._stars else {}

    @cached_property
    def _spellings(self) -> dict[str, list[str]]:
        spellings = defaultdict(list)
        for name in self.names:
            spellings[_loosely(name)].append(name)
        return spellings


def _loosely(name: str) -> str:
    """YAML reads 007 as 7, and a star list has no line breaks."""
    return " ".join(name.split()).lstrip("0").casefold()
