rule catalog:
    """A row for every listed star, without plots."""
    input:
        lambda wildcards: star_results(with_sheets=False),
    output:
        parquet="results/catalog.parquet",
        csv=report("results/catalog.csv", caption="../report/catalog.rst", category="Survey"),
    log:
        "logs/catalog.log",
    localrule: True
    conda:
        "../../envs/blazhko.yaml"
    params:
        order=short_hash(list(survey.stars)),
        # An empty answer has been set aside since the last run, so the archive is to be asked again.
        asked=lambda wildcards: short_hash([last_empty(Path(path)) for path in survey.manifests()]),
        code=code_hash("stages.catalog"),
    shell:
        '"$BLAZHKO_PYTHON" "$BLAZHKO_SCRIPTS/catalog.py" {output.parquet:q} > {log:q} 2>&1'


rule partial_catalog:
    """results/partial/catalog.parquet and .csv, of what is done. With no declared output, it always runs."""
    log:
        "logs/partial_catalog.log",
    localrule: True
    conda:
        "../../envs/blazhko.yaml"
    shell:
        '"$BLAZHKO_PYTHON" "$BLAZHKO_SCRIPTS/catalog.py" results/partial/catalog.parquet --partial 2> {log:q}'
