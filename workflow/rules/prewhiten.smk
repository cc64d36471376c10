# Add the significant residual peaks, and write the final model.
use rule segment as prewhiten with:
    input:
        due("prewhiten"),
        light_curves,
        rules.pilot.output,
        rules.modulation.output,
        rules.fit.output,
    output:
        handed_on("prewhiten"),
    log:
        "logs/prewhiten/{batch}.log",
    resources:
        mem_mb=memory(2000, 100),
        runtime=minutes,
