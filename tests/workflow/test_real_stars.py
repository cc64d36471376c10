import json

import numpy as np
import pyarrow.parquet as pq
import pytest

import blazhko
from blazhko.stages.graph import STAGES


@pytest.mark.slow
def test_three_kepler_stars_with_no_hints(project, shared):
    files = {
        "V783 Cyg": "paper/V783.txt",
        "V445 Lyr": "kepler/V445.dat",
        "KIC 3733346": "kepler/kic_3733346.csv",
    }
    project.list_stars(*(f"{name}\t{shared}/data/{path}" for name, path in files.items()))
    project.run()
    catalog = project.catalog()
    assert catalog.f0.tolist() == pytest.approx([1.611084, 1.9492, 1 / 0.6820264], abs=2e-4)
    for name in files:
        for table in {table for stage in STAGES.values() for table in stage.writes} - {
            "comparison",
            "modulation",
        }:
            stored = pq.read_table(project.folder / "results/stars" / name / f"{table}.parquet")
            meta = json.loads(stored.schema.metadata[b"blazhko"])
            # V445 Lyr has all that there is to find.
            is_optional = table in ("side_peaks", "blazhko_cycle", "doubling") and name != "V445 Lyr"
            assert stored.num_rows or is_optional
            assert (meta["format_version"], meta["package_version"]) == (4, blazhko.__version__)
            assert meta["settings"]["segment"] and len(*meta["inputs"].values()) == 64

    v783, v445, stable = (catalog.loc[name] for name in files)
    assert (v783.modulation, v445.modulation) == ("blazhko", "blazhko") and stable.modulation != "blazhko"
    assert [v783.am_period, v783.pm_period] == pytest.approx([27.7, 27.7], abs=0.6)
    assert [v445.am_period, v445.pm_period] == pytest.approx([53.5, 53.5], abs=1.5)
    # Its second modulation, of 143 d, is seen twice here, which proves no period but shows as a slow change.
    assert v445.n_modes == 3 and v445.period_doubling and v445.amplitude_change > 0.1
    peaks = blazhko.load(project.folder / "results/stars/V445 Lyr").frequencies
    for frequency, kind in ((2.772, "independent"), (2.925, "half_integer"), (2.667, "overtone")):
        assert peaks.kind[np.abs(peaks.frequency - frequency) < 0.002].tolist() == [kind]
    # The highest peak of the second overtone is a side peak of its centre, at 3.3307. That at 2.772 is sure.
    overtone, sure = (peaks.iloc[np.abs(peaks.frequency - each).argmin()] for each in (3.3307, 2.772))
    assert overtone.label.startswith("f2") and abs(overtone.frequency - 3.3307) < 2 * overtone.frequency_err
    assert overtone.frequency_err < 0.03 and sure.frequency_err < 0.001
