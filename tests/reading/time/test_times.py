import numpy as np
import pandas as pd
import pytest
from astropy.table import Table
from astropy.time import Time
from hypothesis import given, settings
from hypothesis import strategies as st
from small_curve import ERR, FLUX, JD, MAG, MJD, TIME, check, csv, table

import blazhko

INSTANTS = Time(JD, format="jd", precision=4)
DATES = pd.DatetimeIndex(INSTANTS.datetime64)
# A name for the column, and the same instants in each form.
FORMS = {
    "iso": ("date", INSTANTS.isot),
    "iso with a space": ("time", INSTANTS.iso),
    "slashes": ("Date (UT)", DATES.strftime("%Y/%m/%d %H:%M:%S.%f")),
    "day first": ("date", DATES.strftime("%d.%m.%Y %H:%M:%S.%f")),
    "month first": ("date", DATES.strftime("%m/%d/%Y %H:%M:%S.%f")),
    "named month": ("date", DATES.strftime("%d %b %Y %H:%M:%S.%f")),
    "named month first": ("date", DATES.strftime("%B %d, %Y %I:%M:%S.%f %p")),
    "offset": ("datetime", (DATES + pd.Timedelta(hours=2)).strftime("%Y-%m-%dT%H:%M:%S.%f+02:00")),
    "day and fraction": (
        "date",
        [f"{day:%Y-%m-%d}.{round((jd + 0.5) % 1 * 1e5):05}" for day, jd in zip(DATES, JD, strict=True)],
    ),
    "packed day": ("date", DATES.strftime("%Y%m%d").astype(int) + (JD + 0.5) % 1),
    "packed second": ("time", DATES.round("s").strftime("%Y%m%d%H%M%S").astype(np.int64)),
    "calendar year": ("year", INSTANTS.decimalyear),
    "julian year": ("year", INSTANTS.jyear),
    "year without a name": ("epoch", INSTANTS.decimalyear),
    "julian date": ("jd", JD),
}
WRITERS = {
    "csv": lambda frame, path: frame.to_csv(path, index=False),
    "csv with row numbers": lambda frame, path: frame.to_csv(path),
    "tabs without a header": lambda frame, path: frame.to_csv(path, sep="\t", header=False, index=False),
    "numbered columns": lambda frame, path: frame.set_axis(range(3), axis=1).to_csv(path),
    "parquet": lambda frame, path: frame.to_parquet(path),
    "workbook": lambda frame, path: frame.to_excel(path, engine="openpyxl"),
    "votable": lambda frame, path: Table.from_pandas(frame).write(path, format="votable"),
    "fits": lambda frame, path: Table.from_pandas(frame).write(path, format="fits"),
    "ipac": lambda frame, path: Table.from_pandas(frame.rename(columns=lambda name: name.split()[0])).write(
        path, format="ipac"
    ),
}


@pytest.mark.filterwarnings("ignore::astropy.utils.exceptions.AstropyWarning")
@settings(max_examples=40)
@given(form=st.sampled_from(list(FORMS)), writer=st.sampled_from(list(WRITERS)), shuffled=st.booleans())
def test_the_same_instants_in_every_form_and_format(tmp_path_factory, form, writer, shuffled):
    name, times = FORMS[form]
    frame = pd.DataFrame({name: np.asarray(times), "mag": MAG, "err": ERR})
    path = tmp_path_factory.mktemp("forms") / "star.xlsx"
    WRITERS[writer](frame.sample(frac=1, random_state=0) if shuffled else frame, path)
    curve = blazhko.read(path)
    # A decimal year does not say whether it counts the leap second of 2016.
    check(curve, JD, MAG, ERR, within=1.1 / 86400)
    assert curve.meta["time_system"] == "JD"


@pytest.mark.parametrize("header", ["", "date time mag err", "date mag err"])
def test_date_and_time_of_day_in_two_columns(read, header):
    check(read(table(header, INSTANTS.iso, MAG, ERR)), JD, MAG, ERR, within=1e-8)


@pytest.mark.parametrize("separator", [",", "\t", " "])
def test_a_named_month_and_a_closing_total(read, separator):
    dates = DATES.round("min").strftime("%d %b %Y %H:%M").str.lstrip("0")
    content = table(separator.join(["date", "mag", "err"]), dates, MAG, ERR, separator=separator)
    check(read(content + separator.join(["Total", "4500.1", "3.0"])), JD, MAG, ERR, within=31 / 86400)


@pytest.mark.parametrize("suffix", ["fits", "ecsv", "parquet", "xlsx"])
def test_columns_of_a_time_type(tmp_path, suffix):
    path = tmp_path / f"star.{suffix}"
    if suffix in ("fits", "ecsv"):
        Table({"time": INSTANTS, "mag": MAG}).write(path)
    elif suffix == "parquet":
        pd.DataFrame({"time": DATES.tz_localize("UTC").tz_convert("Etc/GMT+4"), "mag": MAG}).to_parquet(path)
    else:
        pd.DataFrame({"time": DATES, "mag": MAG}).to_excel(path, index=False)
    check(blazhko.read(path), JD, within=1e-7)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (csv(date=DATES.strftime("%Y-%m-%d"), mag=MAG), {}, "no time of day"),
        (csv(date=DATES.strftime("%Y%m%d"), mag=MAG), {}, "no time of day"),
        (csv(date=DATES.strftime("05/%m/%Y %H:%M"), mag=MAG), {}, "day or its month first"),
        (csv(date=["2015-13-45T01:00", *INSTANTS.isot[1:]], mag=MAG), {}, "'2015-13-45T01:00' is no date"),
        (csv(year=INSTANTS.decimalyear.round(3), mag=MAG), {}, "too coarse"),
        (table("", range(300), TIME, FLUX, MAG), {"time_column": 1, "mag_column": 4}, "counts the rows"),
        (table("time mag", range(300), MAG), {}, "cannot tell|counts the rows"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_what_is_no_time_of_a_pulsation_is_refused(read, content, options, cause):
    with pytest.raises(blazhko.InputError, match=cause):
        read(content, **options)


def test_days_of_tess_are_no_years(read):
    time = 2015 + np.arange(300) / 365.25
    check(read(table("", time, MAG)), time)


@pytest.mark.parametrize(
    ("columns", "system", "barycentric"),
    [
        ({"time": TIME, "sap_quality": 0}, "BKJD", True),
        ({"time": MJD, "sap_quality": 0}, "unknown", True),
        ({"bkjd": MJD}, "unknown", True),
        ({"mjd": MJD}, "MJD", False),
        ({"hmjd": MJD}, "MJD", True),
        ({"BJD_TDB": JD}, "JD", True),
        ({"time": JD}, "JD", None),
    ],
)
def test_what_is_known_of_the_system(read, columns, system, barycentric):
    meta = read(csv(**columns, mag=MAG)).meta
    assert (meta["time_system"], meta["barycentric"]) == (system, barycentric)


def test_a_span_in_julian_dates_needs_the_zero_of_the_times(read):
    span = [2457400, 2457500]
    kept = (span[0] > JD) | (span[1] < JD)
    check(read(csv(**{"HJD-2450000": JD - 2450000, "mag": MAG}), exclude=span), JD[kept] - 2450000, MAG[kept])
    with pytest.raises(blazhko.InputError, match="no known zero"):
        read(csv(time=JD - 2450000, mag=MAG), exclude=span)
