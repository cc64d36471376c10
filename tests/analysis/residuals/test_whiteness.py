import numpy as np
import pytest
from made_stars import analyze


def test_whiteness_allows_for_what_the_fit_removes():
    tight = {"select": {"n_harmonics": 8, "knot_spacing": 2, "tau": 0.01}}
    results = [analyze(seed, tight, span=40)[0] for seed in range(20)]
    assert sum(result.summary["whiteness_p"] <= 0.05 for result in results) <= 3
    outside = [
        ((s := result.spectrum).density < s.null_low) | (s.density > s.null_high) for result in results
    ]
    assert np.mean(np.concatenate(outside)) == pytest.approx(0.05, abs=0.02)
    assert analyze(0, tight, span=40, ar1=0.3)[0].summary["whiteness_p"] == 0.01


@pytest.mark.parametrize("memory", [0, 0.15, 0.3])
def test_the_excess_says_how_far_the_residuals_are_from_white(memory):
    assert analyze(span=60, ar1=memory)[0].summary["whiteness_excess"] == pytest.approx(memory, abs=0.07)
