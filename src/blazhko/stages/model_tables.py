"""The final model as tables: at the points, as curves over time, and by chunk."""

import numpy as np

from blazhko.analysis.fitting.problem import Fitted, Problem
from blazhko.analysis.residuals.red_noise import RedNoise
from blazhko.arrays import ERROR_BITS, VALUE_BITS, Floats, shortened
from blazhko.errors import InputError
from blazhko.model.banded import BlockBand
from blazhko.model.reverting import RevertingSystem
from blazhko.stages.records import Setup, to_data
from blazhko.stages.stored_model import StoredModel
from blazhko.storage.tables import Table, Tables

POINTS_PER_INTERVAL, FEWEST_POINTS, MOST_POINTS_FOR_SWINGS = 4, 100, 4000
# A swing gets the first number of points in each cycle, or as few as the second to stay within USUAL_ROWS.
POINTS_PER_SWING, FEWEST_PER_SWING, USUAL_ROWS = 8, 3, 4000
# A curve is in a gap when no point is within half a knot interval, but within these limits in days.
GAP_LIMITS = (1.0, 15.0)


def star_error(tables: Tables, time: Floats) -> Floats:
    """The standard error of a stored model at any times. It takes one solve."""
    stored = StoredModel.of(tables["model"])
    if "lightcurve" not in tables:
        raise InputError("there are no errors without lightcurve.parquet", "missing_file")
    if not (stored.plan.tau_pinned or stored.model.rest):
        raise InputError("a model from before format 3 has errors only in its tables; analyse the star again")
    problem = Problem(to_data(tables["lightcurve"], Setup.of(tables["model"])), stored.plan)
    return stored.model.standard_error(time, _covariance(problem, problem.as_planned(), stored.red_noise))


def _covariance(problem: Problem, fitted: Fitted, red_noise: RedNoise) -> BlockBand:
    factors = red_noise.factors_of_curves(fitted.plan.frequencies)
    if isinstance(problem.system, RevertingSystem) and factors.max() > 1:
        return problem.system.covariance_in_red_noise(fitted.solution, factors)
    return problem.system.covariance(fitted.solution)


class ModelTables:
    def __init__(self, problem: Problem, fitted: Fitted, red_noise: RedNoise) -> None:
        self._data, self._fitted, self._instrument = problem.data, fitted, fitted.plan.instrument
        self._covariance = _covariance(problem, fitted, red_noise)
        self._trend_nodes = np.zeros((2, 1))
        if trend := self._instrument.trend:
            smoother = problem.trend_smoother()
            self._trend_nodes = np.array(
                [smoother.nodes, fitted.solution.sigma2 * smoother.variance(trend.cutoff)]
            )

    def fit(self) -> Table:
        data, fitted, instrument = self._data, self._fitted, self._instrument
        model = instrument.apply(fitted.star, data.time, data.chunk)
        trend = instrument.trend_at(data.time, data.chunk)
        star_err = fitted.model.standard_error(data.time, self._covariance)
        gain = instrument.gain(fitted.star, data.time, data.chunk)
        columns = {
            "time": data.time,
            "mag": data.mag,
            "model": model,
            "model_err": shortened(np.hypot(gain * star_err, self._trend_err(data.time)), VALUE_BITS),
            "residual": data.mag - model,
            "used": data.weights_without(fitted.plan.outliers) > 0,
            "mag_corrected": fitted.star + fitted.residual + trend,
            "trend": trend + fitted.model.weights_at(data.time, slice(1))[0],
        }
        return Table("fit", columns)

    def curves(self) -> Table:
        plan, time = self._fitted.plan, self._curve_times()
        curves = self._fitted.model.curves(time, self._covariance)
        k = np.arange(plan.frequencies.size + 1)
        columns = {
            "time": np.tile(time, k.size),
            "frequency": np.repeat(np.append(0, plan.frequencies), time.size),
            "harmonic": np.repeat(np.where(k <= plan.n_harmonics, k, -1), time.size),
            "in_gap": np.tile(
                self._distance_to_data(time) > np.clip(plan.basis.spacing / 2, *GAP_LIMITS), k.size
            ),
        }
        trend = {
            "cos": curves.trend + self._instrument.trend_at(time),
            "cos_err": np.hypot(curves.trend_err, self._trend_err(time)),
        }
        for name in ("cos", "sin", "amplitude", "phase"):
            for key, bits in ((name, VALUE_BITS), (f"{name}_err", ERROR_BITS)):
                values = np.append(trend.get(key, np.full(time.size, np.nan)), getattr(curves, key))
                columns[key] = shortened(values, bits)
        return Table("curves", columns)

    def chunks(self, lightcurve: Table, left_out: dict[str, list[str]], setup: Setup) -> Table:
        labels, rows = lightcurve.meta["chunks"], []
        bands = lightcurve.meta.get("chunk_bands") or [lightcurve.meta.get("band")] * len(labels)
        for number, (label, band) in enumerate(zip(labels, bands, strict=True)):
            time = lightcurve["time"][lightcurve["chunk"] == label]
            row = {"chunk": label, "t_min": time[0], "t_max": time[-1], "n_points": time.size, "band": band}
            row |= {"scale": 1, "offset": 0, "crowding": lightcurve.meta.get("crowding", {}).get(label)}
            row["left_out"] = "; ".join(left_out.get(label, []))
            if setup.scatter:
                row["scatter"] = setup.scatter[number if setup.stepped else 0]
            if self._data.n_chunks > 1:
                terms = ("scale", "scale_err", "offset", "offset_err")
                row |= {key: getattr(self._instrument, key)[number] for key in terms}
            rows.append(row)
        return Table.from_rows("chunks", rows, {"scaled_in_flux": self._instrument.in_flux})

    def _curve_times(self) -> Floats:
        """Enough to draw the splines, the swings and the trend."""
        plan, trend = self._fitted.plan, self._instrument.trend
        quickest = max([0, *(swing.frequency for swing in plan.swings), trend.cutoff / 2 if trend else 0])
        skipped = sum(end - begin for begin, end in plan.basis.gaps)
        cycles, usual = quickest * (self._data.span - skipped), USUAL_ROWS / (plan.frequencies.size + 1)
        for_splines = max(POINTS_PER_INTERVAL * plan.basis.n_intervals, FEWEST_POINTS)
        if not self._data.is_continuous and FEWEST_PER_SWING * cycles > max(usual, for_splines):
            # Fewer even times would show a false, slow beat. Those of the observations cannot.
            step = int(np.ceil(self._data.time.size / max(usual - for_splines, FEWEST_POINTS)))
            return np.union1d(plan.basis.even_times(1 + for_splines), self._data.time[::step])
        wanted = np.clip(usual, FEWEST_PER_SWING * cycles, POINTS_PER_SWING * cycles)
        return plan.basis.even_times(1 + max(for_splines, min(int(wanted), MOST_POINTS_FOR_SWINGS)))

    def _distance_to_data(self, time: Floats) -> Floats:
        points = np.delete(self._data.time, self._fitted.plan.excluded)
        following = np.searchsorted(points, time).clip(1, points.size - 1)
        return np.abs(points[[following - 1, following]] - time).min(axis=0)

    def _trend_err(self, time: Floats) -> Floats:
        return np.sqrt(np.interp(time, *self._trend_nodes))
