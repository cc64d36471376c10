# Read and clean the light curve, and place it on even grids.
rule segment:
    input:
        inputs_of("segment"),
    output:
        outputs_of("segment"),
    log:
        "logs/segment/{star}.log",
    conda:
        "../../envs/blazhko.yaml"
    threads: 1
    resources:
        mem_mb=grows(1500),
        runtime=grows(10),
    params:
        spec=spec_of("segment"),
    shell:
        '"$BLAZHKO_PYTHON" "$BLAZHKO_SCRIPTS/stage.py" {rule} {output[0]:q} {params.spec:q} > {log:q} 2>&1'


# Find f0, and choose the harmonics, the knots and τ.
use rule segment as select with:
    input:
        inputs_of("select"),
    output:
        outputs_of("select"),
    log:
        "logs/select/{star}.log",
    resources:
        mem_mb=grows(1500, 100),
        runtime=grows(15, 1),
    params:
        spec=spec_of("select"),


# Fit the whole light curve with its steps, and reject outliers.
use rule segment as fit with:
    input:
        inputs_of("fit"),
    output:
        outputs_of("fit"),
    log:
        "logs/fit/{star}.log",
    resources:
        mem_mb=grows(1200, 80),
        runtime=grows(10, 0.3),
    params:
        spec=spec_of("fit"),


# Add the significant residual peaks, and write the final model.
use rule segment as prewhiten with:
    input:
        inputs_of("prewhiten"),
    output:
        outputs_of("prewhiten"),
    log:
        "logs/prewhiten/{star}.log",
    resources:
        mem_mb=grows(2000, 100),
        runtime=grows(15, 1),
    params:
        spec=spec_of("prewhiten"),


# Estimate the residual spectrum of each segment, and test for whiteness.
use rule segment as spectrum with:
    input:
        inputs_of("spectrum"),
    output:
        outputs_of("spectrum"),
    log:
        "logs/spectrum/{star}.log",
    resources:
        mem_mb=grows(1200, 40),
        runtime=grows(10, 0.2),
    params:
        spec=spec_of("spectrum"),


# Measure the modulation, name the frequencies, and write the star's row.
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
    params:
        spec=spec_of("summarize"),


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
    params:
        spec=spec_of("compare"),
