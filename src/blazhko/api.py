"""The whole analysis of one star in memory, and its results, fresh or stored."""

import os
from collections.abc import Mapping
from dataclasses import replace
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from blazhko.arrays import Floats, masked
from blazhko.errors import RESULTS, InputError, SettingsError
from blazhko.lightcurve import LightCurve
from blazhko.quantities import TimeAxis, is_plain, to_days, to_frequency, to_position, to_times
from blazhko.reading.objects import from_object, from_values
from blazhko.reading.time.barycentre import barycentric_correction
from blazhko.settings import Settings, parse, without_survey_keys
from blazhko.stages.graph import STAGES, stages_for
from blazhko.stages.runner import run_segment, run_stage
from blazhko.stages.stored_model import StoredModel
from blazhko.star import Star
from blazhko.storage.tables import Table, Tables, read_table, write_table
from blazhko.survey.inputs.config_file import read_config

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

Config = Mapping[str, Any] | str | os.PathLike[str] | None
_TABLES = [name for stage in STAGES.values() for name in stage.writes]


class Analysis:
    """One star's results. Each table is a DataFrame named as its file: `.frequencies`, `.fit`, …"""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables

    @property
    def summary(self) -> dict[str, Any]:
        """The catalog row."""
        if "summary" not in self._tables:
            raise AttributeError("this folder has no summary.parquet")
        return self._tables["summary"].rows()[0]

    def __getattr__(self, name: str) -> "pd.DataFrame":
        if name not in _TABLES or name not in self._tables:
            raise AttributeError(f"this analysis has no table {name!r}")
        return self._tables[name].to_pandas()

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._tables]

    def __repr__(self) -> str:
        row = self.summary if "summary" in self._tables else {}
        return (
            f"<Analysis: {', '.join(f'{key} {row.get(key)}' for key in ('status', 'period', 'modulation'))}>"
        )

    def _repr_html_(self) -> str | None:
        from blazhko.report.notebook import summary_html

        return summary_html(self.summary) if "summary" in self._tables else None

    def plot(
        self, panel: str | None = None, *, width: float | None = None, title: str | None = None
    ) -> "Figure":
        """The star's sheet, or one `panel` of those that `blazhko plot --help` lists, `width` inches wide.

        It needs no pyplot: a notebook shows it, and its `savefig` writes it.
        """
        from blazhko.stages.sheet import panel_of, sheet_of

        if panel is None and (width is not None or title is not None):
            raise SettingsError("a width and a title go with one panel; the sheet has its own")
        return sheet_of(self._tables) if panel is None else panel_of(self._tables, panel, width, title)

    def predict(self, t: ArrayLike, chunk: ArrayLike | None = None, *, steps: bool = True) -> Floats:
        """Magnitudes at any times, on the scale and offset of `chunk`: by default the nearest in time.

        With `steps=False` it is the star alone, as in the column `mag_corrected`.
        Plain numbers are in the light curve's time system, or are full Julian dates. A `Time` is
        converted to that system, and where it is masked the result is NaN.
        """
        model = self._model()
        times = self._on_own_axis(t)
        is_masked = np.broadcast_to(masked(t), times.shape)
        times = np.where(is_masked, model.meta["chunk_ranges"][0][0], times)
        return np.where(is_masked, np.nan, StoredModel.of(model).predict(times, chunk, steps))

    def standard_error(self, t: ArrayLike) -> Floats:
        """That of `predict` for the star alone. It grows in gaps and past the ends."""
        from blazhko.stages.model_tables import star_error

        self.predict(t)
        times = self._on_own_axis(t)
        is_masked = np.broadcast_to(masked(t), times.shape)
        with threadpool_limits(1):
            return np.where(is_masked, np.nan, star_error(self._tables, np.where(is_masked, 0, times)))

    def next_maxima(self, after: Any, count: int = 10) -> "pd.DataFrame":
        """`time` and `time_err` of the next maxima of light, in days of the light curve's time system.

        `after` is one time, as `predict` takes it. The error is that of a single observed maximum.
        """
        from blazhko.stages.forecast import Forecast

        start = self._one_time(after, count)
        return _times_table(*Forecast.of(self._tables).after(start, count))

    def next_blazhko_maxima(self, after: Any, count: int = 10) -> "pd.DataFrame":
        """The same for the largest amplitude. It is empty if the amplitude has no period."""
        from blazhko.stages.forecast import blazhko_maxima

        return _times_table(*blazhko_maxima(self.summary, self._one_time(after, count), count))

    def _one_time(self, after: Any, count: int) -> float:
        self._model()
        if (time := self._on_own_axis(after)).size != 1 or not np.isfinite(time).all():
            raise InputError("after must be one time")
        if not (isinstance(count, Integral) and count > 0):
            raise InputError(f"count must be a whole number from 1 up, not {count!r}")
        return float(time.item())

    def _model(self) -> Table:
        model = self._tables["model"]
        if model.meta["status"] != "ok":
            raise InputError(f"there is no model: {model.meta['reason']}", model.meta["status"])
        return model

    def _on_own_axis(self, t: Any) -> Floats:
        model = self._tables["model"].meta
        known = {**(self._tables["lightcurve"].meta if "lightcurve" in self._tables else {}), **model}
        ranges, zero = np.array(model["chunk_ranges"]), known.get("time_zero")
        days = TimeAxis(zero, ranges.min(), ranges.max()).days(t)
        if (position := known.get("corrected_for")) and zero is not None and to_times(t).barycentric is False:
            return days + barycentric_correction(days + zero, position)
        return days

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the tables for `load`, in place of any that the folder has."""
        paths = {name: Path(folder, f"{name}.parquet") for name in _TABLES}
        # An interrupted save must not leave old tables among new ones.
        for path in paths.values():
            path.unlink(missing_ok=True)
        for name, table in self._tables.items():
            write_table(table, paths[name])


def _times_table(time: Floats, errors: Floats) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame({"time": time, "time_err": errors})


def analyze(
    time: Any,
    mag: ArrayLike | None = None,
    mag_err: ArrayLike | None = None,
    *,
    chunk: ArrayLike | None = None,
    band: ArrayLike | None = None,
    f0: Any = None,
    period: Any = None,
    t_min: Any = None,
    t_max: Any = None,
    ra: Any = None,
    dec: Any = None,
    name: str = "star",
    config: Config = None,
) -> Analysis:
    """Run the whole automatic analysis, with the same code and numbers as the workflow.

    Parameters
    ----------
    time, mag, mag_err : (N,) days and magnitudes. A `Time`, a `Quantity` and a mask are honoured,
        so a `mag` with a unit of flux is a flux. In place of the three, `time` may be a path, a DataFrame,
        an astropy table, what `read` returns, a lightkurve `LightCurve`, or a list of them.
    chunk : (N,) each point's quarter or sector. Each gets a scale and an offset.
    band : (N,) each point's band. All are fitted together. One name, as in `band="r"`, is `read.band`.
    f0, period : the pulsation, in cycles a day or in days. Without them it is searched for.
    t_min, t_max : the time window to use.
    ra, dec : in degrees. Times that are known to be uncorrected are brought to the barycentre.
    config : settings by section, as in `{"select": {"n_harmonics": 15}}`, or the path of a config file.

    Raises InputError for data that cannot be used. A star without pulsation, or whose period they do not
    fix, is a result and no error: `summary["status"]` says so, and the later tables are empty.

    >>> t = np.arange(0, 60, 0.02)
    >>> mag = 0.3 * (1 + 0.1 * np.sin(2 * np.pi * t / 15)) * np.sin(2 * np.pi * 1.8 * t)
    >>> row = analyze(t, mag + np.random.default_rng(0).normal(0, 0.001, t.size)).summary
    >>> row["modulation"], round(row["am_period"], 1)
    ('blazhko', 15.0)
    """
    settings, position = to_settings(config), to_position(ra, dec)
    labels = {key: values for key, values in (("chunk", chunk), ("band", band)) if values is not None}
    if isinstance(band, str):
        settings = replace(settings, read=replace(settings.read, band=str(labels.pop("band"))))
    if mag is not None:
        curve = from_values(time, mag, mag_err, labels, settings.read, position)
    elif mag_err is not None:
        raise InputError("mag_err goes with time and mag; a light curve or a table has its own errors")
    else:
        curve = from_object(time, labels, settings.read, position)
    window = _limit(t_min, "t_min", curve), _limit(t_max, "t_max", curve)
    result = run_all(curve, Star(name, "", to_f0(f0, period), *window), settings)
    if (row := result.summary)["status"] not in RESULTS:
        raise InputError(row["reason"], row["status"])
    return result


def load(star_folder: str | os.PathLike[str]) -> Analysis:
    """The results that the workflow or `blazhko fit` wrote for one star."""
    paths = {name: Path(star_folder, f"{name}.parquet") for name in _TABLES}
    return Analysis(
        {name: read_table(path) for name, path in paths.items() if name == "model" or path.exists()}
    )


def run_all(curve: LightCurve, star: Star, settings: Settings) -> Analysis:
    # The matrices are small blocks, which more threads only slow down.
    with threadpool_limits(1):
        tables = run_segment(lambda: curve, star, settings)
        for name in stages_for(settings)[1:]:
            tables |= run_stage(name, tables, star, settings)
    return Analysis(tables)


def to_settings(config: Config, origin: str = "config") -> Settings:
    if config is None:
        return Settings()
    if isinstance(config, Mapping):
        return parse(without_survey_keys(config), origin)
    return parse(without_survey_keys(read_config(Path(config))), os.fspath(config))


def to_f0(f0: Any, period: Any) -> float | None:
    if f0 is not None and period is not None:
        raise SettingsError("give f0 or period, not both")
    if f0 is None and period is None:
        return None
    value = to_days(period, "period") if f0 is None else to_frequency(f0, "f0")
    if value.size != 1 or not 0 < value.item() < np.inf:
        raise SettingsError("f0 and period must be positive numbers")
    return 1 / value.item() if f0 is None else value.item()


def _limit(time: Any, name: str, curve: LightCurve) -> float | None:
    """One end of the time window, in the light curve's system. A plain number may lie anywhere."""
    if time is None or not curve.time.size:
        return None
    axis = TimeAxis(curve.meta.get("time_zero"), float(curve.time.min()), float(curve.time.max()))
    if is_plain(time):
        axis = replace(axis, first=-np.inf, last=np.inf)
    days = axis.days(time, name)
    if days.size != 1 or np.isnan(days.item()):
        raise InputError(f"{name} must be one time")
    return days.item()
