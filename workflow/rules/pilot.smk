# Find f0, and fit a quick first model that shows the instrument's faults.
use rule segment as pilot with:
    input:
        inputs_of("pilot"),
    output:
        outputs_of("pilot"),
    log:
        "logs/pilot/{star}.log",
    resources:
        mem_mb=grows(1500, 40),
        runtime=grows(15, 0.5),
