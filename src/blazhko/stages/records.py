"""Between the tables that stages store and the typed records that the analysis takes."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.instrument import Instrument
from blazhko.analysis.fitting.plan import Plan
from blazhko.analysis.fitting.trend import Trend
from blazhko.analysis.modulation.confounders import Observer
from blazhko.analysis.modulation.result import Evidence, Findings, Measured, Oscillation, Sinusoid, SlowChange
from blazhko.arrays import Floats
from blazhko.instruments import identify_mission
from blazhko.model.basis import Basis
from blazhko.model.delay import Delay, Orbit
from blazhko.model.estimator import relative_weights
from blazhko.model.swing import Swing
from blazhko.storage.tables import Table

Record = dict[str, Any]

# One error that is far too small must not give its point the whole fit. A share of the median error.
SMALLEST_ERROR = 0.2


@dataclass(frozen=True)
class Setup:
    """The choices that `select` makes for all later stages. `stepped` gives each chunk its own terms.

    In campaigns and over decades, each chunk has a zero point in `levels` and a `scatter` beyond its errors.
    With several bands, or a spacecraft beside the ground, its errors are multiplied by its `band_noise`.
    """

    epoch: float
    weighted: bool
    stepped: bool
    levels: list[float] | None = None
    scatter: list[float] | None = None
    band_noise: list[float] | None = None

    @classmethod
    def of(cls, table: Table) -> "Setup":
        return cls(**table.meta["setup"])


def to_data(lightcurve: Table, setup: Setup) -> Data:
    time, errors = lightcurve["time"], stated_errors(lightcurve, setup)
    chunk, reference = np.zeros(time.size, np.int64), None
    if setup.stepped:
        labels = np.array(lightcurve.meta["chunks"])
        chunk = np.argsort(labels)[np.searchsorted(np.sort(labels), lightcurve["chunk"])]
    if setup.scatter:
        errors = np.hypot(errors, np.array(setup.scatter)[chunk])
    if setup.band_noise:
        errors = (errors if errors.any() else 1) * np.array(setup.band_noise)[chunk]
    weights = relative_weights(errors) if errors.any() else np.ones(time.size)
    if bands := lightcurve.meta.get("chunk_bands"):
        reference = np.array(bands) == lightcurve.meta["band"]
    levels = np.array(setup.levels) if setup.levels else None
    return Data(
        time, lightcurve["mag"], weights, chunk, setup.epoch, lightcurve.meta["cadence"], reference, levels
    )


def stated_errors(lightcurve: Table, setup: Setup) -> Floats:
    """Zero if they are not used."""
    errors = lightcurve["mag_err"]
    return np.maximum(errors, SMALLEST_ERROR * np.median(errors)) if setup.weighted else np.zeros(errors.size)


def to_observer(lightcurve: Table, data: Data) -> Observer:
    """Only continuous data are taken to be a mission's by their cadence alone."""
    mission = identify_mission(lightcurve.meta["mission"], data.cadence if data.is_continuous else None)
    return Observer(mission, bool(lightcurve.meta.get("barycentric")))


def as_record(value: Any) -> Record:
    """A dataclass as JSON can hold it."""

    def plain(items: list[tuple[str, Any]]) -> Record:
        return {key: item.tolist() if hasattr(item, "tolist") else item for key, item in items}

    return asdict(value, dict_factory=plain)


def to_plan(record: Record) -> Plan:
    """Every field of the record is passed on, so that none can be forgotten here."""
    instrument = _with_arrays(record["instrument"])
    trend = instrument["trend"] and Trend(**_with_arrays(instrument["trend"]))
    terms = {key: instrument[key] if instrument[key].size else np.empty((0, 0)) for key in ("drift", "shape")}
    instrument["delay"] = to_delay(instrument.get("delay"))
    typed: Record = {
        "basis": Basis(**{**record["basis"], "gaps": tuple(map(tuple, record["basis"]["gaps"]))}),
        "instrument": Instrument(**{**instrument, "trend": trend, **terms}),
        "swings": tuple(Swing(**_with_arrays(swing)) for swing in record["swings"]),
        "delay": to_delay(record.get("delay")),
        **{key: np.array(record.get(key, []), np.int64) for key in ("outliers", "masked", "excluded")},
    }
    return Plan(**_with_arrays({key: record[key] for key in record.keys() - typed.keys()}) | typed)


def to_delay(record: Record | None) -> Delay | None:
    if not record:
        return None
    fields = _with_arrays(record)
    fields["orbit"] = record["orbit"] and Orbit(**record["orbit"])
    return Delay(**fields)


def to_findings(record: Record) -> Findings:
    def filled(kind: type, fields: Record, **parts: type) -> Any:
        return kind(**fields | {key: fields[key] and part(**fields[key]) for key, part in parts.items()})

    parts = {"peak": Evidence, "frequency": Measured, "amplitude": Oscillation, "phase": Oscillation}
    nested = {
        "sinusoids": [filled(Sinusoid, each, **parts) for each in record["sinusoids"]],
        "slow_change": filled(SlowChange, record["slow_change"], amplitude=Measured, phase=Measured),
    }
    return filled(
        Findings, record | nested, f0_offset=Measured, period_change_rate=Measured, best_left=Evidence
    )


def _with_arrays(record: Record) -> Record:
    return {key: np.array(value) if isinstance(value, list) else value for key, value in record.items()}
