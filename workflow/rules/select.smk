# Choose the harmonics, the knots and τ.
use rule segment as select with:
    input:
        inputs_of("select"),
    output:
        outputs_of("select"),
    log:
        "logs/select/{star}.log",
    resources:
        mem_mb=grows(1500, 100),
        runtime=grows(15, 1),
