"""What a batch runs, and what every kind of worker does with it."""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any, Protocol

from hybrid._errors import HybridError
from hybrid._manifest import Utterance
from hybrid._result import Result
from hybrid._stack import deep_stack

Outcome = dict[str, Any]
Work = Callable[[Utterance], Outcome]

_log = logging.getLogger("hybrid")


class Job(Protocol):
    """A frozen dataclass of settings. It is pickled, and its `repr` names it in a resume file.

    Fields of type `Path` are made absolute for the workers of a cluster.
    """

    def prepare(self) -> Work:
        """Load what is needed, once in each worker. An outcome must be JSON."""
        ...

    def files(self) -> Iterable[Path]:
        """The files whose change makes earlier outcomes stale."""
        ...


@deep_stack()
def attempt(work: Work, utterance: Utterance) -> Outcome:
    try:
        return work(utterance)
    except HybridError as error:
        return failure(str(error))
    except MemoryError:
        return failure(f"{utterance.path}: out of memory")


def failure(reason: str) -> Outcome:
    return Result(status="error", reason=reason).to_json()


def lethal(utterance: Utterance) -> Outcome:
    return failure(f"{utterance.path}: every worker that took this recording died")


def single_threaded() -> AbstractContextManager[object]:
    """The matrices are too small for threads to pay, and workers would fight over the cores."""
    from threadpoolctl import threadpool_limits

    return threadpool_limits(1)


@contextmanager
def notices_to(receive: Callable[[str], object]) -> Iterator[None]:
    """Hand what hybrid logs to `receive`."""

    class Handler(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            receive(record.getMessage())

    handler, level = Handler(), _log.level
    _log.addHandler(handler)
    _log.setLevel(logging.INFO)
    try:
        yield
    finally:
        _log.removeHandler(handler)
        _log.setLevel(level)


class Notices:
    """Logs the workers' notices, each once however many workers give it."""

    def __init__(self) -> None:
        self._given: set[str] = set()

    def give(self, notice: str) -> None:
        if notice not in self._given:
            self._given.add(notice)
            _log.warning(notice)
