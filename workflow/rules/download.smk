limit_resource(workflow, "downloads", options.max_downloads)


rule download:
    """Fetch one star. The output's name is the whole request, so no change of code or settings repeats it."""
    output:
        "resources/{target}/{request}.json",
    log:
        "logs/download/{target}/{request}.log",
    wildcard_constraints:
        target=r"(KIC|EPIC|TIC)_\d+",
    # The job has its own retries, and compute nodes often have no network.
    retries: 0
    localrule: True
    conda:
        "../../envs/blazhko.yaml"
    resources:
        downloads=1,
    shell:
        'sh "$BLAZHKO_RUN/launch" download.py {output:q} > {log:q} 2>&1'


rule downloads:
    """All downloads and nothing else."""
    input:
        lambda wildcards: survey.manifests(),
    localrule: True
