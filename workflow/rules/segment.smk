# Read and clean the light curves, and place them on even grids. The later steps' rules derive from this one.
rule segment:
    input:
        due("segment"),
        downloads_of,
    output:
        handed_on("segment"),
    log:
        "logs/segment/{batch}.log",
    conda:
        "../../envs/blazhko.yaml"
    threads: 1
    resources:
        mem_mb=memory(1500, 20),
        runtime=minutes,
    shell:
        'sh "$BLAZHKO_RUN/launch" stage.py {threads} {output:q} {input:q} > {log:q} 2>&1'
