import numpy as np
import pytest
from mission_files import mission_fits
from small_curve import FLUX, MAG, RELATIVE, TIME, check, table

import blazhko

GOOD = mission_fits(7, 1, curve=(TIME, MAG))
LATER = (TIME + 90, MAG)


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (mission_fits(7, 2, curve=LATER, added=-2), "100% of the flux is negative"),
        (mission_fits(7, 2, curve=LATER, added=-0.68), "% of the flux is negative"),
        (mission_fits(7, 2, curve=(TIME * np.nan, MAG), quality=np.zeros(300)), "no row has a time"),
        (mission_fits(7, 2, curve=LATER, quality=np.full(300, 32)), "all are empty or flagged"),
        (mission_fits(7, 2, curve=LATER)[:9000], "cut short"),
        (b"", "empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_costs_itself(read, bad, cause):
    curve = read(GOOD, bad)
    check(curve, mag=RELATIVE, err=0.001)
    assert curve.meta["flags"] == ["lost_chunk"]
    assert any("part1.dat" in note and cause in note for note in curve.meta["notes"])


def test_a_bad_chunk_within_a_file(read):
    curve = read(table("time flux sector", [*TIME, *(TIME + 30)], [*FLUX, *-FLUX], [1] * 300 + [2] * 300))
    check(curve, mag=RELATIVE)
    assert "lost_chunk" in curve.meta["flags"] and set(curve.chunk) == {"1"}


def test_with_no_good_file_the_first_cause_is_the_error(read):
    with pytest.raises(blazhko.InputError, match=r"part0.dat: .*cut short.*other 1 files"):
        read(GOOD[:9000], b"")


def test_negative_minima_are_flagged(read):
    curve = read(table("time flux", TIME, FLUX - np.quantile(FLUX, 0.1)))
    assert curve.meta["flags"] == ["negative_flux"]
    assert read(table("time flux", TIME, [0, *FLUX[1:]])).meta["flags"] == []


@pytest.mark.parametrize(("n_empty", "flags"), [(149, []), (151, ["many_dropped"])])
def test_losing_over_half_of_the_rows_is_flagged(read, n_empty, flags):
    assert read(table("time mag", TIME, ["nan"] * n_empty + [*MAG[n_empty:]])).meta["flags"] == flags
