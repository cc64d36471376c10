"""Where a survey keeps its files, relative to its folder."""

CATALOG = "results/catalog.parquet"
CATALOG_CSV = "results/catalog.csv"
CATALOG_FITS = "results/catalog.fits"
INCIDENCE = "results/incidence.csv"
REPORT = "results/report.html"
STARS = "results/stars"
TABLE_INDEXES = "results/table_indexes"
# All that is here follows from the results and their sources, so it may be deleted between runs.
SCRATCH = ".snakemake/blazhko"


def file_name(name: str) -> str:
    """Of a star's table, or of its sheet."""
    return f"{name}.{'png' if name == 'sheet' else 'parquet'}"


def result_path(folder: str, name: str) -> str:
    return f"{STARS}/{folder}/{file_name(name)}"


def job_output(rule: str, batch: str = "") -> str:
    """What a job hands on to the jobs after it. It tells Snakemake that the job is done."""
    return f"{SCRATCH}/{rule}/{batch or rule}.done"


def job_input(rule: str, batch: str = "") -> str:
    """The list of what is due in a job."""
    return f"{SCRATCH}/{rule}/{batch or rule}.due"
