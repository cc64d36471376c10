# Test for a modulation, and put what is found into the model.
use rule segment as modulation with:
    input:
        due("modulation"),
        light_curves,
        rules.pilot.output,
    output:
        handed_on("modulation"),
    log:
        "logs/modulation/{batch}.log",
    resources:
        mem_mb=memory(1500, 40),
        runtime=minutes,
