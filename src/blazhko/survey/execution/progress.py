"""How far a run is, and what has failed: in stars, where Snakemake knows only jobs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import chain

from blazhko.survey.execution.job_logs import last_words, noted_stars

_CUT_OFF = "it ended without a message, perhaps killed for lack of memory"


@dataclass
class Job:
    rule: str
    batch: str  # empty for a rule that takes none
    log: str
    subject: str = ""  # what a failure is named after, if not the stars
    has_succeeded: bool = False
    has_failed: bool = False  # in its latest attempt
    remark: str = ""  # the executor's, on a failure


@dataclass(frozen=True)
class Failure:
    folders: list[str]  # of the stars that it has hit
    subject: str  # for one that has hit none
    cause: str
    log: str


@dataclass
class Progress:
    """`due` has the stars of each step and batch, and `jobs` those that have started, by number."""

    due: Mapping[tuple[str, str], list[str]]
    jobs: dict[int, Job] = field(default_factory=dict)

    def n_stars(self) -> int:
        return len(set(chain(*self.due.values())))

    def share_done(self) -> float:
        """Of all the steps that the stars are to take."""
        done = {}
        for job in list(self.jobs.values()):
            stars = self.due.get((job.rule, job.batch), [])
            is_over = job.has_succeeded or job.has_failed or not stars
            done[job.rule, job.batch] = len(stars if is_over else noted_stars(job.log))
        return sum(done.values()) / max(1, sum(map(len, self.due.values())))

    def running_rules(self) -> list[str]:
        return sorted(
            {job.rule for job in list(self.jobs.values()) if not (job.has_succeeded or job.has_failed)}
        )

    def failures(self) -> list[Failure]:
        """Once the run is over. A job that Slurm has forgotten gets no word of its failure."""
        found = []
        for job in self.jobs.values():
            noted = noted_stars(job.log) if job.batch else {}
            crashes = [
                Failure([star], "", f"{job.rule}: {why}", job.log) for star, why in noted.items() if why
            ]
            due = self.due.get((job.rule, job.batch), [])
            found += crashes
            if not job.has_succeeded and (not crashes or noted.keys() < set(due)):
                cause = last_words(job.log) or job.remark or _CUT_OFF
                # The later steps of all its stars are lost, too.
                stars = [star for star in due if not noted.get(star)]
                named = stars or job.subject
                found.append(
                    Failure(stars, job.subject or job.rule, f"{job.rule}: " * bool(named) + cause, job.log)
                )
        return found
