"""Several stars in one table, written in each format by the library that users would take."""

import csv
import json

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from astropy.table import MaskedColumn, Table


def random_stars(names, seed, n_points=(12, 40)):
    """For each name its times, magnitudes and errors. A magnitude or a remark may be missing."""
    random, stars = np.random.default_rng(seed), {}
    for name in names:
        size = int(random.integers(*n_points))
        time = np.round(2459000 + np.sort(random.choice(10**7, size, replace=False)) / 1e5, 5)
        mag = np.round(random.uniform(14, 15, size), 3).astype(object)
        mag[random.random(size) < 0.1] = None
        stars[name] = {"hjd": time.tolist(), "mag": mag.tolist(), "magerr": [0.01] * size}
    return stars


def long_rows(stars, seed=0):
    """Shuffled, with one row that has no name."""
    rows = [(name, *point) for name, own in stars.items() for point in zip(*own.values(), strict=True)]
    rows = [rows[i] for i in np.random.default_rng(seed).permutation(len(rows))]
    rows.insert(5, (None, 2459000.5, 14.5, 0.01))
    return dict(zip(["star", "hjd", "mag", "magerr"], map(list, zip(*rows, strict=True)), strict=True))


def nested_rows(stars):
    rows = [{"star": name, **own} for name, own in stars.items()]
    return [*rows, {**rows[0], "star": None}]


def astropy_table(stars):
    def column(cells):
        known = next(cell for cell in cells if cell is not None)
        return MaskedColumn([known if c is None else c for c in cells], mask=[c is None for c in cells])

    return Table({name: column(cells) for name, cells in long_rows(stars).items()})


def text(separator, order=(0, 1, 2, 3, 4), **options):
    def write(stars, path):
        columns = long_rows(stars)
        remarks = ["", 'a "dark" night', "comp #3", "two\nlines", "cloud, wind", '8"']
        columns["remark"] = [remarks[i % 6] for i in range(len(columns["star"]))]
        with path.open("w", newline="", encoding="utf-8") as file:
            rows = [list(columns), *zip(*columns.values(), strict=True)]
            csv.writer(file, delimiter=separator, **options).writerows(
                [row[i] for i in order] for row in rows
            )

    return write


def array_cells(header):
    def write(stars, path):
        with path.open("w", newline="", encoding="utf-8") as file:
            file.write(header)
            rows = [[row["star"], *map(json.dumps, list(row.values())[1:])] for row in nested_rows(stars)]
            csv.writer(file).writerows([["star", "hjd", "mag", "magerr"], *rows])

    return write


def struct_of_lists(stars):
    return pa.Table.from_pylist([{"star": row.pop("star"), "lc": row} for row in nested_rows(stars)])


def list_of_structs(stars):
    rows = [{"star": row.pop("star"), "lc": pa.table(row).to_pylist()} for row in nested_rows(stars)]
    return pa.Table.from_pylist(rows)


def lsdb_folder(stars, path):
    """A collection, whose margin and thumbnail repeat rows."""
    table = struct_of_lists(stars)
    files = {f"main/dataset/Norder=1/Dir=0/Npix={i}": table.slice(i, 2) for i in range(0, len(table), 2)}
    files |= {"main/dataset/data_thumbnail": table, "main_5arcs/dataset/Norder=1/Dir=0/Npix=0": table}
    for name, part in files.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        pq.write_table(part, path / f"{name}.parquet")
    (path / "collection.properties").write_text("#HATS Collection\nhats_primary_table_url=main\n")


def fits_arrays(stars, path):
    columns = {key: np.empty(len(stars), object) for key in ("hjd", "mag", "magerr")}
    for row, own in enumerate(stars.values()):
        for key, cells in columns.items():
            cells[row] = np.array(own[key], float)
    Table({"star": list(stars), **columns}).write(path, format="fits")


GAIA_HEADER = (
    "# %ECSV 1.0\n# ---\n# delimiter: ','\n# datatype:\n# - {name: star, datatype: string}\n"
    + "".join(
        f"# - {{name: {name}, datatype: string, subtype: 'float64[null]'}}\n"
        for name in ("hjd", "mag", "magerr")
    )
)
WRITERS = {
    "commas": text(","),
    "tabs": text("\t"),
    "semicolons, all quoted": text(";", quoting=csv.QUOTE_ALL),
    "commas, names last": text(",", (1, 2, 3, 4, 0)),
    "array cells": array_cells(""),
    "Gaia's ECSV": array_cells(GAIA_HEADER),
    "workbook": lambda stars, path: (
        pd.DataFrame(long_rows(stars), dtype=object)
        .assign(star=lambda frame: frame.star.map(str, na_action="ignore"))
        .to_excel(path, index=False, engine="openpyxl")
    ),
    "ECSV": lambda stars, path: astropy_table(stars).write(path, format="ascii.ecsv"),
    "VOTable": lambda stars, path: astropy_table(stars).write(path, format="votable"),
    "FITS": lambda stars, path: astropy_table(stars).write(path, format="fits"),
    "FITS arrays": fits_arrays,
    "byte-by-byte": lambda stars, path: astropy_table(stars).write(
        path, format="ascii.mrt", formats={"hjd": "13.5f"}
    ),
    "Parquet": lambda stars, path: pq.write_table(pa.table(long_rows(stars)), path, row_group_size=25),
    "lists": lambda stars, path: pq.write_table(
        pa.Table.from_pylist(nested_rows(stars)), path, row_group_size=2
    ),
    "struct of lists": lambda stars, path: pq.write_table(struct_of_lists(stars), path),
    "list of structs": lambda stars, path: pq.write_table(list_of_structs(stars), path),
    "LSDB": lsdb_folder,
    "folder for each star": lambda stars, path: pq.write_to_dataset(
        pa.table(long_rows(stars)), path, ["star"]
    ),
}
