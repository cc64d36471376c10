"""The config of a run, merged and checked before any job starts."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from blazhko.errors import SettingsError
from blazhko.settings import SECTIONS, check, survey_schema
from blazhko.survey.inputs.config_file import parse_yaml, read_config, with_numbers

# Keys of Snakemake's config. The first names the survey's own file, unless another workflow imports this one.
# Under the others, `blazhko run` passes on its --configfile and --set.
_OWN_KEY, _FILES_KEY, _SET_KEY = "blazhko_config", "blazhko_files", "blazhko_set"


def merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """`base` with `changes`, section by section. An empty section changes nothing."""
    result = dict(base)
    for key, value in changes.items():
        if isinstance(value, dict) and isinstance(result.get(key), dict):
            result[key] = merged(result[key], value)
        elif value is not None or key not in SECTIONS:
            result[key] = value
    return result


def with_changes(config: dict[str, Any], changes: list[str]) -> dict[str, Any]:
    """`changes` are the values of --set, as in `read.band=r` and `sheets=notable`."""
    for change in changes:
        origin = f"--set {change}"
        name, equals, text = change.partition("=")
        section, dot, key = name.strip().partition(".")
        if not equals or not (dot or section in survey_schema()["properties"]):
            raise SettingsError(f"{origin}: write it as in read.band=r")
        value = parse_yaml(text, origin)
        check(part := {section: {key: value} if dot else value}, survey_schema(), origin)
        config = merged(config, part)
    return config


def as_config_entries(files: list[Path], changes: list[str]) -> list[str]:
    """For Snakemake's --config. Encoded, as it cannot quote apostrophes."""
    lists = {_FILES_KEY: list(map(str, files)), _SET_KEY: changes}
    return [f"{key}={''.join(f'{quote(item)},' for item in items)}" for key, items in lists.items() if items]


def load_config(from_snakemake: Mapping[str, Any]) -> dict[str, Any]:
    """config/config.yaml if there is one, then the other files, then Snakemake's own config, then --set.

    Snakemake is not left to read the files, as it takes 010 for 8 and lets a repeated key through.
    """
    config: dict[str, Any] = {}
    own = [Path(from_snakemake[_OWN_KEY])] if _OWN_KEY in from_snakemake else []
    for path in [*filter(Path.exists, own), *map(Path, _items(from_snakemake, _FILES_KEY))]:
        check(part := merged({}, read_config(path)), survey_schema(), str(path))
        config = merged(config, part)
    given = {
        key: value for key, value in from_snakemake.items() if key not in (_OWN_KEY, _FILES_KEY, _SET_KEY)
    }
    config = merged(config, with_numbers(given))
    check(config, survey_schema(), "Snakemake's config")
    return with_changes(config, _items(from_snakemake, _SET_KEY))


def _items(from_snakemake: Mapping[str, Any], key: str) -> list[str]:
    return [unquote(item) for item in from_snakemake.get(key, "").split(",")[:-1]]
