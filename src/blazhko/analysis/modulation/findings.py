"""Run the test, and turn its last fit into findings, and into the model that the splines start from."""

from dataclasses import dataclass, replace

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.extras.families import DOUBLE_MODE_AMPLITUDE, is_double_mode
from blazhko.analysis.fitting.instrument import DRIFT_DEGREE, Instrument, reference_weights
from blazhko.analysis.fitting.pilot import Pilot
from blazhko.analysis.fitting.plan import Plan
from blazhko.analysis.modulation.confounders import AMPLITUDE_PER_LEVEL, Observer
from blazhko.analysis.modulation.cycles import Cycles
from blazhko.analysis.modulation.limit import depth_limit
from blazhko.analysis.modulation.periodogram import Scores
from blazhko.analysis.modulation.regression import POINT
from blazhko.analysis.modulation.result import Evidence, Findings, Measured, Oscillation, Sinusoid, SlowChange
from blazhko.analysis.modulation.search import FEWEST_NIGHTS, Search
from blazhko.analysis.significance import chi2_limit
from blazhko.analysis.timing.from_search import Timed, time_star
from blazhko.analysis.timing.result import Timing
from blazhko.arrays import Floats
from blazhko.errors import InputError
from blazhko.model.swing import Swing
from blazhko.settings.analysis import ModulationSettings

# The amplitude or the phase takes part in a modulation if it gains more than noise does once in twenty.
TAKES_PART = chi2_limit(2, 0.05)
# A change whose error is larger than this says nothing. Relative, or in radians.
LARGEST_ERROR = 0.1
# The splines multiply a harmonic's swing, and could not bring back one that it had taken to zero.
DEEPEST_SWING = 0.8


@dataclass(frozen=True)
class Outcome:
    """`power` is the deviance that each `frequency` gains, on the scale of one `threshold` for all."""

    findings: Findings
    timing: Timing
    plan: Plan
    frequency: Floats
    power: Floats
    threshold: float


def find_modulation(
    data: Data,
    pilot: Pilot,
    observer: Observer,
    settings: ModulationSettings,
    refine_f0: bool,
    f0_alias: float | None = None,
) -> Outcome:
    try:
        search = Search(data, pilot, observer, settings)
        search.run()
    except np.linalg.LinAlgError:
        raise InputError("the data do not determine the noise; check their errors", "fit_failed") from None
    fit, f0 = search.fit, pilot.plan.f0
    sinusoids = [_sinusoid(search, number) for number in range(len(search.accepted))]
    # Where the amplitude nears zero, the phase may gain or lose a turn, and its slope is no frequency.
    has_phase = sum(sinusoid.depth for sinusoid in sinusoids) < DEEPEST_SWING
    # A wrong count of the cycles between far visits tilts the phase in each, and the ephemeris must follow.
    must_follow = bool(pilot.plan.delay or (data.is_continuous and data.long_gaps))
    timed = time_star(search, data.epoch, has_phase and not f0_alias, must_follow)
    swings = _swings(search, sinusoids)
    own = [number for number in range(len(sinusoids)) if number not in timed.explained]
    is_tested = search.nights.starts.size >= FEWEST_NIGHTS
    change = _slow_change(search, bool(timed.timing.kind)) if is_tested else SlowChange()
    offset, delay = _mean_frequency(search, timed, change), timed.delay
    refine_f0 = refine_f0 and has_phase
    if delay and not refine_f0:
        delay = replace(delay, polynomial=delay.polynomial - [0, offset.value / f0, 0])
    findings = Findings(
        epoch=data.epoch,
        span=data.span,
        n_nights=search.nights.starts.size,
        # Two errors reach to a frequency that fits nearly as well.
        f0_offset=Measured(
            offset.value * (not refine_f0), np.hypot(offset.error, ((f0_alias or f0) - f0) / 2)
        ),
        period_change_rate=timed.timing.period_change_rate if is_tested else Measured(),
        sinusoids=[sinusoids[number] for number in own],
        best_left=search.best_left.peak if search.best_left else Evidence(),
        slow_change=change,
        depth_limit=depth_limit(search, search.periodograms[-1]) if search.periodograms else np.nan,
        second_mode=_second_mode(search),
        waves=list(search.template.waves),
        min_depth=settings.min_depth,
        timing=timed.timing.kind,
        variances=[*fit.variances[POINT], *fit.by_kind[:, :3].ravel()],
    )
    refined = f0 + refine_f0 * offset.value
    plan = replace(
        pilot.plan,
        frequencies=refined * np.arange(1, pilot.plan.n_harmonics + 1),
        f0_err=offset.error,
        swings=tuple(swings[number] for number in own),
        delay=delay,
        instrument=_instrument(data, search).in_step_with(refined, delay, search.nights.time + data.epoch),
    )
    # A spacecraft's trend follows its level, so only the other nights share errors.
    if not (pilot.plan.instrument.trend and search.nights.is_unbroken.all()):
        plan = _with_night_errors(plan, data, search)
    return Outcome(findings, timed.timing, plan, *_periodogram(search))


