"""Workers on a Dask cluster. They need hybrid installed, and the files under the same paths."""

import dataclasses
import logging
import threading
import uuid
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from pathlib import Path
from typing import Any

from hybrid._errors import HybridError, missing_extra
from hybrid._manifest import Utterance
from hybrid.batch._job import (
    Job,
    Notices,
    Outcome,
    attempt,
    lethal,
    notices_to,
    single_threaded,
)

# Enough to keep a large cluster busy, and few enough for the scheduler's memory.
_IN_FLIGHT = 2000
_CONNECT_SECONDS = 10

_prepared = threading.local()


def run_on_cluster(job: Job, utterances: Sequence[Utterance], address: str) -> Iterator[Outcome]:
    try:
        from distributed import Client
    except ImportError as error:
        raise missing_extra("dask", "cluster", "--scheduler") from error
    # It would log a traceback for each attempt to reach a scheduler that is gone.
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise HybridError(f"no Dask scheduler answers at {address}") from error
    with client:
        if not client.nthreads():
            logging.getLogger("hybrid").warning("waiting for workers to join %s", address)
        try:
            yield from _outcomes(client, _absolute(job), utterances)
        except (CancelledError, OSError) as error:
            raise HybridError(f"the Dask scheduler at {address} is gone") from error


def _outcomes(client: Any, job: Job, utterances: Sequence[Utterance]) -> Iterator[Outcome]:
    from distributed import KilledWorker

    run, notices = uuid.uuid4().hex, Notices()
    futures: deque[Any] = deque()
    for index, utterance in enumerate(utterances):
        for ahead in range(index + len(futures), min(index + _IN_FLIGHT, len(utterances))):
            task = _Task(run, job, _absolute(utterances[ahead]))
            futures.append(client.submit(task.run, key=f"hybrid-{run}-{ahead}", priority=-ahead))
        try:
            outcome, logged = futures.popleft().result()
        except KilledWorker:
            outcome, logged = lethal(utterance), []
        for notice in logged:
            notices.give(notice)
        if isinstance(outcome, str):
            raise HybridError(outcome)
        yield outcome


class _Task:
    """A plain class, since Dask would take dataclasses among a task's arguments apart."""

    def __init__(self, run: str, job: Job, utterance: Utterance) -> None:
        self._run, self._job, self._utterance = run, job, utterance

    def run(self) -> tuple[Outcome | str, list[str]]:
        """The outcome, or why the job cannot start, and the notices given meanwhile."""
        logged: list[str] = []
        if getattr(_prepared, "run", None) != self._run:
            try:
                with notices_to(logged.append):
                    _prepared.work, _prepared.run = self._job.prepare(), self._run
            except HybridError as error:
                return str(error), logged
        with single_threaded(), notices_to(logged.append):
            return attempt(_prepared.work, self._utterance), logged


def _absolute(value: Any) -> Any:
    """A copy in which every path is absolute, for a worker in another folder."""
    if isinstance(value, Path):
        return value.absolute()
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        names = [field.name for field in dataclasses.fields(value) if field.init]
        return dataclasses.replace(value, **{n: _absolute(getattr(value, n)) for n in names})
    return value
