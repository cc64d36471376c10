"""All settings of one star, checked against the schema that their declarations make."""

import difflib
import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from functools import cache
from typing import Any

from blazhko.errors import SettingsError
from blazhko.settings.analysis import (
    ClassifySettings,
    CompareSettings,
    FitSettings,
    ModulationSettings,
    PrewhitenSettings,
    SegmentSettings,
    SelectSettings,
    SpectrumSettings,
)
from blazhko.settings.download import DownloadSettings
from blazhko.settings.read import ReadSettings
from blazhko.settings.survey import SurveySettings


@dataclass(frozen=True)
class Settings:
    download: DownloadSettings = field(default_factory=DownloadSettings)
    read: ReadSettings = field(default_factory=ReadSettings)
    segment: SegmentSettings = field(default_factory=SegmentSettings)
    select: SelectSettings = field(default_factory=SelectSettings)
    fit: FitSettings = field(default_factory=FitSettings)
    prewhiten: PrewhitenSettings = field(default_factory=PrewhitenSettings)
    spectrum: SpectrumSettings = field(default_factory=SpectrumSettings)
    modulation: ModulationSettings = field(default_factory=ModulationSettings)
    compare: CompareSettings = field(default_factory=CompareSettings)
    classify: ClassifySettings = field(default_factory=ClassifySettings)

    def section(self, name: str) -> dict[str, Any]:
        return asdict(getattr(self, name))


SECTIONS: dict[str, Any] = {section.name: section.type for section in fields(Settings)}


@cache
def schema() -> dict[str, Any]:
    """The JSON Schema of the sections."""
    return closed({name: closed(properties(kind)) for name, kind in SECTIONS.items()})


def survey_schema() -> dict[str, Any]:
    """The JSON Schema of a whole config file."""
    return closed(properties(SurveySettings) | schema()["properties"])


def properties(kind: Any) -> dict[str, Any]:
    return {key.name: {**key.metadata, "default": _plain(key.default)} for key in fields(kind)}


def without_survey_keys(config: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in config.items() if key not in properties(SurveySettings)}


def build(config: Mapping[str, Any]) -> Settings:
    """Settings from sections that have passed `parse`."""
    return Settings(**{name: SECTIONS[name](**values) for name, values in config.items()})


def parse(config: Mapping[str, Any], origin: str = "config") -> Settings:
    """Settings from a mapping of sections; an unknown key or a bad value is refused by name."""
    config = {name: {} if values is None else _plain(values) for name, values in config.items()}
    check(config, schema(), origin)
    settings = build(config)
    if settings.read.mag_column and settings.read.flux_column:
        raise SettingsError(f"{origin}: give read.mag_column or read.flux_column, not both")
    if any(len(span) != 2 or span[0] >= span[1] for span in settings.read.spans):
        raise SettingsError(
            f"{origin}: read.exclude needs a start and a later end for each span, as in [300, 310]"
        )
    if (settings.modulation.period or math.inf) < settings.modulation.min_period:
        raise SettingsError(f"{origin}: modulation.period is below modulation.min_period; lower that too")
    if conflict := _conflict(settings.select):
        raise SettingsError(f"{origin}: {conflict}")
    return settings


def check(config: Any, against: Mapping[str, Any], origin: str) -> None:
    """Raise a SettingsError that names the first key which breaks the schema."""
    for error in _validator()(against).iter_errors(config):
        path = [str(part) for part in error.absolute_path]
        if error.validator != "additionalProperties":
            raise SettingsError(f"{origin}: {'.'.join(path)}: {error.message}")
        known = list(error.schema["properties"])
        unknown = next(str(key) for key in error.instance if key not in known)
        close = difflib.get_close_matches(unknown, known, n=1)
        hint = f"did you mean {close[0]!r}?" if close else f"the keys are {', '.join(known)}"
        raise SettingsError(f"{origin}: unknown key {'.'.join([*path, unknown])!r}; {hint}")


@cache
def _validator() -> Any:
    """Made once, as is the schema, since each of 10,000 stars may have settings of its own."""
    from jsonschema import Draft202012Validator, validators

    # JSON Schema lets 3.0 pass as an integer and NaN as a number.
    types = Draft202012Validator.TYPE_CHECKER.redefine_many(
        {
            "integer": lambda _, value: type(value) is int,
            "number": lambda _, value: type(value) in (int, float) and math.isfinite(value),
        }
    )
    return validators.extend(Draft202012Validator, type_checker=types)


def closed(keys: dict[str, Any]) -> dict[str, Any]:
    return {"type": "object", "properties": keys, "additionalProperties": False}


def _plain(value: Any) -> Any:
    """Tuples and NumPy values as the lists and numbers that YAML would give."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value


def _conflict(select: SelectSettings) -> str | None:
    n_curves = 1 + 2 * ((select.n_harmonics or 0) + len(select.extra_frequencies))
    if select.min_frequency >= select.max_frequency:
        return "select.min_frequency must be below select.max_frequency"
    if select.knot_spacing and select.n_splines:
        return "give select.knot_spacing or select.n_splines, not both"
    for n_splines in filter(None, [select.n_splines, *select.n_splines_grid]):
        if n_splines <= max(select.degree, select.penalty_order or 1):
            return f"select.n_splines: {n_splines} must exceed the degree and the penalty order"
    if isinstance(select.tau, list) and (not select.n_harmonics or len(select.tau) != n_curves):
        return "select.tau as a list needs select.n_harmonics, and one value for each of the 2K + 1 curves"
    if select.criterion != "paper":
        if select.n_splines_grid or select.tau_groups:
            return "select.n_splines_grid and select.tau_groups need select.criterion: paper"
        return None
    if not select.n_harmonics:
        return "select.criterion: paper needs select.n_harmonics"
    if bool(select.n_splines_grid) == bool(select.n_splines or select.knot_spacing):
        return "select.criterion: paper needs one of select.n_splines_grid, n_splines and knot_spacing"
    if bool(select.tau_groups) == (select.tau is not None):
        return "select.criterion: paper needs one of select.tau_groups and select.tau"
    if select.tau_groups and (covered := sum(group["curves"] for group in select.tau_groups)) != n_curves:
        return f"select.tau_groups cover {covered} curves, but the model has {n_curves}"
    return None
