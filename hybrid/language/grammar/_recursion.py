"""The message for a grammar whose trees or terms are deeper than the stack has room for."""

from collections.abc import Iterator
from contextlib import contextmanager

from hybrid._errors import InputError
from hybrid._stack import deep_stack


@contextmanager
def deep_recursion(path: str) -> Iterator[None]:
    """For work whose depth a grammar decides: what is deeper still gets a message."""
    try:
        with deep_stack():
            yield
    except RecursionError:
        raise InputError("its terms, meanings or rules nest too deeply", path) from None
