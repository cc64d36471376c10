# Estimate the residual spectrum of each segment, and test for whiteness.
use rule segment as spectrum with:
    input:
        due("spectrum"),
        light_curves,
        rules.prewhiten.output,
    output:
        handed_on("spectrum"),
    log:
        "logs/spectrum/{batch}.log",
    resources:
        mem_mb=memory(1200, 40),
        runtime=minutes,
