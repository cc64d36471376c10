from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/download.smk"
include: "workflow/rules/segment.smk"
include: "workflow/rules/pilot.smk"
include: "workflow/rules/modulation.smk"
include: "workflow/rules/select.smk"
include: "workflow/rules/fit.smk"
include: "workflow/rules/prewhiten.smk"
include: "workflow/rules/spectrum.smk"
include: "workflow/rules/verdict.smk"
include: "workflow/rules/shape.smk"
include: "workflow/rules/maxima.smk"
include: "workflow/rules/summarize.smk"
include: "workflow/rules/compare.smk"
include: "workflow/rules/pack.smk"
include: "workflow/rules/catalog.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/paper.smk"


# The catalog, the stars' sheets, and the HTML report.
rule all:
    default_target: True
    input:
        rules.catalog.output,
        rules.html_report.output,
    localrule: True


onstart:
    watch_queue(workflow)
    terminal.start()


onsuccess:
    terminal.finish(succeeded=True)


onerror:
    terminal.finish(succeeded=False)
