"""A survey's or a campaign's nights, joined with sectors of TESS."""

from dataclasses import replace

import numpy as np
import pytest

import blazhko
from blazhko.simulation.ground import START, campaign, survey
from blazhko.simulation.joined import LIFETIME, with_tess
from blazhko.simulation.pulsator import Cycle, Pulsator
from blazhko.simulation.spacecraft import tess

ALL_BANDS = {"read": {"band": "all"}}


def joined(star, seed, has_chunks):
    rng = np.random.default_rng(seed)
    nights, sectors = survey(star, rng, 400, 0.02).time, tess([1, 2], rng).time + START - 400
    time = np.union1d(nights, sectors)
    is_tess = np.isin(time, sectors)
    errors = np.where(is_tess, 0.001, 0.02)
    mag = (
        -2.5 * np.log10(star.flux(time))
        + is_tess * (0.004 * np.sin(time / 2) - has_chunks)
        + rng.normal(0, errors)
    )
    return blazhko.analyze(time, mag, errors, chunk=1 * is_tess if has_chunks else None), ~is_tess


@pytest.mark.parametrize(("seed", "has_chunks"), [(0, True), (1, True), (2, False), (3, False)])
def test_the_trend_leaves_the_surveys_points_their_say(seed, has_chunks):
    star = Pulsator(1.55 + 0.21 * seed, cycle=Cycle(16.3, 0.2, 0.1), seed=seed)
    result, of_survey = joined(star, seed, has_chunks)
    row = result.summary
    assert result.fit.residual[of_survey].std() == pytest.approx(0.02, rel=0.15)
    assert row["modulation"] == "blazhko" and row["timing"] != "irregular"
    assert row["modulation_period"] == pytest.approx(16.3, abs=0.02)
    assert row["am_depth"] == pytest.approx(0.2, abs=0.02)
    assert abs(row["f0"] - star.f0) < 4 * row["f0_err"]


def overlapping(star, seed, zero_point):
    """One sector with a neighbour's light, in the middle of a season of the survey."""
    rng = np.random.default_rng(seed)
    nights, sector = survey(star, rng, 250, 0.02).time, START + 1180 + np.arange(0, 27, 1 / 48)
    time = np.union1d(nights, sector)
    is_tess = np.isin(time, sector)
    errors = np.where(is_tess, 0.001, 0.02)
    mag = rng.normal(
        np.where(is_tess, 0, zero_point) - 2.5 * np.log10(star.flux(time) + 0.15 * is_tess), errors
    )
    return blazhko.analyze(time, mag, errors, chunk=1 * is_tess)


