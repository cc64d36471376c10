# Give the type and the verdict, and name the frequencies.
use rule segment as verdict with:
    input:
        inputs_of("verdict"),
    output:
        outputs_of("verdict"),
    log:
        "logs/verdict/{star}.log",
    resources:
        mem_mb=grows(700, 20),
        runtime=grows(10, 0.1),
