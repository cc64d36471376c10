# Choose the harmonics, the knots and τ.
use rule segment as select with:
    input:
        due("select"),
        light_curves,
        rules.pilot.output,
        rules.modulation.output,
    output:
        handed_on("select"),
    log:
        "logs/select/{batch}.log",
    resources:
        mem_mb=memory(1500, 100),
        runtime=minutes,
