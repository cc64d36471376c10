rule catalog:
    """A row for every listed star, and the share that is modulated, without plots."""
    input:
        catalog_inputs,
    output:
        parquet=CATALOG,
        csv=report(CATALOG_CSV, caption="../report/catalog.rst", category="Survey"),
        fits=CATALOG_FITS,
        incidence=INCIDENCE,
    log:
        "logs/catalog.log",
    localrule: True
    conda:
        "../../envs/blazhko.yaml"
    shell:
        '"$BLAZHKO_PYTHON" "$BLAZHKO_SCRIPTS/catalog.py" {output.parquet:q} > {log:q} 2>&1'


rule partial_catalog:
    """results/partial/catalog.parquet and its twins, of what is done. With no declared output, it always runs."""
    log:
        "logs/partial_catalog.log",
    localrule: True
    conda:
        "../../envs/blazhko.yaml"
    shell:
        '"$BLAZHKO_PYTHON" "$BLAZHKO_SCRIPTS/catalog.py" results/partial/catalog.parquet --partial 2> {log:q}'
