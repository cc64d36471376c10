# One page of plots for each star.
use rule segment as sheet with:
    input:
        due("sheet"),
        light_curves,
        rules.modulation.output,
        rules.select.output,
        rules.prewhiten.output,
        rules.spectrum.output,
        rules.verdict.output,
        rules.maxima.output,
        rules.summarize.output,
    output:
        handed_on("sheet"),
    log:
        "logs/sheet/{batch}.log",
    resources:
        mem_mb=memory(700, 10),
        runtime=minutes,


rule html_report:
    """The catalog and the sheets as a page on which to vet the stars."""
    input:
        due("html_report"),
        all_batches("sheet"),
        rules.catalog.output.done,
        ancient(CATALOG),
    output:
        page=update(REPORT),
        done=job_output("html_report"),
    log:
        "logs/html_report.log",
    localrule: True
    conda:
        "../../envs/blazhko.yaml"
    shell:
        'sh "$BLAZHKO_RUN/launch" report.py {output.page:q} > {log:q} 2>&1 && touch {output.done:q}'
