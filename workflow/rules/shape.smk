# Derive each band's mean curve and metallicity, the side peaks, and the course through the Blazhko cycle.
use rule segment as shape with:
    input:
        inputs_of("shape"),
    output:
        outputs_of("shape"),
    log:
        "logs/shape/{star}.log",
    resources:
        mem_mb=grows(2000, 100),
        runtime=grows(15, 1),
