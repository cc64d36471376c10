# Fit the whole light curve with its steps, and reject outliers.
use rule segment as fit with:
    input:
        inputs_of("fit"),
    output:
        outputs_of("fit"),
    log:
        "logs/fit/{star}.log",
    resources:
        mem_mb=grows(2000, 100),
        runtime=grows(15, 0.5),
