import numpy as np
import pytest
from mission_files import mission_fits
from small_curve import MAG, TIME


@pytest.mark.parametrize(
    ("mission", "settings", "n_points"),
    [
        ("TESS", {}, 280),
        ("TESS", {"flux_column": "pdcsap_flux"}, 300),
        ("TESS", {"quality_mask": "none"}, 300),
        ("TESS", {"quality_mask": 17087}, 300),
    ],
)
def test_scattered_light_is_dropped_from_sap_flux(read, mission, settings, n_points):
    content = mission_fits(7, 1, mission, (TIME, MAG), np.where(np.arange(300) < 20, 4096, 0))
    assert read(content, **settings).time.size == n_points
