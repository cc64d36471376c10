"""The report's JavaScript."""

from pathlib import Path

# In the order in which they run.
_NAMES = (
    "elements.js",
    "storage.js",
    "catalog.js",
    "filter.js",
    "marks.js",
    "earlier_marks.js",
    "undo.js",
    "marking.js",
    "filter_field.js",
    "table.js",
    "plots.js",
    "star_pane.js",
    "page.js",
)


def page_scripts() -> list[str]:
    return [Path(__file__).with_name(name).read_text("utf-8") for name in _NAMES]
