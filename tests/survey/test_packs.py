import pytest

from blazhko.survey.packs import split_evenly


@pytest.mark.parametrize(
    ("n_stars", "cores", "n_packs"), [(0, 4, 0), (5, 8, 1), (60, 1, 1), (60, 2, 2), (900, 1, 4), (900, 3, 6)]
)
def test_packs_are_even_and_keep_the_cores_busy(n_stars, cores, n_packs):
    seconds = {f"s{number}": 0.5 for number in range(n_stars)}
    packs = split_evenly(seconds, cores)
    assert [folder for pack in packs for folder in pack] == list(seconds)
    assert len(packs) == n_packs
    assert all(abs(len(pack) - n_stars / n_packs) <= 1 for pack in packs)
