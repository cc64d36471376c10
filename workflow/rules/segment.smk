# Read and clean the light curve, and place it on even grids. The later steps' rules derive from this one.
rule segment:
    input:
        inputs_of("segment"),
    output:
        outputs_of("segment"),
    log:
        "logs/segment/{star}.log",
    conda:
        "../../envs/blazhko.yaml"
    threads: 1
    resources:
        mem_mb=grows(1500),
        runtime=grows(10),
    params:
        step=step_of,
        task=task_of,
    shell:
        '"$BLAZHKO_PYTHON" "$BLAZHKO_SCRIPTS/stage.py" {params.step} {params.task:q} > {log:q} 2>&1'
