include: "workflow/stages.smk"


# The catalog, the stars' sheets, and the HTML report.
rule all:
    default_target: True
    input:
        CATALOG,
        REPORT,
    localrule: True
