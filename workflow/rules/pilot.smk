# Find f0, and fit a quick first model that shows the instrument's faults.
use rule segment as pilot with:
    input:
        due("pilot"),
        light_curves,
    output:
        handed_on("pilot"),
    log:
        "logs/pilot/{batch}.log",
    resources:
        mem_mb=memory(1500, 40),
        runtime=minutes,
