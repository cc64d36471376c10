import numpy as np
import pytest
from small_curve import ERR, FLUX, JD, MAG, RELATIVE, check, csv, table

FEW = np.arange(300) < 40


@pytest.mark.parametrize(
    ("content", "mag"),
    [
        (csv(hjd=np.where(FEW, JD + 0.001, np.nan), jd=JD, mag=MAG), MAG),
        (csv(jd=JD, mag=np.where(FEW, MAG, np.nan), flux=FLUX), RELATIVE),
        (csv(jd=JD, mag=15, calibrated_mag=MAG), MAG),
        (csv(t=range(300), jd=JD, mag=MAG), MAG),
        (csv(jd=JD, m=MAG, x=FLUX, y=FLUX[::-1]), MAG),
        (table("", range(1, 301), JD, MAG), MAG),
        (table("0,1", JD, MAG, separator=","), MAG),
        (csv(jd=JD, mag=MAG, **dict.fromkeys("abcdeghijk", "word")), MAG),
        (csv(id=range(300), name=[f"frame{n}" for n in range(300)], jd=JD, mag=MAG), MAG),
    ],
    ids=lambda value: value.partition("\n")[0] if isinstance(value, str) else "",
)
def test_a_guess_is_borne_out_by_the_values(read, content, mag):
    check(read(content), JD, mag)


def test_a_column_for_each_band(read):
    content = csv(jd=JD, gmag=MAG + 1, gerr=2 * ERR, rmag=MAG, e_rmag=ERR)
    check(read(content, band="r"), JD, MAG, ERR)
    curve = read(content, band="all")
    assert curve.mag_err[curve.band == "g"] == pytest.approx(2 * ERR)
    assert curve.mag[curve.band == "r"] == pytest.approx(MAG)
