import json

from blazhko.paper.config import load_paper_config
from blazhko.stages.graph import STAGES
from blazhko.survey.freshness.checksums import short_hash
from blazhko.survey.freshness.code_hash import code_hash

PAPER = checked(load_paper_config, WORKFLOW / "config" / "paper.yaml", options.paper)

# The computation that each figure draws.
FIGURES = {1: "aic_curve", 2: "monte_carlo", 3: "blazhko_star", 4: "ar2_spectrum", 5: "v783", 6: "v783"}
PAPER_PARTS = list(dict.fromkeys(FIGURES.values()))
# `analyze` finds its stages by name, which the hash cannot follow.
V783_CODE = ["paper.v783", *(f"stages.{name}" for name in STAGES)]


rule paper_data:
    """The segment of V783 Cyg, from BLAZHKO_PAPER_DATA or from its pinned address."""
    output:
        "resources/paper/V783.txt",
    log:
        "logs/paper/data.log",
    retries: 0
    localrule: True
    conda:
        "../../envs/blazhko.yaml"
    params:
        url=PAPER["data"]["url"],
        sha256=PAPER["data"]["sha256"],
    shell:
        'sh "$BLAZHKO_RUN/launch" paper/data.py {params:q} {output:q} > {log:q} 2>&1'


rule paper_compute:
    input:
        lambda wildcards: rules.paper_data.output if wildcards.part == "v783" else [],
    output:
        "results/paper/computed/{part}.npz",
        "results/paper/computed/{part}.csv",
    log:
        "logs/paper/{part}.log",
    conda:
        "../../envs/blazhko.yaml"
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: 1000 * attempt,
        runtime=lambda wildcards, attempt: 15 * attempt,
    params:
        settings=lambda wildcards: json.dumps(PAPER[wildcards.part]),
        code=lambda wildcards: code_hash(*(V783_CODE if wildcards.part == "v783" else ["paper.simulations"])),
    shell:
        'sh "$BLAZHKO_RUN/launch" paper/compute.py {params.settings:q} {output:q} {input:q}' " > {log:q} 2>&1"


rule paper_figure:
    input:
        lambda wildcards: f"results/paper/computed/{FIGURES[int(wildcards.number)]}.npz",
    output:
        "results/paper/figure_{number}.pdf",
        "results/paper/figure_{number}.png",
    log:
        "logs/paper/figure_{number}.log",
    localrule: True
    conda:
        "../../envs/blazhko.yaml"
    params:
        code=code_hash("plots.paper"),
        drawing=lambda wildcards: short_hash(
            (WORKFLOW / f"scripts/paper/figure_{wildcards.number}.py").read_text()
        ),
    shell:
        'sh "$BLAZHKO_RUN/launch" paper/figure_{wildcards.number}.py {input:q} {output:q}' " > {log:q} 2>&1"


rule paper_numbers:
    input:
        expand("results/paper/computed/{part}.csv", part=PAPER_PARTS),
    output:
        "results/paper/numbers.csv",
    log:
        "logs/paper/numbers.log",
    localrule: True
    conda:
        "../../envs/blazhko.yaml"
    shell:
        'sh "$BLAZHKO_RUN/launch" paper/gather_numbers.py {output:q} {input:q} > {log:q} 2>&1'


rule paper:
    """The six figures and the numbers of Motta, Soto & Catelan (2022)."""
    input:
        expand(rules.paper_figure.output, number=FIGURES),
        rules.paper_numbers.output,
    localrule: True
