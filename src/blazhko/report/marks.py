"""A survey's marks: those of the marks file and of the report's exports beside it, merged.

Each export has a name of its own, so saving one overwrites nothing. The Snakefile imports this, so it stays
light.
"""

import glob
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any

from blazhko.report.mark_history import HISTORY, Row, current, disagree, with_id
from blazhko.report.marks_table import COLUMNS, ListedNames, read_rows
from blazhko.report.marks_table import MARKS as MARKS
from blazhko.settings.survey import SurveySettings

# More data refine a period by less than this share of it. A daily or a yearly alias is further off.
SAME_PERIOD = 3e-4
_DEFAULT_PATH = Path(SurveySettings().marks)
_EXPORT = "-export-"
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
# By difflib's measure, mraks.csv and mark.csv are this like marks.csv, and stars.csv is not.
_ALIKE = 0.85

Marks = dict[str, Row]


@dataclass(frozen=True)
class SavedMarks:
    """`rows` has each star's current rows, of which the catalog takes the first.

    `files` were read, and the `spent` ones among them are exports that add nothing to the others.
    """

    path: Path = _DEFAULT_PATH
    rows: dict[str, list[Row]] = field(default_factory=dict)
    files: list[Path] = field(default_factory=list)
    spent: list[Path] = field(default_factory=list)

    @classmethod
    def of(cls, marks: Marks, path: Path) -> "SavedMarks":
        """As if they had been read from that file."""
        rows = {star: [with_id(dict.fromkeys(COLUMNS, "") | row)] for star, row in marks.items()}
        return cls(path, rows, [path] if marks else [])

    @property
    def for_catalog(self) -> Marks:
        return {star: rows[0] for star, rows in self.rows.items() if rows[0]["mark"] or rows[0]["note"]}

    @property
    def conflicts(self) -> list[str]:
        return [star for star, rows in self.rows.items() if disagree(rows)]

    def warnings(self) -> list[str]:
        """The signs of a mistyped path, or of a file that was saved where no run looks."""
        lines = []
        if not self.files and self.path != _DEFAULT_PATH:
            lines.append(f"The setting `marks` names {self.path}, which does not exist.")
        if strays := self._strays():
            lines.append(
                f"{', '.join(map(str, strays))} {'are' if strays[1:] else 'is'} not read: marks come from "
                f"{self.path} and {self.path.with_name(export_prefix(self.path))}*.csv."
            )
        return lines

    def _strays(self) -> list[Path]:
        read = {path.resolve() for path in self.files}
        folders = {folder.resolve(): folder for folder in (self.path.parent, _DEFAULT_PATH.parent, Path())}
        tables = (path for folder in folders.values() for path in folder.glob("*") if _is_table(path))
        return sorted(path for path in tables if self._is_meant(path) and path.resolve() not in read)

    def _is_meant(self, path: Path) -> bool:
        if path.name.startswith((f"{self.path.stem} (", f"{self.path.stem}(", export_prefix(self.path))):
            return True
        # Once marks are found, a file of a like name is more likely a backup, or another config's.
        return not self.files and any(
            SequenceMatcher(None, f"{path.stem}.csv".casefold(), f"{stem}.csv".casefold()).ratio() > _ALIKE
            or path.name.startswith(stem + _EXPORT)
            for stem in (self.path.stem, _DEFAULT_PATH.stem)
        )


def export_prefix(path: Path) -> str:
    """How the names of the exports begin. The time of the export follows."""
    return path.stem + _EXPORT


def load_marks(path: Path, listed: Iterable[str]) -> SavedMarks:
    """In a conflict a mark goes before none, the marks file before exports, and the newer export first."""
    exports = sorted(path.parent.glob(f"{glob.escape(export_prefix(path))}*.csv"), reverse=True)
    files = [path, *exports] if path.exists() or path.is_symlink() else exports
    names = ListedNames(listed)
    found: dict[str, list[tuple[Path, Row]]] = defaultdict(list)
    for file in files:
        for row in read_rows(file, names):
            found[row["star"]].append((file, with_id(row)))

    rows, needed = {}, {path}
    for star, in_files in found.items():
        latest = current(row for _, row in in_files)
        own_cells: Row = {}
        for file, row in in_files:
            new_cells = {key: cell for key, cell in row.items() if key not in (*COLUMNS, *own_cells)}
            own_cells |= new_cells
            if new_cells or any(row is kept for kept in latest):
                needed.add(file)
        rows[star] = [row | own_cells for row in sorted(latest, key=lambda row: not row["mark"])]
    return SavedMarks(path, rows, files, [file for file in files if file not in needed])


def read_marks(path: Path, listed: Iterable[str]) -> Marks:
    """Each star's cells by column, as the catalog takes them and without their history."""
    marks = load_marks(path, listed).for_catalog
    return {star: {key: cell for key, cell in row.items() if key != HISTORY} for star, row in marks.items()}


def verdict_of(row: Mapping[str, Any]) -> str:
    """What a mark passes judgement on, as in `RRab blazhko`."""
    return f"{row['variable_type']} {row['modulation']}" if row["status"] == "ok" else row["status"]


def mark_columns(marks: Marks, row: Mapping[str, Any]) -> dict[str, Any]:
    """For a star's row of the catalog."""
    if not (mark := marks.get(row["star"])):
        return {}
    can_tell = mark["mark"] and mark["verdict"] and row["status"] != "pending"
    return {
        "mark": mark["mark"] or None,
        "mark_note": mark["note"] or None,
        "mark_outdated": _is_outdated(mark, row) if can_tell else None,
    }


def _is_outdated(mark: Mapping[str, str], row: Mapping[str, Any]) -> bool:
    has_moved = abs(float(mark["period"] or "nan") / row["period"] - 1) > SAME_PERIOD
    return has_moved or mark["verdict"].casefold() != verdict_of(row).casefold()


def _is_table(path: Path) -> bool:
    return path.suffix.casefold() in _TABLE_SUFFIXES
