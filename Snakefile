from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/download.smk"
include: "workflow/rules/analysis.smk"
include: "workflow/rules/pack.smk"
include: "workflow/rules/catalog.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/paper.smk"


rule all:
    """The catalog, a sheet for each star, and the HTML report."""
    input:
        lambda wildcards: star_results(with_sheets=True) + survey.lost_tables(),
        rules.catalog.output,
        rules.html_report.output,
    default_target: True
    localrule: True


onsuccess:
    say_outcome(succeeded=True)


onerror:
    say_outcome(succeeded=False)
