# One page of plots for a star.
use rule segment as sheet with:
    input:
        inputs_of("sheet"),
    output:
        report(
            *outputs_of("sheet"), caption="../report/sheet.rst", category="Stars", labels={"star": "{star}"}
        ),
    log:
        "logs/sheet/{star}.log",
    resources:
        mem_mb=grows(700, 10),
        runtime=grows(10),


rule html_report:
    """The catalog and the sheets as a page on which to vet the stars."""
    input:
        report_inputs,
    output:
        REPORT,
    log:
        "logs/html_report.log",
    localrule: True
    conda:
        "../../envs/blazhko.yaml"
    shell:
        '"$BLAZHKO_PYTHON" "$BLAZHKO_SCRIPTS/report.py" {output:q} > {log:q} 2>&1'
