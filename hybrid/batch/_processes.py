"""Local worker processes. Each has one recording at a time, so a death costs only that one's work.

The pools of the standard library either hang or fail as a whole when a worker is killed.
"""

import gc
import multiprocessing
import signal
import threading
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait

from hybrid._errors import HybridError
from hybrid._manifest import Utterance
from hybrid._stack import deep_stack
from hybrid.batch._job import (
    Job,
    Notices,
    Outcome,
    attempt,
    lethal,
    notices_to,
    single_threaded,
)

_TRIES = 3


def run_in_processes(job: Job, utterances: Sequence[Utterance], count: int) -> Iterator[Outcome]:
    pool = _Pool(job, utterances)
    try:
        for _ in range(count):
            pool.start_worker()
        for index in range(len(utterances)):
            yield pool.outcome(index)
    finally:
        pool.close()


class _Pool:
    def __init__(self, job: Job, utterances: Sequence[Utterance]) -> None:
        self._job = job
        self._utterances = utterances
        self._waiting = deque(range(len(utterances)))
        self._workers: dict[Connection, multiprocessing.process.BaseProcess] = {}
        self._taken: dict[Connection, int] = {}
        self._done: dict[int, Outcome] = {}
        self._deaths: Counter[int] = Counter()
        self._false_starts = 0
        self._notices = Notices()

    def start_worker(self) -> None:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        arguments = (self._job, theirs, gc.get_threshold()[0])
        process = context.Process(target=_work, args=arguments, daemon=True)
        with _ctrl_c_ignored():
            process.start()
        theirs.close()
        self._workers[ours] = process

    def outcome(self, index: int) -> Outcome:
        while index not in self._done:
            ready = wait(list(self._workers))
            for pipe in [pipe for pipe in self._workers if pipe in ready]:
                try:
                    self._receive(pipe)
                except (EOFError, OSError):
                    self._replace(pipe)
        return self._done.pop(index)

    def close(self) -> None:
        for pipe in list(self._workers):
            self._stop(pipe)

    def _receive(self, pipe: Connection) -> None:
        kind, content = pipe.recv()
        if kind == "refusal":
            raise HybridError(content)
        if kind == "notice":
            self._notices.give(content)
            return
        if kind == "outcome":
            self._done[self._taken.pop(pipe)] = content
        self._false_starts = 0
        if self._waiting:
            self._taken[pipe] = self._waiting.popleft()
            pipe.send(self._utterances[self._taken[pipe]])
        else:
            self._stop(pipe)

    def _replace(self, pipe: Connection) -> None:
        self._stop(pipe)
        if pipe in self._taken:
            index = self._taken.pop(pipe)
            self._deaths[index] += 1
            if self._deaths[index] < _TRIES:
                self._waiting.appendleft(index)
            else:
                self._done[index] = lethal(self._utterances[index])
        else:
            self._false_starts += 1
            if self._false_starts >= _TRIES * (len(self._workers) + 1):
                raise HybridError("the workers die as they start: is there memory for so many?")
        if self._waiting:
            self.start_worker()

    def _stop(self, pipe: Connection) -> None:
        process = self._workers.pop(pipe)
        process.kill()
        process.join()
        pipe.close()


@contextmanager
def _ctrl_c_ignored() -> Iterator[None]:
    """A new process inherits this, and so prints no traceback when the user interrupts."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _work(job: Job, pipe: Connection, gc_threshold: int) -> None:
    """The life of a worker. It ends when its parent does, since the pipe then breaks."""
    # The parent's, since at Python's default a parser's tables are visited again and again.
    gc.set_threshold(gc_threshold)
    with suppress(EOFError, ConnectionError), notices_to(lambda text: pipe.send(("notice", text))):
        try:
            work = job.prepare()
        except HybridError as error:
            pipe.send(("refusal", str(error)))
            return
        pipe.send(("ready", None))
        with single_threaded(), deep_stack():
            while True:
                pipe.send(("outcome", attempt(work, pipe.recv())))
