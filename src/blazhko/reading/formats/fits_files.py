"""FITS light curves. astropy reads the missions' own; lightkurve, slow to import, the community's."""

from dataclasses import replace
from pathlib import Path
from typing import IO, Any

import numpy as np
from astropy.io import fits

from blazhko.errors import InputError
from blazhko.instruments import TIME_ZEROS
from blazhko.reading.formats.damage import naming_damage
from blazhko.reading.formats.keywords import describe, with_keywords
from blazhko.reading.raw_table import Header, RawTable, from_arrays


def read_fits(path: Path, size: int) -> RawTable:
    """`size` is that of the unzipped file."""
    with naming_damage("FITS file"), fits.open(path, memmap=False) as hdus:
        check_complete(hdus, size)
        tables = [hdu for hdu in hdus if isinstance(hdu, fits.BinTableHDU | fits.TableHDU)]
        if not tables:
            raise InputError("the FITS file has no table; it is an image, or is cut short")
        header, names = {**tables[0].header, **hdus[0].header}, tables[0].columns.names
        if "RAW_CNTS" in names:
            raise InputError("this is a target pixel file; make a light curve from it first")
        official = {"SAP_FLUX", "PDCSAP_FLUX"} <= set(names) and "FLUX" not in names
        is_community = not official and not _has_time_pairs(tables[0])
        table = _through_lightkurve(path, hdus) if is_community else None
        table = table or _as_only_one(_plain(tables[0], header), tables, dict(hdus[0].header))
    return with_keywords(table, header)


def first_header(file: IO[bytes]) -> dict[str, Any]:
    with naming_damage("FITS file"):
        return dict(fits.Header.fromfile(file))


def check_complete(hdus: fits.HDUList, size: int) -> None:
    for number in range(len(hdus)):
        info = hdus.fileinfo(number)
        if (end := info["datLoc"] + info["datSpan"]) > size + 2879 or info["datLoc"] + hdus[
            number
        ].size > size:
            raise InputError(f"the FITS file is cut short: it has {size} of at least {end} bytes")
    if size > end and size % 2880:
        raise InputError(f"the FITS file is cut short within a header, at {size} bytes")


def _as_only_one(first: RawTable, tables: list[Any], primary: dict[str, Any]) -> RawTable:
    """Tables with the same columns may be a star each, unless the file as a whole names its star."""
    alike = [hdu.name or "unnamed" for hdu in tables if hdu.columns.names == tables[0].columns.names]
    if len(alike) == 1:
        return first
    found = f"{len(alike)} tables with the same columns ({', '.join(alike[:5])})"
    if describe(Header(), primary).target:
        return first.noted(f"Read the first of {found}.")
    raise InputError(
        f"it has {found}; save each by itself, or stack them with a column of the stars' names", "ambiguous"
    )


def _plain(hdu: Any, header: dict[str, Any]) -> RawTable:
    if _has_time_pairs(hdu):
        from astropy.table import Table

        from blazhko.reading.formats.astropy_tables import from_astropy

        return from_astropy(Table.read(hdu, astropy_native=True))
    data, columns = hdu.data, hdu.columns
    names = [f"{column.name} [{column.unit}]" if column.unit else column.name for column in columns]
    table = from_arrays(names, [_with_nulls(data.field(i), column.null) for i, column in enumerate(columns)])
    if isinstance(header.get("BJDREFI"), int | float):
        return replace(table, header=Header(header["BJDREFI"] + float(header.get("BJDREFF") or 0), True))
    for key, zero in (("MJDREF", TIME_ZEROS["MJD"]), ("JDREF", TIME_ZEROS["JD"])):
        parts = [header[key]] if key in header else [header.get(f"{key}I", ""), header.get(f"{key}F", 0)]
        if all(isinstance(part, int | float) for part in parts):
            return table.stating(time_zero=zero + sum(parts))
    return table


def _with_nulls(cells: np.ndarray, null: int | None) -> np.ndarray:
    """A column of integers names the value that stands for none."""
    return np.ma.masked_equal(cells, null) if null is not None and cells.dtype.kind in "iu" else cells


def _has_time_pairs(hdu: Any) -> bool:
    """Whether a column holds each time as two doubles, as astropy writes a `Time`."""
    return any(column.format == "2D" and column.unit == "d" for column in hdu.columns)


def _through_lightkurve(path: Path, hdus: fits.HDUList) -> RawTable | None:
    import lightkurve
    from lightkurve.io.detect import detect_filetype

    from blazhko.reading.formats.astropy_tables import from_astropy

    try:
        if (kind := detect_filetype(hdus)) in (None, "generic", "KeplerLightCurve", "TessLightCurve"):
            return None
        table = from_astropy(
            lightkurve.read(str(path), **({"quality_bitmask": "none"} if kind in _MASKED else {}))
        )
    except (lightkurve.LightkurveError, AttributeError, OSError, ValueError, TypeError, LookupError):
        return None
    return table.noted(f"Read by lightkurve as {kind}.")


# The pipelines whose readers take a quality mask. Ours is applied later, as to any file.
_MASKED = ("QLP", "EVEREST", "ELEANOR", "PATHOS", "TGLC")
