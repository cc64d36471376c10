"""The paper's settings: the workflow's own file, with any changes that the user's makes."""

from pathlib import Path
from typing import Any

from blazhko.settings import check, closed
from blazhko.survey.inputs.config import merged
from blazhko.survey.inputs.config_file import read_config


def load_paper_config(default: Path, own: str | None) -> dict[str, Any]:
    config = read_config(default)
    if own is None:
        return config
    check(changes := read_config(Path(own)), _shape(config), own)
    return merged(config, changes)


def _shape(value: Any) -> dict[str, Any]:
    """The schema of values like this one."""
    if isinstance(value, dict):
        return closed({key: _shape(item) for key, item in value.items()})
    if isinstance(value, list):
        return {"type": "array"}
    return (
        {"type": "string"}
        if isinstance(value, str)
        else {"type": "integer" if isinstance(value, int) else "number", "minimum": 0}
    )
