"""A fitted model as a table, and that table as something that predicts."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.pilot import Pilot
from blazhko.analysis.fitting.plan import Plan
from blazhko.analysis.fitting.problem import Fitted
from blazhko.analysis.residuals.red_noise import RedNoise
from blazhko.arrays import Floats, Ints, as_labels
from blazhko.errors import InputError
from blazhko.model.curves import Model, Rest
from blazhko.stages.records import Setup, as_record, to_plan
from blazhko.storage.migrations import current_plan
from blazhko.storage.tables import Table


def pilot_table(pilot: Pilot, setup: Setup) -> Table:
    assert pilot.model
    return _spline_table("pilot_model", pilot.model, pilot.plan, setup)


def to_pilot(table: Table, data: Data) -> Pilot:
    plan = to_plan(table.meta["plan"])
    return Pilot(data, plan, _to_model(table, plan), table.meta["max_harmonics"])


def _spline_table(name: str, model: Model, plan: Plan, setup: Setup) -> Table:
    n_splines, frequencies = len(model.coefficients), np.append(0, plan.frequencies)
    pairs = np.insert(model.coefficients, 1, 0, axis=1).T
    columns = {
        "frequency": np.repeat(frequencies, n_splines),
        "spline": np.tile(np.arange(n_splines), frequencies.size),
        "cos": pairs[::2].ravel(),
        "sin": pairs[1::2].ravel(),
    }
    meta = {"setup": as_record(setup), "plan": as_record(plan), "rest": model.rest and as_record(model.rest)}
    return Table(name, columns, meta)


def _to_model(table: Table, plan: Plan) -> Model:
    pairs = np.stack([table["cos"], table["sin"]]).reshape(2, -1, plan.basis.n_splines)
    coefficients = np.delete(pairs.transpose(2, 1, 0).reshape(plan.basis.n_splines, -1), 1, axis=1)
    stored = table.meta.get("rest")
    rest = Rest(**{key: np.array(values) for key, values in stored.items()}) if stored else None
    return Model(
        plan.basis,
        plan.frequencies,
        coefficients,
        Setup.of(table).epoch,
        plan.swings,
        rest,
        plan.f0_err,
        plan.delay,
    )


def model_table(name: str, fitted: Fitted, data: Data, setup: Setup, lightcurve: Table) -> Table:
    table, solution = _spline_table(name, fitted.model, fitted.plan, setup), fitted.solution
    times = [data.time[data.chunk == c] for c in range(data.n_chunks)]
    in_reference = np.ones(data.n_chunks, bool) if data.in_reference_band is None else data.in_reference_band
    meta = {
        "level": data.level,
        "chunks": lightcurve.meta["chunks"] if setup.stepped else [],
        "chunk_ranges": [[part[0], part[-1]] for part in times],
        "default_chunks": np.flatnonzero(in_reference).tolist(),
        "time_zero": lightcurve.meta.get("time_zero"),
        "edf": solution.edf,
        "sigma2": solution.sigma2,
        "aicc": solution.aicc,
    }
    table.meta.update(meta)
    return table


@dataclass(frozen=True)
class StoredModel:
    """`default_chunks` are those of the reference band, which serve when no chunk is named."""

    plan: Plan
    model: Model
    chunks: list[str]
    chunk_ranges: Floats
    default_chunks: Ints
    red_noise: RedNoise = field(default_factory=RedNoise)

    @classmethod
    def of(cls, table: Table) -> "StoredModel":
        plan, ranges = to_plan(current_plan(table.meta)), np.array(table.meta["chunk_ranges"])
        defaults = np.array(table.meta.get("default_chunks", range(len(ranges))))
        red_noise = RedNoise(**table.meta.get("red_noise", {}))
        return cls(plan, _to_model(table, plan), table.meta["chunks"], ranges, defaults, red_noise)

    def predict(self, time: ArrayLike, chunk: ArrayLike | None = None, steps: bool = True) -> Floats:
        star, instrument = self.model.predict(time), self.plan.instrument
        flat = np.asarray(time, float).ravel()
        if not steps:
            return star + instrument.trend_at(flat).reshape(star.shape)
        number = self._nearest(flat) if chunk is None or not self.chunks else self._named(chunk, star.shape)
        return instrument.apply(star.ravel(), flat, number).reshape(star.shape)

    def _nearest(self, time: Floats) -> Ints:
        start, stop = self.chunk_ranges[self.default_chunks].T
        order = np.argsort(start)
        borders = np.maximum.accumulate((stop[order][:-1] + start[order][1:]) / 2)
        return self.default_chunks[order[np.searchsorted(borders, time)]]

    def _named(self, chunk: ArrayLike, shape: tuple[int, ...]) -> Ints:
        names, places = np.unique(np.broadcast_to(as_labels(chunk), shape).ravel(), return_inverse=True)
        if unknown := set(names.tolist()) - set(self.chunks):
            raise InputError(f"the model has no chunk {unknown.pop()!r}; it has {', '.join(self.chunks)}")
        return np.array([self.chunks.index(name) for name in names], int)[places]
