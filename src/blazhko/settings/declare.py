"""Declare a setting once: its default, its allowed values and its meaning."""

from dataclasses import field
from typing import Any


def setting(default: Any, description: str, **schema: Any) -> Any:
    """A dataclass field that carries its JSON Schema. A default of None also allows null."""
    if default is None and "type" in schema:
        kinds = schema["type"] if isinstance(schema["type"], list) else [schema["type"]]
        schema["type"] = [*kinds, "null"]
    if default is None and "enum" in schema:
        schema["enum"] = [*schema["enum"], None]
    return field(default=default, metadata={"description": description, **schema})


def positive(default: float | None, description: str, **schema: Any) -> Any:
    return setting(default, description, type="number", exclusiveMinimum=0, **schema)


def count(default: int | None, description: str, minimum: int = 1, **schema: Any) -> Any:
    return setting(default, description, type="integer", minimum=minimum, **schema)


def switch(default: bool, description: str) -> Any:
    return setting(default, description, type="boolean")
