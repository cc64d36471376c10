# Measure the times of maximum light.
use rule segment as maxima with:
    input:
        inputs_of("maxima"),
    output:
        outputs_of("maxima"),
    log:
        "logs/maxima/{star}.log",
    resources:
        mem_mb=grows(700, 20),
        runtime=grows(10, 0.1),
