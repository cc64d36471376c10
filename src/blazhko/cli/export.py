"""`blazhko export`: the catalog, or one star's table, as a journal takes it."""

import argparse
from pathlib import Path

from blazhko.errors import InputError, SettingsError
from blazhko.storage.atomic import atomic
from blazhko.storage.schemas import COLUMNS
from blazhko.survey.paths import CATALOG


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "path",
        type=Path,
        nargs="?",
        default=Path(),
        metavar="PATH",
        help="a survey's folder, a star's folder or a Parquet table; by default the survey in this folder",
    )
    parser.add_argument("--format", required=True, choices=["latex", "mrt"], help="mrt is machine-readable")
    parser.add_argument(
        "--table", choices=list(COLUMNS), metavar="NAME", help="a star's table, such as side_peaks or bands"
    )
    parser.add_argument(
        "--columns",
        metavar="A,B",
        help="the columns, each with its error; by default a page's worth for latex, and all for mrt",
    )
    parser.add_argument("--where", metavar="CONDITION", help='the rows to keep, as in "snr >= 4"')
    parser.add_argument("--standalone", action="store_true", help="for latex: a whole document, to compile")
    parser.add_argument("--out", type=Path, metavar="FILE", help="by default the table is printed")
    parser.set_defaults(command=export)


def export(options: argparse.Namespace) -> int:
    from blazhko.storage.journal.excerpt import Excerpt, page_columns
    from blazhko.storage.journal.latex import as_latex
    from blazhko.storage.journal.mrt import as_mrt
    from blazhko.storage.tables import read_table

    if options.standalone and options.format != "latex":
        raise SettingsError("--standalone goes with --format latex")
    if options.out and options.out.suffix == ".parquet":
        raise SettingsError(f"--out {options.out} would hold text; name it .tex or .mrt")
    if options.out and options.out.is_dir():
        raise SettingsError(f"--out {options.out} is a folder; name a file")
    path = _table_path(options.path, options.table)
    table, summary = read_table(path), path.with_name("summary.parquet")
    if table.meta.get("status", "ok") != "ok":
        raise InputError(f"{path}: the star has no results: {table.meta['reason']}")
    star = read_table(summary) if table.name != "catalog" and summary.exists() else None
    columns = [name.strip() for name in options.columns.split(",")] if options.columns else []
    is_latex = options.format == "latex"
    try:
        excerpt = Excerpt.of(table, columns or (page_columns(table) if is_latex else []), options.where, star)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    text = as_latex(excerpt, options.standalone) if is_latex else as_mrt(excerpt)
    if not options.out:
        print(text, end="")
        return 0
    with atomic(options.out) as partial:
        partial.write_text(text, "ascii")
    return 0


def _table_path(path: Path, name: str | None) -> Path:
    if not path.is_dir():
        if name and path.exists():
            raise SettingsError(f"--table goes with a star's folder, and {path} is a file")
        return path
    is_star = (path / "model.parquet").exists() or (path / "summary.parquet").exists()
    if is_star:
        if not (table := path / f"{name or 'summary'}.parquet").exists():
            raise InputError(
                f"{path} has no {table.name}; if an older release wrote it, analyse the star again"
            )
        return table
    if name not in (None, "catalog"):
        raise SettingsError(f"{name} is a table of one star; give its folder, such as results/stars/NAME")
    for catalog in (path / CATALOG, path / Path(CATALOG).name):
        if catalog.exists():
            return catalog
    raise InputError(f"{path.absolute()} has neither {CATALOG} nor a star's tables", "missing_file")
