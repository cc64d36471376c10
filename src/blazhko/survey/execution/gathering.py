"""Write the results that gather all the stars: the catalog and the report."""

import sys
from collections.abc import Mapping
from pathlib import Path

from blazhko.errors import InputError
from blazhko.report.incidence import write_incidence
from blazhko.stages.catalog import gather, pending
from blazhko.storage.atomic import atomic
from blazhko.storage.stamps import Stamp
from blazhko.storage.tables import Table, read_table
from blazhko.storage.twins import write_catalog, write_twins
from blazhko.survey.execution.handover import Received
from blazhko.survey.execution.star_steps import StarSteps
from blazhko.survey.freshness.task import Task
from blazhko.survey.paths import CATALOG, INCIDENCE, result_path
from blazhko.survey.stars import Survey
from blazhko.survey.steps import SUMMARY_STEP


def gather_catalog(survey: Survey, output: Path, reasons: Mapping[str, str]) -> None:
    """The stars whose folders are in `reasons` are `pending`. A catalog with one is never up to date."""
    summaries = (
        pending(task.star, reasons[folder]) if folder in reasons else _summary(task)
        for folder, task in survey.tasks.items()
    )
    catalog = gather(summaries, [task.star for task in survey.tasks.values()], survey.marks)
    # The stamp vouches for the other files, so they come first.
    write_twins(catalog, output)
    write_incidence(catalog, output.with_name(Path(INCIDENCE).name))
    is_final = output == Path(CATALOG) and not reasons
    write_catalog(catalog, output, Stamp(survey.catalog_fingerprint()) if is_final else None)


def _summary(task: Task) -> Table:
    """A file can be damaged behind a whole stamp. Its star is then analysed again."""
    path = Path(result_path(task.folder, "summary"))
    try:
        return read_table(path)
    except InputError as error:
        print(f"{error}; analysing {task.star.name} again.", file=sys.stderr)
    StarSteps(task, Received()).run(SUMMARY_STEP)
    return read_table(path)


def gather_report(survey: Survey, output: Path, is_final: bool) -> None:
    # Bokeh takes a second to import, which the catalog need not pay.
    from blazhko.report.page import render_report

    catalog = read_table(Path(CATALOG))
    page = render_report(catalog, set(survey.with_sheets()), survey.saved_marks)
    stamp = f"<!-- {Stamp(survey.report_fingerprint())} -->\n" if is_final else ""
    with atomic(output) as partial:
        partial.write_text(f"{page}\n{stamp}", "utf-8")
