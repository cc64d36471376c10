# Fit a parametric model beside the splines, for the stars that ask for it.
use rule segment as compare with:
    input:
        inputs_of("compare"),
    output:
        outputs_of("compare"),
    log:
        "logs/compare/{star}.log",
    resources:
        mem_mb=grows(1000, 60),
        runtime=grows(10, 0.5),
