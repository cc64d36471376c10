"""Between the tables that stages store and the objects that the analysis takes."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from blazhko.analysis.fitting.problem import Data, Fitted, Plan, Steps
from blazhko.arrays import Floats, as_labels
from blazhko.errors import InputError
from blazhko.model.basis import Basis
from blazhko.model.curves import Model
from blazhko.model.estimator import relative_weights
from blazhko.storage.tables import Table


def to_data(lightcurve: Table, setup: dict[str, Any]) -> Data:
    """`setup` holds the choices that `select` made for all later stages: epoch, weighted and stepped."""
    time, errors = lightcurve["time"], lightcurve["mag_err"]
    weights = np.ones(time.size)
    if setup["weighted"]:
        # One error that is far too small must not give its point the whole fit.
        weights = relative_weights(np.maximum(errors, np.median(errors) / 5))
    chunk = np.zeros(time.size, np.int64)
    if setup["stepped"]:
        labels = np.array(lightcurve.meta["chunks"])
        chunk = np.argsort(labels)[np.searchsorted(np.sort(labels), lightcurve["chunk"])]
    return Data(time, lightcurve["mag"], weights, chunk, setup["epoch"], lightcurve.meta["cadence"])


def plan_record(plan: Plan) -> dict[str, Any]:
    def plain(items: list[tuple[str, Any]]) -> dict[str, Any]:
        return {key: value.tolist() if hasattr(value, "tolist") else value for key, value in items}

    return asdict(plan, dict_factory=plain)


def to_plan(record: dict[str, Any]) -> Plan:
    return Plan(
        np.array(record["frequencies"]),
        record["n_harmonics"],
        Basis(**record["basis"]),
        np.array(record["tau"]),
        record["tau_pinned"],
        np.array(record["shrinkage"]),
        Steps(**{key: np.array(values) for key, values in record["steps"].items()}),
        np.array(record["outliers"], np.int64),
    )


def model_table(name: str, fitted: Fitted, data: Data, setup: dict[str, Any], labels: list[str]) -> Table:
    coefficients, solution = fitted.model.coefficients, fitted.solution
    n_splines = len(coefficients)
    frequencies = np.append(0, fitted.plan.frequencies)
    pairs = np.insert(coefficients, 1, 0, axis=1).T
    columns = {
        "frequency": np.repeat(frequencies, n_splines),
        "spline": np.tile(np.arange(n_splines), frequencies.size),
        "cos": pairs[::2].ravel(),
        "sin": pairs[1::2].ravel(),
    }
    times = [data.time[data.chunk == c] for c in range(data.n_chunks)]
    meta = {
        "setup": setup,
        "plan": plan_record(fitted.plan),
        "level": data.level,
        "chunks": labels if setup["stepped"] else [],
        "chunk_ranges": [[part[0], part[-1]] for part in times],
        "edf": solution.edf,
        "sigma2": solution.sigma2,
        "aicc": solution.aicc,
    }
    return Table(name, columns, meta)


@dataclass(frozen=True)
class StoredModel:
    """What a model table holds."""

    plan: Plan
    model: Model
    meta: dict[str, Any]

    @classmethod
    def of(cls, table: Table) -> "StoredModel":
        plan = to_plan(table.meta["plan"])
        pairs = np.stack([table["cos"], table["sin"]]).reshape(2, -1, plan.basis.n_splines)
        coefficients = np.delete(pairs.transpose(2, 1, 0).reshape(plan.basis.n_splines, -1), 1, axis=1)
        return cls(
            plan, Model(plan.basis, plan.frequencies, coefficients, table.meta["setup"]["epoch"]), table.meta
        )

    def predict(self, time: ArrayLike, chunk: ArrayLike | None = None, steps: bool = True) -> Floats:
        smooth = self.model.predict(time)
        labels = self.meta["chunks"]
        if not steps or not labels:
            return smooth
        if chunk is None:
            start, stop = np.array(self.meta["chunk_ranges"]).T
            order = np.argsort(start)
            borders = np.maximum.accumulate((stop[order][:-1] + start[order][1:]) / 2)
            number = order[np.searchsorted(borders, np.asarray(time, float))]
        else:
            names, places = np.unique(as_labels(chunk), return_inverse=True)
            if unknown := set(names.tolist()) - set(labels):
                raise InputError(f"the model has no chunk {unknown.pop()!r}; it has {', '.join(labels)}")
            number = np.array([labels.index(name) for name in names])[places]
        return self.plan.steps.apply(smooth, number, self.meta["level"])
