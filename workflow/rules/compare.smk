# Fit a parametric model beside the splines, for the stars that ask for it.
use rule segment as compare with:
    input:
        due("compare"),
        light_curves,
        rules.prewhiten.output,
        rules.summarize.output,
    output:
        handed_on("compare"),
    log:
        "logs/compare/{batch}.log",
    resources:
        mem_mb=memory(1000, 60),
        runtime=minutes,
