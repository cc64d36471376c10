"""The faults that a user can mend. Any other exception is an outage or a bug."""

from typing import Literal

Status = Literal[
    "no_data",
    "missing_file",
    "unreadable",
    "ambiguous",
    "too_large",
    "too_few_points",
    "no_pulsation",
    "undetermined_period",
    "fit_failed",
]
# What these say of a star is a result, and no fault of its files.
RESULTS = ("ok", "no_pulsation", "undetermined_period")


class InputError(ValueError):
    """A fact about a star's data. A survey records `status` and the one-line message in its catalog."""

    def __init__(self, message: str, status: Status = "unreadable") -> None:
        super().__init__(message)
        self.status = status


class ArchiveError(RuntimeError):
    """The archive failed. That says nothing about the star, so the job fails and the next run tries again."""


class SettingsError(ValueError):
    """A bad config or star list. It stops a run before any job starts."""
