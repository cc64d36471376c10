# Give the type and the verdict, and name the frequencies.
use rule segment as verdict with:
    input:
        due("verdict"),
        light_curves,
        rules.modulation.output,
        rules.select.output,
        rules.prewhiten.output,
    output:
        handed_on("verdict"),
    log:
        "logs/verdict/{batch}.log",
    resources:
        mem_mb=memory(700, 20),
        runtime=minutes,
