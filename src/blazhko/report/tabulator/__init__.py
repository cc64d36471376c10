"""Tabulator 6.7.1, which draws the report's table, under the MIT licence in LICENSE.

The files are those of the npm package tabulator-tables, less their last lines, which name source maps.
"""

from pathlib import Path

_FOLDER = Path(__file__).parent


def tabulator_script() -> str:
    """With the licence, since a report is passed on."""
    licence, script = ((_FOLDER / name).read_text("utf-8") for name in ("LICENSE", "tabulator.min.js"))
    return f"/*\n{licence}*/\n{script}"


def tabulator_style() -> str:
    return (_FOLDER / "tabulator.min.css").read_text("utf-8")
