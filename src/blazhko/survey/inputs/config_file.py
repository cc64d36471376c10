"""YAML as people type it."""

import re
from pathlib import Path
from typing import Any

import yaml

from blazhko.errors import SettingsError
from blazhko.reading.formats.decoding import read_typed


class _Loader(yaml.SafeLoader):
    """Reads 1e-3 as a number, and refuses a key that is given twice."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise yaml.MarkedYAMLError(
                        problem=f"{key.value!r} is given twice", problem_mark=key.start_mark
                    )
                seen.add(key.value)
        return super().construct_mapping(node, deep)

    def construct_decimal(self, node: yaml.ScalarNode) -> int:
        return int(node.value) if node.value.isdecimal() else self.construct_yaml_int(node)


_EXPONENT = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)[eE][-+]?\d+$")
_Loader.add_implicit_resolver("tag:yaml.org,2002:float", _EXPONENT, list("-+0123456789."))
# YAML 1.1 would read the 010 of a list of quarters as 8.
_Loader.add_implicit_resolver("tag:yaml.org,2002:int", re.compile(r"0\d+$"), ["0"])
_Loader.add_constructor("tag:yaml.org,2002:int", _Loader.construct_decimal)


def parse_yaml(text: str, origin: str) -> Any:
    try:
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark and "\n" in text else ""
        hint = "; indent with spaces, not tabs" if "'\\t'" in str(error.problem) else ""
        raise SettingsError(f"{origin}{line}: {error.problem}{hint}") from None
    except (yaml.YAMLError, ValueError) as error:
        raise SettingsError(f"{origin}: {' '.join(str(error).split())}") from None


def read_config(path: Path) -> dict[str, Any]:
    config = parse_yaml(read_typed(path), str(path))
    if not isinstance(config, dict | None):
        raise SettingsError(f"{path}: a config is made of `key: value` lines")
    return config or {}


def with_numbers(value: Any) -> Any:
    """Mend what Snakemake's own parser leaves as text: 1e-3, and numbers in a nested --config."""
    if isinstance(value, dict):
        return {key: with_numbers(item) for key, item in value.items()}
    if isinstance(value, list):
        return [with_numbers(item) for item in value]
    if isinstance(value, str) and re.fullmatch(
        r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|[Tt]rue|[Ff]alse|null", value
    ):
        return parse_yaml(value, "config")
    return value
