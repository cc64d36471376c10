"""Settings of a run as a whole: the top-level keys of the config."""

from dataclasses import dataclass

from blazhko.settings.declare import count, setting


@dataclass(frozen=True)
class SurveySettings:
    stars: str = setting("config/stars.tsv", "The star list.", type="string")
    pack: int = count(0, "Stars in one cluster submission; 0 submits each rule on its own.", minimum=0)
    max_downloads: int = count(2, "Stars to download at the same time.")
    paper: str | None = setting(
        None, "A file to use in place of the workflow's config/paper.yaml.", type="string"
    )
