"""What the archive had for one request: the names of the files beside it, and of those it failed to give."""

import json
from dataclasses import dataclass, field
from pathlib import Path

from blazhko.errors import InputError
from blazhko.storage.atomic import atomic


@dataclass(frozen=True)
class Answer:
    """`missing` gives the cause for each file that the archive lists but did not deliver."""

    files: list[Path] = field(default_factory=list)
    missing: dict[str, str] = field(default_factory=dict)


def write_manifest(path: Path, answer: Answer) -> None:
    content: dict[str, object] = {"files": [file.name for file in answer.files]}
    if answer.missing:
        content["missing"] = answer.missing
    with atomic(path) as partial:
        partial.write_text(json.dumps(content, indent=1))


def read_answer(path: Path) -> Answer:
    try:
        content = json.loads(path.read_text())
        return Answer([path.parent / name for name in content["files"]], dict(content.get("missing", {})))
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path}: not a list of downloads; delete it to search again") from None


def read_manifest(path: Path) -> list[Path]:
    return read_answer(path).files


def expire_if_empty(path: Path) -> None:
    """If the archive had nothing, or not everything, make the next run ask again, but remember the answer."""
    try:
        answer = read_answer(path)
    except (InputError, FileNotFoundError):
        return
    if answer.missing or not answer.files:
        path.replace(_set_aside(path))


def earlier_answer(path: Path) -> Answer | None:
    """The answer that `expire_if_empty` set aside, if it still describes the folder."""
    try:
        answer = read_answer(_set_aside(path))
    except (InputError, FileNotFoundError):
        return None
    if not answer.files:
        return None if any(path.parent.glob("*.fits*")) else answer
    is_mended = all((path.parent / name).exists() for name in answer.missing)
    return answer if all(file.exists() for file in answer.files) and not is_mended else None


def _set_aside(path: Path) -> Path:
    return path.with_suffix(".empty")
