rule pack:
    """Analyse several stars in one submission."""
    input:
        lambda wildcards: survey.manifests(PACKS[wildcards.pack]),
    output:
        touch(marker_path("{pack}")),
    log:
        "logs/pack/{pack}.log",
    conda:
        "../../envs/blazhko.yaml"
    threads: 1
    resources:
        mem_mb=grows(3000),
        runtime=grows(10 + 2 * survey.options.pack),
    params:
        stars=lambda wildcards: PACKS[wildcards.pack],
    shell:
        '"$BLAZHKO_PYTHON" "$BLAZHKO_SCRIPTS/pack.py" {threads} {params.stars:q} > {log:q} 2>&1'
