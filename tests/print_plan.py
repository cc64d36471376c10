"""Print the steps that a run in the current folder would take, for stars that go in packs."""

from pathlib import Path

from blazhko.survey.inputs.config import load_config
from blazhko.survey.packs import Pack
from blazhko.survey.plan import Plan
from blazhko.survey.stars import Survey
from blazhko.survey.wishes import Wishes

if __name__ == "__main__":
    everything = Wishes(True, frozenset(), frozenset(), picks_jobs=False, only_inspects=False, cores=1)
    plan = Plan(Survey(load_config([], {})), everything)
    for marker in plan.needs.for_catalog + plan.needs.for_report:
        for folder, steps in Pack.load(Path(marker).stem).due.items():
            print(*(f"{step} {folder}" for step in steps), sep="\n")
    print(*["catalog"] * plan.catalog_is_due, *["html_report"] * plan.report_is_due, sep="\n")
