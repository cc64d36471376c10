# Gather each star's catalog row. With `tables: notable`, write the notable ones' tables too.
use rule segment as summarize with:
    input:
        due("summarize"),
        light_curves,
        rules.pilot.output,
        rules.modulation.output,
        rules.select.output,
        rules.fit.output,
        rules.prewhiten.output,
        rules.spectrum.output,
        rules.verdict.output,
        rules.shape.output,
        rules.maxima.output,
    output:
        handed_on("summarize"),
    log:
        "logs/summarize/{batch}.log",
    resources:
        mem_mb=memory(700, 20),
        runtime=minutes,
