# Gather the star's catalog row.
use rule segment as summarize with:
    input:
        inputs_of("summarize"),
    output:
        outputs_of("summarize"),
    log:
        "logs/summarize/{star}.log",
    resources:
        mem_mb=grows(700, 20),
        runtime=grows(10, 0.1),
