"""Many stars in one cluster submission.

Snakemake's own job groups throw away every member's outputs when one member fails. A pack instead runs
Snakemake inside its allocation, so the stars' tables are not the pack's outputs and outlive its failure.
"""

from pathlib import Path

from blazhko.survey.code_hash import code_hash
from blazhko.survey.stars import Survey, sheet_path, short_hash


def marker_path(name: str) -> str:
    return f"results/.packs/{name}.done"


def pack_outputs(survey: Survey, folders: list[str]) -> list[str]:
    return [path for folder in folders for path in (*survey.final_outputs(folder), sheet_path(folder))]


def plan_packs(survey: Survey) -> dict[str, list[str]]:
    """The stars of each pack, by a name that changes with anything that their jobs depend on."""
    folders, size, packs = list(survey.stars), survey.options.pack, {}
    for number, start in enumerate(range(0, len(folders), size) if size else []):
        members = folders[start : start + size]
        specs = [survey.spec(stage, folder) for folder in members for stage in survey.final_stages(folder)]
        packs[f"{number}-{short_hash([specs, code_hash('stages.sheet')])}"] = members
    return packs


def void_outdated(survey: Survey, packs: dict[str, list[str]]) -> None:
    """Remove the marker of a pack whose tables have since been deleted, or rewritten under other settings."""
    for name, members in packs.items():
        if (marker := Path(marker_path(name))).exists():
            done = marker.stat().st_mtime_ns
            outputs = map(Path, pack_outputs(survey, members))
            if any(not path.exists() or path.stat().st_mtime_ns > done for path in outputs):
                marker.unlink(missing_ok=True)
