"""Room on the stack for the trees and terms that the stated limits allow."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from hybrid._errors import InputError

_FRAMES = 12_000


def allow_deep_recursion() -> None:
    """Raise Python's limit for good: lowering it again would pull it from under other threads."""
    if sys.getrecursionlimit() < _FRAMES:
        sys.setrecursionlimit(_FRAMES)


@contextmanager
def deep_recursion(path: str) -> Iterator[None]:
    """For work whose depth a grammar decides: what is deeper still gets a message."""
    allow_deep_recursion()
    try:
        yield
    except RecursionError:
        raise InputError("its terms, meanings or rules nest too deeply", path) from None
