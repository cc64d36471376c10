"""The catalog in its three formats."""

from pathlib import Path

from blazhko.storage.astropy_export import parquet_hints, write_fits
from blazhko.storage.csv_export import write_csv
from blazhko.storage.stamps import Stamp
from blazhko.storage.tables import Table, write_table


def write_twins(catalog: Table, parquet: Path) -> None:
    """The CSV and the FITS file beside `parquet`."""
    write_csv(catalog.rows(), list(catalog.columns), parquet.with_suffix(".csv"))
    write_fits(catalog, parquet.with_suffix(".fits"))


def write_catalog(catalog: Table, parquet: Path, stamp: Stamp | None = None) -> None:
    write_table(catalog, parquet, stamp, parquet_hints(catalog))