def test_the_zero_points_of_two_files_change_nothing_else():
    near, far = (overlapping(Pulsator(1.7), 0, zero_point) for zero_point in (0, 13))
    assert far.summary["modulation"] == "none" and far.fit.used.mean() > 0.99
    assert far.chunks.scale.tolist() == pytest.approx(near.chunks.scale.tolist(), abs=1e-4)
    assert far.fit.residual.tolist() == pytest.approx(near.fit.residual.tolist(), abs=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_a_deep_modulation_in_one_sector_loses_no_cycle_in_the_survey(seed):
    star = Pulsator(1.6 + 0.2 * seed, cycle=Cycle(23 + 5 * seed, 0.3, 0.25), seed=seed)
    result = overlapping(star, seed, 13)
    row = result.summary
    assert (row["timing"], row["f0"]) == ("constant", pytest.approx(star.f0, abs=2e-5))
    assert row["modulation_period"] == pytest.approx(star.cycle.period, rel=0.002)
    amplitude = result.curves.query("harmonic == 1").amplitude
    assert (amplitude / row["mean_amplitude"]).between(0.6, 1.4).all()


def with_campaign(star, seed):
    """Two sectors with their faults, while the observers are at work."""
    rng = np.random.default_rng(seed)
    return with_tess(star, campaign(star, rng, 40, 150), tess([0, 1], rng), START + 40, 0.001, rng)


@pytest.mark.parametrize("seed", range(4))
def test_a_campaigns_weather_and_tesss_stray_light_are_no_modulation(seed):
    curve = with_campaign(Pulsator(1.5 + 0.17 * seed, seed=seed, lifetime=LIFETIME), seed)
    result = blazhko.analyze(curve)
    row, is_tess = result.summary, np.char.startswith(curve.chunk, "S")
    assert (row["modulation"], row["n_modes"]) == ("none", 0) and row["modulation_p"] > 0.01
    assert result.fit.residual[is_tess & result.fit.used].std() == pytest.approx(0.001, rel=0.2)
    assert result.fit.used[~is_tess].mean() > 0.98


@pytest.mark.parametrize(("seed", "has_errors"), [(0, True), (1, True), (2, False)])
def test_a_modulation_is_found_in_a_campaign_with_tess(seed, has_errors):
    star = Pulsator(1.6 + 0.3 * seed, cycle=Cycle(41, 0.13, 0.07), seed=seed, lifetime=LIFETIME)
    curve = with_campaign(star, seed)
    result = blazhko.analyze(curve if has_errors else replace(curve, mag_err=None))
    assert result.fit.used[~np.char.startswith(curve.chunk, "S")].mean() > 0.98
    row, amplitude = result.summary, result.curves.query("harmonic == 1").amplitude
    assert (row["modulation"], row["modulation_period"]) == ("blazhko", pytest.approx(41, rel=0.02))
    assert row["am_depth"] == pytest.approx(0.13, abs=0.015)
    assert (amplitude / row["mean_amplitude"]).between(0.8, 1.2).all()


def rr_lyr_with_tess(shared, chosen):
    ground = blazhko.read(shared / "data/observers/rr_lyr_aavso.txt.gz", band="V")
    table = np.genfromtxt(shared / "data/tess/rr_lyr_s14_pdcsap.csv", delimiter=",", skip_header=1)
    time, flux, error = table[np.isfinite(table).all(axis=1)].T + np.array([[2457000], [157547.5], [0]])
    kept = chosen(ground.time)
    return blazhko.analyze(
        np.append(ground.time[kept], time),
        np.append(ground.mag[kept], -2.5 * np.log10(flux)),
        np.append(ground.mag_err[kept], 1.0857 * error / flux),
        chunk=np.append(ground.chunk[kept], time.size * ["TESS"]),
    )


@pytest.mark.slow
def test_a_drifting_sector_does_not_push_the_offsets_of_a_few_nights(shared):
    days = [2458042, 2458666, 2458695, 2459069, 2459074, 2459416, 2459422]
    result = rr_lyr_with_tess(shared, lambda time: np.isin(time // 1, days))
    assert np.ptp(result.chunks.query("chunk != 'TESS'").offset) < 0.5
    assert result.chunks.scale.between(0.8, 1.5).all()


@pytest.mark.slow
@pytest.mark.parametrize("since", [2458000, 2459000])
def test_rr_lyr_from_the_aavso_and_from_tess(shared, since):
    result = rr_lyr_with_tess(shared, lambda time: time > since)
    row = result.summary
    assert row["period"] == pytest.approx(0.56677, abs=2e-5)
    assert row["modulation"] != "blazhko" or row["modulation_period"] == pytest.approx(39, abs=1)
    # It is 0.2 mag in TESS's band and 0.3 in V.
    assert result.curves.query("harmonic == 1").amplitude.between(0.15, 0.4).all()


@pytest.mark.parametrize("seed", range(2))
def test_a_survey_in_its_own_band_keeps_its_noise_beside_tess(seed):
    """TESS shows all that the first fit misses of a deep modulation. That is no reason to trust it less."""
    rng = np.random.default_rng(seed)
    star = Pulsator(1.5 + 0.3 * seed, cycle=Cycle(13, 0.3, 0.14), seed=seed, lifetime=LIFETIME)
    curve = with_tess(star, survey(star, rng, 150, 0.02), tess([0, 1], rng), START + 900, 3e-4, rng)
    is_v = curve.chunk == "survey"
    result = blazhko.analyze(
        curve.time,
        curve.mag,
        curve.mag_err,
        chunk=curve.chunk,
        band=np.where(is_v, "V", "TESS"),
        config=ALL_BANDS,
    )
    assert result.summary["modulation_period"] == pytest.approx(13, abs=0.01)
    assert result.fit.residual[is_v].std() == pytest.approx(0.02, rel=0.2)
