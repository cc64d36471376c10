"""The config of a run, merged and checked before any job starts."""

from pathlib import Path
from typing import Any

from blazhko.settings import SECTIONS, check, survey_schema
from blazhko.survey.config_file import read_config, with_numbers

DEFAULT_CONFIG = Path("config/config.yaml")


def merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """`base` with `changes`, section by section. An empty section changes nothing."""
    result = dict(base)
    for key, value in changes.items():
        if isinstance(value, dict) and isinstance(result.get(key), dict):
            result[key] = merged(result[key], value)
        elif value is not None or key not in SECTIONS:
            result[key] = value
    return result


def load_config(files: list[Path], command_line: dict[str, Any]) -> dict[str, Any]:
    """config/config.yaml if there is one, then `files`, then what Snakemake took from the command line."""
    config: dict[str, Any] = {}
    for path in [DEFAULT_CONFIG] * DEFAULT_CONFIG.exists() + files:
        check(part := merged({}, read_config(path)), survey_schema(), str(path))
        config = merged(config, part)
    config = merged(config, with_numbers(command_line))
    check(config, survey_schema(), "--config")
    return config
