# Fit the whole light curve with its steps, and reject outliers.
use rule segment as fit with:
    input:
        inputs_of("fit"),
    output:
        outputs_of("fit"),
    log:
        "logs/fit/{star}.log",
    resources:
        mem_mb=grows(1200, 80),
        runtime=grows(10, 0.3),
