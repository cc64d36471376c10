"""Settings of a run as a whole: the top-level keys of the config."""

from dataclasses import dataclass

from blazhko.settings.declare import count, setting


@dataclass(frozen=True)
class SurveySettings:
    stars: str = setting("config/stars.tsv", "The star list.", type="string")
    marks: str = setting(
        "config/marks.csv",
        "The marks file, if there is one. "
        "The report's exports, `marks-export-*.csv`, are read from beside it.",
        type="string",
    )
    pack: int | None = count(
        None,
        "Stars in one batch; 0 or 1 gives each star its own jobs. By default, only small stars share them.",
        minimum=0,
    )
    sheets: str = setting(
        "all",
        "Which stars get a sheet; `notable` ones have a modulation, a further mode or a doubtful period.",
        enum=["all", "notable", "none"],
    )
    tables: str = setting(
        "all", "Which stars keep more tables than their summary.", enum=["all", "notable", "none"]
    )
    max_downloads: int = count(2, "Stars to download at the same time.")
    paper: str | None = setting(
        None, "A file to use in place of the workflow's config/paper.yaml.", type="string"
    )
