import numpy as np
from mission_files import mission_fits
from small_curve import MAG, TIME

import blazhko


def test_two_products_of_one_sector_are_two_chunks(read):
    first, later = (mission_fits(7, 3, "TESS", (TIME + shift, MAG)) for shift in (0, 200 * 0.0204))
    assert read(first, later).chunk.tolist() == ["S3"] * 300 + ["S3 (2)"] * 200


def test_one_product_does_not_fill_the_bad_cadences_of_another(read):
    quality = np.where((np.arange(300) // 50) == 2, 32, 0)
    curve = read(mission_fits(7, 3, "TESS", (TIME, MAG), quality), mission_fits(7, 3, "TESS", (TIME, MAG)))
    assert curve.chunk.tolist() == ["S3"] * 250


def test_real_products_of_one_sector_are_not_mixed(shared):
    both, first = (blazhko.read(shared / "data/other" / name) for name in ("hlsp_*", "hlsp_qlp*"))
    assert both.mag[both.chunk == "S24"].tolist() == first.mag.tolist()
