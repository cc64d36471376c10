rule sheet:
    """One page of plots for a star."""
    input:
        [table_path("{star}", name) for name in SHEET_TABLES],
    output:
        report(
            sheet_path("{star}"), caption="../report/sheet.rst", category="Stars", labels={"star": "{star}"}
        ),
    log:
        "logs/sheet/{star}.log",
    conda:
        "../../envs/blazhko.yaml"
    threads: 1
    resources:
        mem_mb=grows(700, 10),
        runtime=grows(10),
    params:
        code=code_hash("stages.sheet"),
    shell:
        '"$BLAZHKO_PYTHON" "$BLAZHKO_SCRIPTS/sheet.py" {output:q} > {log:q} 2>&1'


rule html_report:
    """The catalog as a page that links to the sheets."""
    input:
        lambda wildcards: star_results(with_sheets=True),
        catalog=rules.catalog.output.parquet,
    output:
        "results/report.html",
    log:
        "logs/html_report.log",
    localrule: True
    conda:
        "../../envs/blazhko.yaml"
    params:
        code=code_hash("report.page"),
    shell:
        '"$BLAZHKO_PYTHON" "$BLAZHKO_SCRIPTS/report.py" {input.catalog:q} {output:q} > {log:q} 2>&1'
