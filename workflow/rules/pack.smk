rule pack:
    """Take several stars through all their steps in one process."""
    input:
        pack_inputs,
    output:
        # Not touch(): Snakemake would do that itself, for a failed job that Slurm has forgotten.
        temp(marker_path("{pack}")),
    log:
        "logs/pack/{pack}.log",
    conda:
        "../../envs/blazhko.yaml"
    threads: 1
    resources:
        mem_mb=grows(3000, 10),
        runtime=pack_minutes,
    shell:
        '"$BLAZHKO_PYTHON" "$BLAZHKO_SCRIPTS/pack.py" {wildcards.pack} {threads} > {log:q} 2>&1'
        " && touch {output:q}"
