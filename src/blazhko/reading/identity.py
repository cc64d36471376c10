"""Different stars are never joined."""

from blazhko.errors import InputError
from blazhko.reading.points import Points


def check_one_star(parts: list[Points]) -> None:
    seen: dict[str, str] = {}
    for target in filter(None, (part.header.target for part in parts)):
        if (other := seen.setdefault(target.split()[0], target)) != target:
            raise InputError(f"the files are of different stars, {other} and {target}", "ambiguous")
