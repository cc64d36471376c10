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
