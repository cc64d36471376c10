# All the rules but the default target, which Snakemake takes from no included file.
from snakemake.utils import min_version

min_version("9.27")


report: "report/workflow.rst"


include: "rules/common.smk"
include: "rules/download.smk"
include: "rules/segment.smk"
include: "rules/pilot.smk"
include: "rules/modulation.smk"
include: "rules/select.smk"
include: "rules/fit.smk"
include: "rules/prewhiten.smk"
include: "rules/spectrum.smk"
include: "rules/verdict.smk"
include: "rules/shape.smk"
include: "rules/maxima.smk"
include: "rules/summarize.smk"
include: "rules/compare.smk"
include: "rules/catalog.smk"
include: "rules/report.smk"
include: "rules/star_files.smk"
include: "rules/paper.smk"


onstart:
    watch_queue(workflow)
    terminal.start()


onsuccess:
    if is_touching(workflow):
        terminal.touch()
    else:
        terminal.finish(True, log)


onerror:
    terminal.finish(False, log)
