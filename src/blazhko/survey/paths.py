"""Where a survey keeps its files, relative to its folder."""

CATALOG = "results/catalog.parquet"
CATALOG_CSV = "results/catalog.csv"
CATALOG_FITS = "results/catalog.fits"
INCIDENCE = "results/incidence.csv"
REPORT = "results/report.html"
STARS = "results/stars"
# Nothing here decides what is up to date, so it may be deleted between runs.
SCRATCH = ".snakemake/blazhko"
PACKS = f"{SCRATCH}/packs"


def result_path(folder: str, name: str) -> str:
    """A star's table of that name, or its sheet."""
    return f"{STARS}/{folder}/{name}.{'png' if name == 'sheet' else 'parquet'}"


def star_log(folder: str) -> str:
    """The log of a star in a pack."""
    return f"logs/stars/{folder}.log"
