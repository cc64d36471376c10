# Estimate the residual spectrum of each segment, and test for whiteness.
use rule segment as spectrum with:
    input:
        inputs_of("spectrum"),
    output:
        outputs_of("spectrum"),
    log:
        "logs/spectrum/{star}.log",
    resources:
        mem_mb=grows(1200, 40),
        runtime=grows(10, 0.2),
