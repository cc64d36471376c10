"""Write the tables of settings and columns in the docs, and the config schema, from their declarations.

With --check, only report the files that are out of date.
"""

import json
import re
import sys
from pathlib import Path

import yaml

from blazhko.settings import survey_schema
from blazhko.storage.schemas import CATALOG_ONLY, COLUMNS, GROUPS, Column


def settings_table() -> str:
    rows = ["| key | default | meaning |", "|---|---|---|"]
    for name, entry in survey_schema()["properties"].items():
        keys = {f"{name}.{key}": item for key, item in entry.get("properties", {}).items()} or {name: entry}
        for key, item in keys.items():
            choices = ", ".join(f"`{choice}`" for choice in item.get("enum", []) if choice)
            meaning = item["description"] + (f" One of {choices}." if choices else "")
            rows.append(f"| `{key}` | `{json.dumps(item['default']).strip(chr(34))}` | {meaning} |")
    return "\n".join(rows)


def column_table(columns: dict[str, Column]) -> str:
    rows = [
        f"| `{key}`{' ±' * (f'{key}_err' in columns)} | {column.unit} | {column.description} |"
        for key, column in columns.items()
        if key.removesuffix("_err") not in columns or not key.endswith("_err")
    ]
    return "\n".join(["| column | unit | meaning |", "|---|---|---|", *rows])


def column_tables() -> str:
    parts = ["## summary", *(f"### {title}\n\n{column_table(group)}" for title, group in GROUPS.items())]
    # The catalog is described by what it adds to the summary.
    tables = {"catalog": CATALOG_ONLY} | {
        name: columns for name, columns in COLUMNS.items() if name not in ("summary", "catalog")
    }
    for name, columns in tables.items():
        twins = [other for other in tables if tables[other] is columns]
        if name == twins[0]:
            parts.append(f"## {' and '.join(twins)}\n\n{column_table(columns)}")
    return "\n\n".join(parts)


def with_generated(path: Path, text: str) -> str:
    return re.sub(
        r"(?s)(<!-- make reference writes the rest -->\n).*",
        lambda match: f"{match[1]}\n{text}\n",
        path.read_text("utf-8"),
    )


schema = {
    "$schema": "https://json-schema.org/draft/2020-12/schema",
    **json.loads(json.dumps(survey_schema())),
}
config, columns = Path("config/README.md"), Path("docs/columns.md")
wanted = {
    config: with_generated(config, settings_table()),
    columns: with_generated(columns, column_tables()),
    Path("workflow/schemas/config.schema.yaml"): "# Written by `make reference`.\n"
    + yaml.safe_dump(schema, sort_keys=False, allow_unicode=True, width=110),
}
stale = [path for path, text in wanted.items() if not path.exists() or path.read_text("utf-8") != text]
if stale and "--check" in sys.argv:
    sys.exit(f"Out of date; run `make reference`: {', '.join(map(str, stale))}")
for path in stale:
    path.write_text(wanted[path], "utf-8")