def _second_mode(search: Search) -> float | None:
    """The first plain wave that has the period and the size of a double-mode star's other mode."""
    least = DOUBLE_MODE_AMPLITUDE * abs(search.result.shape[0])
    for number, wave in enumerate(search.template.waves):
        if is_double_mode(search.template.f0, wave) and np.hypot(*search.fit[f"wave {number}"][:2]) > least:
            return wave
    return None


def _mean_frequency(search: Search, timed: Timed, change: SlowChange) -> Measured:
    """Less the pilot's f0."""
    f0, slope, nights = search.template.f0, timed.timing.slope, search.nights
    if timed.timing.kind:
        return Measured(-f0 * slope.value, f0 * slope.error)
    offset = np.polyfit(nights.time, search.result.slow[1], 1)[0] / (2 * np.pi)
    # Its coefficient is the phase's slope in radians over half the span.
    error = np.sqrt(search.fit.covariance("frequency")[0, 0]) / (np.pi * nights.reach)
    if timed.delay:
        offset, error = -f0 * slope.value, max(error, f0 * slope.error)
    return Measured(offset, np.hypot(error, _hidden_drift(search, change)))


def _hidden_drift(search: Search, change: SlowChange) -> float:
    """How far the data's mean frequency may lie from the star's, if they are too short for a timing.

    A part of a Blazhko cycle tilts the phase, which no fit can tell from another frequency. That tilt is
    taken to be as large, in radians, as the change that is seen and that added light cannot explain.
    """
    amplitude, phase = np.nan_to_num([change.amplitude.value, change.phase.value])
    variance = (max(amplitude**2 - change.explicable**2, 0) + phase**2) / 2
    return float(np.sqrt(variance) / (2 * np.pi * search.nights.time.std()))


def _sinusoid(search: Search, number: int) -> Sinusoid:
    fit, nights, term = search.fit, search.nights, search.result.terms[number]
    cycles, waves = Cycles(term, fit), list[Oscillation | None]()
    explicable = search.template.confounders.explicable_depth(term.frequency)
    # At two errors, all that the level swings at this frequency is added light.
    from_added_light = explicable / AMPLITUDE_PER_LEVEL / 2
    # Axes: shared or the first harmonic's own, amplitude or phase, cosine or sine.
    covariance = fit.covariance(f"shared {number}", f"first {number}").reshape(2, 2, 2, 2, 2, 2)
    for quantity in (0, 1):
        shared, pair = term.shared[quantity], covariance[:, quantity, :, :, quantity]
        (a, b), own = shared + term.own[0, quantity], pair.sum(axis=(0, 2))
        size = np.hypot(a, b) + 1e-300
        along, across = (np.sqrt(v @ own @ v) for v in np.array([[a, b], [-b, a]]) / size)
        gain = max(shared @ np.linalg.solve(pair[0, :, 0], shared), (size / along) ** 2)
        error = float(np.hypot(cycles.size_err(size, along), 0 if quantity else from_added_light))
        wave = Oscillation(size, error, np.arctan2(b, a), across / size)
        waves.append(wave if gain > TAKES_PART and size >= search.settings.min_depth else None)
    formal = float(np.sqrt(fit.covariance(f"slide {number}")[0, 0])) / nights.span
    if term.is_given:
        # As for a given f0, the error includes the distance to the frequency that the data prefer.
        formal = float(np.hypot(formal, fit[f"slide {number}"][0] / nights.span))
    peak = search.accepted[number].peak
    # Two errors of the period reach to one that fits nearly as well.
    to_alias = term.frequency * abs(term.frequency / (peak.alias or term.frequency) - 1) / 2
    return Sinusoid(
        peak,
        Measured(term.frequency, max(cycles.frequency_err(formal), to_alias)),
        nights.cycles_covered(term.frequency),
        waves[0],
        waves[1],
        explicable,
    )


def _swings(search: Search, sinusoids: list[Sinusoid]) -> tuple[Swing, ...]:
    k, terms, swings = search.template.low_orders, search.result.terms, []
    weights = np.array([term.shared + term.own[: k.size] for term in terms]).reshape(len(terms), k.size, 2, 2)
    reach = np.linalg.norm(weights[:, :, 0], axis=2).sum(axis=0)
    weights[:, :, 0] /= np.maximum(reach / DEEPEST_SWING, 1)[:, None]
    for number, (sinusoid, own) in enumerate(zip(sinusoids, weights, strict=True)):
        of_depth, of_phase = np.diag(search.fit.covariance(f"shared {number}")).reshape(2, 2).mean(axis=1)
        variance, frequency = (of_depth + k**2 * of_phase) / 2, sinusoid.frequency
        swings.append(Swing(frequency.value, own[:, 0], own[:, 1], variance, 5.0, frequency.error))
    return tuple(swings)


