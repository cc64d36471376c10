import numpy as np
import pandas as pd
import pytest
from made_stars import from_the_ground, within_errors
from scipy.optimize import curve_fit

import blazhko
from blazhko.analysis.derived.metallicity import metallicity
from blazhko.simulation.ground import START
from blazhko.simulation.pulsator import Cycle, Pulsator

SHAPE = {"mean_amplitude": 0.25, "r21": 0.5, "r21_err": 0.01, "phi31": 5.7, "phi31_err": 0.05}


@pytest.mark.parametrize("star", [Pulsator(1.83, 0.3, 0.7), Pulsator(3.1, 0.2, 0.15)], ids=["RRab", "RRc"])
def test_the_values_are_those_of_the_true_curve(star):
    time = np.arange(4000) / 4000 / star.f0
    flux = star.flux(time)
    mag = -2.5 * np.log10(flux)
    within_errors(
        blazhko.analyze(*from_the_ground(star, noise=0.01)).summary,
        total_amplitude=np.ptp(mag),
        rise_time=(time[mag.argmin()] - time[mag.argmax()]) * star.f0 % 1,
        mean_mag=13 + mag.mean(),
        intensity_mean_mag=13 - 2.5 * np.log10(flux.mean()),
    )


def test_the_phases_are_those_of_a_sine_and_of_a_cosine_series():
    time, mag, errors = from_the_ground(Pulsator(1.83), noise=0.005)
    row, k = blazhko.analyze(time, mag, errors).summary, np.arange(1, 13)
    for wave, names in ((np.sin, ["phi21", "phi31", "phi41"]), (np.cos, ["phi21_cos", "phi31_cos"])):

        def series(time, level, *terms, wave=wave):
            return level + wave(2 * np.pi * 1.83 * np.outer(time, k) + terms[12:]) @ terms[:12]

        terms = curve_fit(series, time - time[0], mag, [13, *0.3 / k**2, *k])[0][1:]
        phases = terms[12:] + np.pi * (terms[:12] < 0)
        within_errors(row, **dict(zip(names, (phases - k * phases[0])[1:] % (2 * np.pi), strict=False)))
    within_errors(row, r41=abs(terms[3] / terms[0]))


def test_field_stars_have_their_spectroscopic_metallicity_and_published_amplitude(shared):
    folder = shared / "data/asas_i"
    truth = pd.read_csv(folder / "truth.csv").query("type == 'RRab' and published_blazhko == 'no'")
    rows = [blazhko.analyze(folder / file, band="I").summary for file in truth.file]
    found = pd.DataFrame(rows, index=truth.index)
    assert found.feh_phot.count() >= len(truth) - 1
    assert np.sqrt(np.mean((found.feh_phot - truth.feh) ** 2)) < 0.3
    assert np.median(np.abs(found.total_amplitude - truth.total_amplitude)) < 0.03
    assert 0.75 < np.median(found.phi31_err / truth.phi31_err) < 1.3
    assert set(found.feh_relation.dropna()) == {"Dékány et al. 2021 (I)"}


def test_a_shape_that_wanders_has_an_error_near_the_published_one(shared):
    """V1645 Sgr, for which Dékány et al. (2021) give φ31 = 5.46 ± 0.25. Its points' noise would give 0.05."""
    row = blazhko.analyze(shared / "data/asas_i/202044-4107.1.lc", band="I").summary
    assert 0.12 < row["phi31_err"] < 0.4
    within_errors(row, phi31=5.458, mean_amplitude=0.197)


def test_nr_lyr_has_its_spectroscopic_metallicity(shared):
    row = blazhko.analyze(shared / "data/kepler/kic_3733346.csv").summary
    assert row["feh_phot"] == pytest.approx(-2.54, abs=0.15) and "Nemec" in row["feh_relation"]
    assert np.isnan(row["intensity_mean_mag"]) and "flux" in row["shape_reason"]


@pytest.mark.parametrize(
    ("band", "kind", "period", "changes", "reason"),
    [
        ("I", "RRc", 0.33, {}, "RRab"),
        (None, "RRab", 0.55, {}, "read.band"),
        ("i", "RRab", 0.55, {}, "band i"),
        ("I", "RRab", 0.95, {}, "The period is outside"),
        ("Kepler", "RRab", 0.55, {"phi31": 0.4}, "phi31 is outside"),
        ("V", "RRab", 0.4, {"phi31": 6.2}, "[Fe/H] is outside"),
        ("I", "RRab", 0.55, {"phi31_err": 0.8}, "not measured"),
    ],
)
def test_no_relation_is_used_outside_its_band_or_range(band, kind, period, changes, reason):
    (text,) = metallicity(band, kind, period, SHAPE | changes).values()
    assert reason in text


def test_a_phase_past_a_whole_turn_goes_on():
    before, after = (
        metallicity("I", "RRab", 0.6, SHAPE | {"phi31": phi}) for phi in (2 * np.pi - 0.05, 0.05)
    )
    assert after["feh_phot"] - before["feh_phot"] == pytest.approx(0.1248)


def test_two_long_runs_at_the_blazhko_maximum_do_not_raise_a_surveys_mean_amplitude():
    star, rng = Pulsator(cycle=Cycle(31, 0.3), lifetime=(START, START + 2500)), np.random.default_rng(0)
    nights = from_the_ground(star)[0]
    cycles = nights[:, None] + np.arange(50) / 50 / star.f0
    highest = nights[np.argsort(np.ptp(star.flux(cycles.ravel()).reshape(cycles.shape), axis=1))[-2:]]
    time = np.union1d(nights, highest[:, None] + np.arange(1, 300) / 2000)
    mag = rng.normal(-2.5 * np.log10(star.flux(time)), 0.02)
    both, alone = (blazhko.analyze(time[part], mag[part]).summary for part in (..., np.isin(time, nights)))
    assert both["mean_amplitude"] == pytest.approx(alone["mean_amplitude"], rel=0.03)


def test_a_swing_that_has_not_repeated_is_in_the_error_of_the_mean_amplitude():
    time = np.arange(0, 80, 1 / 48)
    mag = -2.5 * np.log10(Pulsator(cycle=Cycle(48, 0.25, 0.1)).flux(time))
    row = blazhko.analyze(time, np.random.default_rng(0).normal(mag, 0.001)).summary
    steady = blazhko.analyze(
        time, np.random.default_rng(0).normal(-2.5 * np.log10(Pulsator().flux(time)), 0.001)
    )
    assert row["modulation"] == "unresolved"
    within_errors(row, mean_amplitude=steady.summary["mean_amplitude"])


def test_a_zero_point_that_drifts_is_in_the_error_of_the_mean_magnitude():
    time, mag, errors = from_the_ground(Pulsator(), noise=0.005)
    drift = 0.02 * (time - time.mean()) / time.std()
    steady, drifting = (blazhko.analyze(time, mag + each, errors).summary for each in (0, drift))
    assert steady["mean_mag_err"] == pytest.approx(0.005 / np.sqrt(time.size), rel=0.4)
    assert drifting["mean_mag_err"] == pytest.approx(0.02 / np.sqrt(5), rel=0.2)
