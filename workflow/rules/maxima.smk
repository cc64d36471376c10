# Measure the times of maximum light.
use rule segment as maxima with:
    input:
        due("maxima"),
        light_curves,
        rules.modulation.output,
        rules.prewhiten.output,
        rules.verdict.output,
    output:
        handed_on("maxima"),
    log:
        "logs/maxima/{batch}.log",
    resources:
        mem_mb=memory(700, 20),
        runtime=minutes,
