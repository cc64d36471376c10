"""How far a run is, and what has failed: in stars, where Snakemake knows only jobs."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from blazhko.survey.job_logs import last_words, noted_stars
from blazhko.survey.packs import Pack
from blazhko.survey.paths import star_log
from blazhko.survey.stars import Survey

_CUT_OFF = "it ended without a message, perhaps killed for lack of memory"


@dataclass
class Job:
    rule: str
    folders: list[str]  # of the stars that it works on
    log: str
    has_started: bool = False
    has_succeeded: bool = False
    has_failed: bool = False  # in its latest attempt
    remark: str = ""  # the executor's, on a failure

    @property
    def is_running(self) -> bool:
        return self.has_started and not (self.has_succeeded or self.has_failed)

    @property
    def cause(self) -> str:
        return last_words(self.log) or self.remark or _CUT_OFF

    def stars_through(self) -> dict[str, str]:
        """Of a pack, as `noted_stars`."""
        return noted_stars(self.log) if self.rule == "pack" and self.has_started else {}


@dataclass(frozen=True)
class Failure:
    name: str  # of the star, or of a rule that has none
    cause: str
    log: str


class Progress:
    """`jobs` has Snakemake's numbers as keys."""

    def __init__(self, jobs: dict[int, Job], survey: Survey) -> None:
        self.jobs, self._survey = jobs, survey
        n_stars = len({folder for job in jobs.values() for folder in job.folders})
        self.unit, self.total = ("stars", n_stars) if n_stars else ("jobs", len(jobs))

    @classmethod
    def of(cls, dag: Any, survey: Survey) -> "Progress":
        """From Snakemake's graph, before its first job."""
        waiting_for = defaultdict(list)
        for folder, task in survey.tasks.items():
            waiting_for[task.manifest].append(folder)

        def folders(job: Any) -> list[str]:
            if job.rule.name == "pack":
                return list(Pack.load(job.wildcards.pack).due)
            if job.rule.name == "download":
                return waiting_for[str(job.output[0])]
            return [job.wildcards.star] if "star" in job.wildcards_dict else []

        # A rule without a log only names a target.
        working = [job for job in dag.needrun_jobs() if job.log]
        jobs = {dag.jobid(job): Job(job.rule.name, folders(job), str(job.log[0])) for job in working}
        return cls(jobs, survey)

    def count_through(self) -> int:
        """The stars, or else the jobs, that are done or have failed."""
        if self.unit == "jobs":
            return sum(job.has_succeeded or job.has_failed for job in self.jobs.values())
        unfinished: set[str] = set()
        failed: set[str] = set()
        for job in self.jobs.values():
            if job.has_failed:
                failed.update(job.folders)
            elif not job.has_succeeded:
                unfinished.update(set(job.folders) - job.stars_through().keys())
        return self.total - len(unfinished - failed)

    def running_rules(self) -> list[str]:
        return sorted({job.rule for job in self.jobs.values() if job.is_running})

    def failures(self) -> list[Failure]:
        return [failure for job in self.jobs.values() if job.has_failed for failure in self._failures_of(job)]

    def crashes(self) -> dict[str, Failure]:
        """By folder, the stars whose own work has failed. A download that fails is the archive's fault."""
        found = {}
        for job in self.jobs.values():
            if job.has_failed and job.rule != "download":
                through, of_job = job.stars_through(), f"{job.rule}: {job.cause}"
                for folder in job.folders:
                    if folder not in through:
                        found[folder] = Failure(self._name(folder), of_job, job.log)
                    elif through[folder]:
                        found[folder] = Failure(self._name(folder), through[folder], star_log(folder))
        return found

    def _failures_of(self, job: Job) -> list[Failure]:
        through = job.stars_through()
        found = [
            Failure(self._name(folder), cause, star_log(folder)) for folder, cause in through.items() if cause
        ]
        if rest := [folder for folder in job.folders if folder not in through]:
            names = self._name(rest[0]) + (f" and {len(rest) - 1} more" if len(rest) > 1 else "")
            found.append(Failure(names, f"{job.rule}: {job.cause}", job.log))
        return found or [Failure(job.rule, job.cause, job.log)]

    def _name(self, folder: str) -> str:
        return self._survey.tasks[folder].star.name
