import numpy as np
import pytest
from made_stars import from_the_ground, within_errors

import blazhko
from blazhko.simulation.pulsator import Cycle, Pulsator


def test_bands_share_the_modulation_and_keep_their_level_and_shape():
    looks = {"g": (0.4, 0.7, 0.5), "r": (0.28, 0.62, 0.2), "i": (0.2, 0.55, 0.0)}
    parts = []
    for seed, (amplitude, steepness, level) in enumerate(looks.values()):
        star = Pulsator(1.83, amplitude, steepness, Cycle(41, 0.15))
        # One call with the same ends for each band, so that their Blazhko cycles line up.
        time = from_the_ground(star, seed, 120)[0]
        mag = 15 + level - 2.5 * np.log10(star.flux(np.append(time, [2454999, 2457500]))[:-2])
        parts.append((time, mag + np.random.default_rng(seed).normal(0, 0.015, time.size)))
    (time, mag), band = np.hstack(parts), np.repeat(list(looks), 120)
    result = blazhko.analyze(time, mag, np.full(time.size, 0.015), band=band)
    row = result.summary
    assert (row["band"], row["variable_type"]) == ("g", "RRab")
    within_errors(row, f0=1.83, am_period=41, am_depth=0.15)
    assert row["mean_amplitude"] == pytest.approx(0.4, rel=0.07)
    assert row["mean_mag"] == pytest.approx(parts[0][1].mean(), abs=0.05)
    assert np.std(mag - result.predict(time, band)) < 0.02


def test_five_sdss_bands_give_the_published_period(shared):
    row = blazhko.analyze(blazhko.read(shared / "data/other/1013184.csv", band="all")).summary
    within_errors(row, period=0.6143183)
    assert row["period_err"] < 2e-5 and row["variable_type"] == "RRab"


def i_and_v(seed, n_i=300, n_v=60):
    """As in OGLE, V is sparser and more precise. It is also larger and steeper, and peaks earlier."""
    rng, parts = np.random.default_rng(seed), []
    for count, noise, level, size, phi31 in ((n_i, 0.04, 18.8, 0.2, 5.9), (n_v, 0.02, 19.4, 0.33, 5.15)):
        time = rng.choice(2500, count, replace=False) + rng.uniform(-0.15, 0.15, count)
        k = np.arange(1, 9)
        angle = np.outer(2 * np.pi * 1.77 * time + size, k) + (k - 1) * phi31 / 2
        mag = level + np.sin(angle) @ (size * 0.6 ** (k - 1.0)) + rng.normal(0, noise, count)
        parts.append([time, mag, np.full(count, noise)])
    return np.hstack(parts), np.repeat(["I", "V"], [n_i, n_v])


@pytest.mark.parametrize("seed", range(4))
def test_a_second_band_moves_no_value_of_the_first_and_has_its_own(seed):
    points, band = i_and_v(seed)
    alone = blazhko.analyze(*points[:, band == "I"], band="I").summary
    result = blazhko.analyze(*points, band=band)
    row = result.summary
    assert row["band"] == "I" and result.bands.n_points.tolist() == [60, 300]
    for key in result.bands.columns:
        if np.isfinite(alone.get(f"{key}_err", np.nan)):
            assert abs(row[key] - alone[key]) < alone[f"{key}_err"], key
    within_errors(row, phi31=5.9, phi31_V=5.15, mean_amplitude_V=0.33, mean_mag_V=19.4, mean_mag_I=18.8)
    assert row["colour_V_I"] == row["intensity_mean_mag_V"] - row["intensity_mean_mag"]
    assert result.bands.feh_relation.str[-3:].tolist() == ["(V)", "(I)"] and row["feh_relation"][-2] == "I"


def test_a_band_of_a_few_points_has_a_mean_and_no_shape():
    points, band = i_and_v(0, n_v=8)
    result = blazhko.analyze(*points, band=band)
    within_errors(result.summary, mean_mag_V=19.4)
    assert result.summary["mean_mag_V_err"] < 0.1 and np.isnan(result.summary["total_amplitude_V"])
    assert "30 points" in result.bands.shape_reason[0]


def test_a_band_that_covers_a_part_of_the_cycle_has_no_shape():
    points, band = i_and_v(0, n_v=120)
    most, half = (
        blazhko.analyze(*points[:, kept], band=band[kept]).summary
        for kept in ((band == "I") | (1.77 * points[0] % 1 < share) for share in (0.7, 0.45))
    )
    assert half["n_points_V"] > 30 and np.isnan([most["total_amplitude_V"], half["colour_V_I"]]).all()
    within_errors(most, mean_mag_V=19.4)


def values_of_the_band(result):
    return {key: result.summary[key] for key in result.bands.columns if f"{key}_err" in result.bands.columns}


@pytest.mark.parametrize("name", ["4099", "627003", "1561045", "2212327"])
def test_sparse_bands_of_the_same_nights_leave_the_reference_band_as_it_is_alone(shared, name):
    path = shared / f"data/surveys/sdss/{name}.csv"
    alone = blazhko.analyze(blazhko.read(path, band="g"))
    joint = blazhko.analyze(blazhko.read(path, band="all"), config={"read": {"reference_band": "g"}})
    for key, value in values_of_the_band(alone).items():
        # The extremes belong to the modulation, which all the bands decide.
        if not key.endswith(("_min", "_max")):
            assert joint.summary[key] == pytest.approx(value, rel=1e-6, nan_ok=True), key


def test_a_band_that_cannot_find_the_period_alone_takes_that_of_all():
    points, band = i_and_v(1, n_i=32, n_v=300)
    in_i = band == "I"
    points[1, in_i] += np.random.default_rng(0).normal(0, 0.15, in_i.sum())
    try:
        f0_alone = blazhko.analyze(*points[:, in_i]).summary["f0"]
    except blazhko.InputError:
        f0_alone = np.nan
    assert f0_alone != pytest.approx(1.77, abs=1e-3)
    row = blazhko.analyze(*points, band=band, config={"read": {"reference_band": "I"}}).summary
    within_errors(row, f0=1.77, mean_mag=18.8, mean_amplitude=0.2)


def test_a_band_whose_errors_are_understated_keeps_its_points():
    points, band = i_and_v(2, n_i=150, n_v=400)
    points[2, band == "I"] /= 4
    result = blazhko.analyze(*points, band=band)
    assert result.fit.used.all()
    within_errors(result.summary, f0=1.77, phi31=5.15, phi31_I=5.9)
