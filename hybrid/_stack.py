"""Room on the stack for the trees and terms that the stated limits allow."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_FRAMES = 12_000


class _Limit:
    """Python has one limit for all threads, so only the last one to leave puts it back."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._users = 0
        self._hosts: int | None = None  # the limit that was found, while ours is in its place

    def enter(self) -> None:
        with self._lock:
            if (found := sys.getrecursionlimit()) < _FRAMES:
                self._hosts = found
                sys.setrecursionlimit(_FRAMES)
            self._users += 1

    def leave(self) -> None:
        with self._lock:
            self._users -= 1
            if self._users or self._hosts is None:
                return
            # A limit that the host has set meanwhile stays, as does one that it has grown into.
            with suppress(RecursionError):
                if sys.getrecursionlimit() == _FRAMES:
                    sys.setrecursionlimit(self._hosts)
                self._hosts = None


_LIMIT = _Limit()


@contextmanager
def deep_stack() -> Iterator[None]:
    """Raises the recursion limit for the time of a block, or as a decorator of a call."""
    _LIMIT.enter()
    try:
        yield
    finally:
        _LIMIT.leave()
