# Test for a modulation, and put what is found into the model.
use rule segment as modulation with:
    input:
        inputs_of("modulation"),
    output:
        outputs_of("modulation"),
    log:
        "logs/modulation/{star}.log",
    resources:
        mem_mb=grows(1500, 40),
        runtime=grows(15, 0.2),
