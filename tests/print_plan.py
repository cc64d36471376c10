"""Print the steps that a run in the current folder would take, star by star."""

from blazhko.storage.stamps import has_stamp
from blazhko.survey.inputs.config import load_config
from blazhko.survey.paths import CATALOG, REPORT
from blazhko.survey.stars import Survey
from blazhko.survey.steps import STEPS

if __name__ == "__main__":
    survey = Survey(load_config({"blazhko_config": "config/config.yaml"}))
    due = [f"{step} {folder}" for folder, task in survey.tasks.items() for step in STEPS if task.is_due(step)]
    due += ["catalog"] * (not has_stamp(CATALOG, survey.catalog_fingerprint()))
    print(*due, *["html_report"] * (not has_stamp(REPORT, survey.report_fingerprint())), sep="\n")
