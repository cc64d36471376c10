# Fit the whole light curve with its steps, and reject outliers.
use rule segment as fit with:
    input:
        due("fit"),
        light_curves,
        rules.select.output,
    output:
        handed_on("fit"),
    log:
        "logs/fit/{batch}.log",
    resources:
        mem_mb=memory(2000, 100),
        runtime=minutes,
