# With this file, plain `snakemake` runs the survey too. Rules of your own can join it.
import blazhko


include: blazhko.SNAKEFILE


rule survey:
    default_target: True
    input:
        rules.all.input,
    localrule: True
