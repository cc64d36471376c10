"""Side peaks, against a plain fit of the raw file and against sinusoids that were added up."""

import numpy as np
import pytest
from scipy.signal import lfilter

import blazhko

F0, FM, FM2 = 1.7713, 1 / 31.0, 1 / 12.7
# By (k, l, rank). They are no modulation of any one form.
AMPLITUDES = {
    **{(k, 0, 1): 0.3 * 0.5 ** (k - 1) for k in range(1, 6)},
    **{(k, 1, 1): 0.04 * 0.7 ** (k - 1) for k in range(1, 5)},
    **{(k, -1, 1): 0.02 * 0.6 ** (k - 1) for k in range(1, 4)},
    (1, 2, 1): 0.006,
    (0, 1, 1): 0.004,
}
SECOND = {(1, 1, 2): 0.012, (1, -1, 2): 0.008, (2, 1, 2): 0.006, (2, -1, 2): 0.004}


def plain_fit(time, mag, frequencies):
    angle = 2 * np.pi * np.outer(time, frequencies)
    solution = np.linalg.lstsq(np.column_stack([np.sin(angle), np.cos(angle), np.ones(time.size)]), mag)[0]
    return solution[: len(frequencies)] + 1j * solution[len(frequencies) : -1]


@pytest.mark.parametrize(
    ("file", "layout", "upper", "q"),
    [
        ("paper/V783.txt", {"usecols": (1, 0), "delimiter": ",", "skiprows": 1}, 0.0077, 0.16),
        ("kepler/V445.dat", {}, 0.107, 0.73),
    ],
)
def test_real_stars_agree_with_a_plain_fit(shared, file, layout, upper, q):
    result = blazhko.analyze(shared / "data" / file)
    row, peaks = result.summary, result.side_peaks
    time, mag = np.loadtxt(shared / "data" / file, unpack=True, **layout)
    frequencies = (peaks.harmonic * row["f0"] + peaks.order / row["modulation_period"]).tolist()
    higher = [k * row["f0"] for k in range(11, row["n_harmonics"] + 1)]
    plain = plain_fit(time - row["epoch"], mag, frequencies + higher)[: len(peaks)]
    miss = np.abs(peaks.amplitude * np.exp(1j * peaks.phase) - plain) / peaks.amplitude_err
    # The plain fit keeps the outliers, the extra modes, and the side peaks of the highest harmonics.
    assert miss.median() < 0.5 and miss.max() < 2
    assert peaks.set_index("label").amplitude["f0 + fm"] == pytest.approx(upper, rel=0.01)
    assert row["side_peak_asymmetry"] == pytest.approx(q, abs=0.01)
    assert result.frequencies.amplitude[0] == pytest.approx(row["mean_amplitude"], rel=1e-12)


def misses(kind, seed):
    """Of the injected side peaks, in units of their errors: amplitudes, phases, and Q."""
    rng = np.random.default_rng(seed)
    if kind == "ground":
        nights = rng.choice(np.flatnonzero(np.arange(1800) % 365 < 220), 700, replace=False)
        time = np.sort(nights + rng.uniform(-0.15, 0.15, 700))
        noise = rng.normal(0, 0.015, time.size)
    else:
        time = np.arange(0, 130, 0.03)
        noise = lfilter([1], [1, -0.8 * (kind == "red")], rng.normal(0, 0.002, time.size))
    truth, mag = AMPLITUDES | (SECOND if kind == "double" else {}), 14 + noise
    start, phases = rng.uniform(0, 2 * np.pi, 3), {}
    for (k, order, rank), size in truth.items():
        phase = k * start[0] + 2.4 * (k - 1) + order * start[rank] + 0.3 * (order > 0)
        frequency = k * F0 + order * (FM, FM2)[rank - 1]
        mag += size * np.sin(2 * np.pi * frequency * time + phase)
        phases[k, order, rank] = frequency, phase
    result = blazhko.analyze(time, mag)
    row, peaks = result.summary, result.side_peaks.set_index(["harmonic", "order", "rank"])
    sides = [key for key in truth if key[1]]
    found, (frequency, phase) = peaks.loc[sides], np.array([phases[key] for key in sides]).T
    turn = np.angle(np.exp(1j * (found.phase - phase - 2 * np.pi * frequency * row["epoch"])))
    assert peaks.drop(list(truth)).snr.max() < 4
    return (
        ((found.amplitude - [truth[key] for key in sides]) / found.amplitude_err).to_numpy(),
        (turn / found.phase_err).to_numpy(),
        [(row["side_peak_asymmetry"] - 1 / 3) / row["side_peak_asymmetry_err"]],
    )


@pytest.mark.parametrize("kind", ["white", "red", "ground", "double"])
def test_the_errors_cover_injected_multiplets(kind):
    all_misses = np.concatenate([part for seed in range(2) for part in misses(kind, seed)])
    assert np.abs(all_misses).max() < 4
    assert 0.6 < np.sqrt(np.mean(all_misses**2)) < 1.4


def test_a_steady_star_has_no_side_peaks_and_says_why():
    time = np.arange(0, 60, 0.03)
    result = blazhko.analyze(
        time, 0.3 * np.sin(11 * time) + np.random.default_rng(0).normal(0, 0.01, time.size)
    )
    row = result.summary
    assert result.side_peaks.empty and result.blazhko_cycle.empty and result.doubling.empty
    assert np.isnan([row["side_peak_asymmetry"], row["total_amplitude_max"], row["r41"]]).all()
    assert "modulation period" in row["shape_reason"] and "Harmonic 2" in row["shape_reason"]
