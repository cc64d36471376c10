"""A download request, written as the path of its manifest."""

from pathlib import Path
from typing import Any

from blazhko.settings.download import DownloadSettings
from blazhko.sources import Target


def request_path(target: Target, wanted: DownloadSettings) -> str:
    quarters = "-".join(map(str, sorted(set(wanted.quarters)))) or "all"
    name = f"{wanted.cadence}_{wanted.author or 'mission'}_{quarters}.json"
    return f"resources/{target.catalog}_{target.number}/{name}"


def parse_request(path: Path) -> tuple[Target, dict[str, Any]]:
    catalog, number = path.parent.name.split("_")
    cadence, author, quarters = path.stem.split("_")
    return Target(catalog, int(number)), {
        "cadence": cadence,
        "author": None if author == "mission" else author,
        "quarters": [] if quarters == "all" else [int(quarter) for quarter in quarters.split("-")],
    }
