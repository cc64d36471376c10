# Derive each band's mean curve and metallicity, the side peaks, and the course through the Blazhko cycle.
use rule segment as shape with:
    input:
        due("shape"),
        light_curves,
        rules.prewhiten.output,
        rules.verdict.output,
    output:
        handed_on("shape"),
    log:
        "logs/shape/{batch}.log",
    resources:
        mem_mb=memory(2000, 100),
        runtime=minutes,