def _with_night_errors(plan: Plan, data: Data, search: Search) -> Plan:
    """Those of the nights from the ground, which come first."""
    found, nights, variances = search.result, search.nights, search.fit.by_kind[0] / search.fit.variances[0]
    # The template counts its phase from the pilot's f0, and has the delay in its slow part.
    ahead = 2 * np.pi * (found.f0 * nights.time - nights.take(plan.cycles(data))) + found.slow[1]
    k, size = found.low_orders, abs(found.shape[0])
    shape = found.shape[: k.size] / size * np.exp(1j * k * np.angle(np.exp(1j * ahead).sum()))
    return replace(
        plan,
        nightly_error=float(variances[2]),
        nightly_airmass_errors=variances[3:],
        nightly_wave_error=size**2 * variances[:2],
        nightly_shape=np.column_stack([shape.real, shape.imag]),
        out_of_step=_out_of_step(search, plan.swings, data.epoch),
    )


def _out_of_step(search: Search, swings: tuple[Swing, ...], epoch: float) -> Floats:
    """Without it, the splines would take a far night at another phase of the modulation for a drift."""
    nights, variance = search.nights, np.zeros(search.nights.starts.size)
    for swing in swings:
        squares = swing.depth[0] @ swing.depth[0] + swing.phase[0] @ swing.phase[0]
        variance += squares / 2 * nights.out_of_step(swing.frequency)
    variance *= abs(search.result.shape[0]) ** 2 / search.fit.variances[0]
    # It changes only in long gaps.
    since = epoch + nights.centres - nights.gaps / 2
    return np.array([since, variance])[:, np.diff(variance, prepend=-1) != 0]


def _instrument(data: Data, search: Search) -> Instrument:
    """A modulation keeps its phase across the pause between two chunks, and so ties their scales together."""
    fit, instrument = search.fit, search.template.confounders.instrument
    # A new scale moves the mean magnitude by this much, which the offset and the trend must take back.
    shift = instrument.response(instrument.remove(data)).mean()
    if "scales" in fit.regression.blocks:
        change = fit["scales"] - np.average(fit["scales"], weights=reference_weights(data))
        scale, offset = instrument.scale * np.exp(change), instrument.offset - shift * change
        instrument = replace(instrument, scale=scale, offset=offset)
    if "drift" in fit.regression.blocks and (trend := instrument.trend):
        instrument = replace(instrument, drift=fit["drift"].reshape(-1, DRIFT_DEGREE + 1))
        level = trend.value - shift * instrument.drift_at(trend.time)
        instrument = replace(instrument, trend=replace(trend, value=level))
    return instrument


def _slow_change(search: Search, has_timing: bool) -> SlowChange:
    """The walk and the bend against neither. Their four variances gain no more than two parameters do.

    Where the timing accounts for the phase, it is those of the amplitude alone.
    """
    nights, steady = search.nights, search.steady_fit()
    threshold = -2 * np.log(search.settings.false_alarm)
    gain = max(steady.deviance - search.fit.deviance, 0) * search.small_sample_factor
    if has_timing and gain > threshold / 2:
        gain = (
            max(search.fit_without_wander([0]).deviance - search.fit.deviance, 0) * search.small_sample_factor
        )
    changes = nights.mean(search.result.slow)
    changes[0] -= changes[0].mean()
    changes[1] -= np.polyval(np.polyfit(nights.centres, changes[1], 1), nights.centres)
    sizes = np.sqrt(2) * changes.std(axis=1) + 1e-300
    courses = np.einsum("qn,qr->nqr", changes / sizes[:, None], np.eye(2))
    scores = Scores(steady, courses, n_terms=1)
    # An error is that of the size of this very course, in the scatter that the wander leaves.
    calm = Scores(
        steady.with_variances(np.minimum(steady.variances, search.fit.variances)), courses, n_terms=1
    )
    errors = np.maximum(calm.information[:, 0, 0], 1e-12) ** -0.5
    amplitude, phase = (
        Measured(size, error) if error < max(LARGEST_ERROR, size / 3) and size < most else Measured()
        for size, error, most in zip(sizes, errors, (1, np.inf), strict=True)
    )
    tested = slice(1 if has_timing else 2)
    gains = gain * scores.without_each_night()[:, tested].sum(axis=1) / (scores.values[tested].sum() + 1e-300)
    is_fragile = bool(((gains > threshold) != (gain > threshold)).any())
    return SlowChange(
        float(np.exp(-gain / 2)),
        is_fragile,
        amplitude,
        phase,
        search.template.confounders.explicable_change(nights.at_points(changes[0])),
    )


def _periodogram(search: Search) -> tuple[Floats, Floats, float]:
    """Each round's periodogram, scaled so that its peak has the gain that the test gave it."""
    band, trials = search.band, [*search.accepted, *filter(None, [search.best_left])]
    if not trials:
        return np.empty(0), np.empty(0), np.nan
    frequency = band.grid.frequency[inside := band.holds(band.grid.frequency)]
    power = np.zeros(frequency.size)
    for trial, periodogram in zip(trials, search.periodograms, strict=False):
        own, top = periodogram.power[inside], np.abs(frequency - trial.peak.frequency).argmin()
        own = np.minimum(own * min(trial.gain / own[top], 1), trial.gain)
        own[top] = trial.gain
        power = np.maximum(power, own)
    thresholds = band.threshold(search.settings.false_alarm, frequency)
    return frequency, power * thresholds[0] / thresholds, float(thresholds[0])
