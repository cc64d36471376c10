from blazhko.survey.paths import CATALOG_CSV, CATALOG_FITS, INCIDENCE


rule catalog:
    """A row for every listed star, and the share that is modulated, without plots."""
    input:
        due("catalog"),
        all_batches("summarize"),
        all_batches("compare"),
    output:
        # With update(), a job that fails leaves the earlier catalog in place.
        parquet=update(CATALOG),
        csv=report(update(CATALOG_CSV), caption="../report/catalog.rst", category="Survey"),
        fits=update(CATALOG_FITS),
        incidence=update(INCIDENCE),
        done=job_output("catalog"),
    log:
        "logs/catalog.log",
    # It fails when a star has crashed, and a second try would find the same.
    retries: 0
    localrule: True
    conda:
        "../../envs/blazhko.yaml"
    shell:
        'sh "$BLAZHKO_RUN/launch" catalog.py {output.parquet:q} > {log:q} 2>&1 && touch {output.done:q}'


rule partial_catalog:
    """results/partial/catalog.parquet and its twins, of what is done. With no declared output, it always runs."""
    log:
        "logs/partial_catalog.log",
    localrule: True
    conda:
        "../../envs/blazhko.yaml"
    shell:
        'sh "$BLAZHKO_RUN/launch" catalog.py results/partial/catalog.parquet --partial 2> {log:q}'
