"""Runs a job over many recordings: here, in local processes or on a Dask cluster."""

from collections.abc import Generator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass

from hybrid._manifest import Utterance
from hybrid.batch._job import Job, Outcome, attempt, single_threaded


@dataclass(frozen=True)
class Batch:
    """Where the work runs. With `resume`, outcomes are kept in that file and never made twice."""

    jobs: int = 1
    scheduler: str | None = None
    resume: str | None = None

    def run(self, job: Job, utterances: Sequence[Utterance]) -> Generator[Outcome, None, None]:
        """One outcome for each utterance, in order. One that fails has the status `error`."""
        if self.resume is None:
            yield from self._compute(job, utterances)
            return
        from hybrid.batch._journal import Journal, utterance_key

        with ExitStack() as stack:
            journal = stack.enter_context(closing(Journal(self.resume, job)))
            keys = [utterance_key(utterance) for utterance in utterances]
            known = [key in journal for key in keys]
            missing = [each for each, done in zip(utterances, known, strict=True) if not done]
            fresh = stack.enter_context(closing(self._compute(job, missing)))
            for key, done in zip(keys, known, strict=True):
                outcome = journal.read(key) if done else next(fresh)
                if not done and outcome.get("status") != "error":
                    journal.add(key, outcome)
                yield outcome

    def _compute(self, job: Job, utterances: Sequence[Utterance]) -> Generator[Outcome, None, None]:
        if self.scheduler is not None:
            from hybrid.batch._cluster import run_on_cluster

            yield from run_on_cluster(job, utterances, self.scheduler)
        elif min(self.jobs, len(utterances)) > 1:
            from hybrid.batch._processes import run_in_processes

            yield from run_in_processes(job, utterances, min(self.jobs, len(utterances)))
        else:
            work = job.prepare()
            with single_threaded():
                yield from (attempt(work, utterance) for utterance in utterances)
