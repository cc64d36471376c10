from blazhko.survey.steps import SHEET, WRITER


rule star_table:
    """A star's own file, as a target or as another rule's input. Its batch's job writes it."""
    input:
        lambda wildcards: checked(plan().output_with, wildcards.star, wildcards.table),
    output:
        result_path("{star}", "{table}"),
    wildcard_constraints:
        table="|".join(name for name in WRITER if name != SHEET),
    localrule: True


rule star_sheet:
    input:
        lambda wildcards: checked(plan().output_with, wildcards.star, SHEET),
    output:
        report(
            result_path("{star}", SHEET),
            caption="../report/sheet.rst",
            category="Stars",
            labels={"star": "{star}"},
        ),
    localrule: True


rule sheets:
    """The sheets that are drawn, for Snakemake's --report."""
    input:
        lambda wildcards: [result_path(star, SHEET) for star in plan().survey.with_sheets()],
    localrule: True
