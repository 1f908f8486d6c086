"""A per-user cache of compiled things, keyed on content. Losing it only costs time."""

import gc
import hashlib
import os
import pickle
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import TypeVar

from hybrid._errors import InputError
from hybrid._files import atomic_write
from hybrid._version import __version__

T = TypeVar("T")

_DIGEST_BYTES = 32
_KEPT_PER_KIND = 32
# What is cached is built by these packages, so a change in them makes it stale.
_BUILDERS = ("language", "parsing")


def cache_folder() -> Path:
    """`$HYBRID_CACHE`, or the platform's cache folder for this user."""
    if chosen := os.environ.get("HYBRID_CACHE"):
        return Path(chosen)
    import platformdirs

    return platformdirs.user_cache_path("hybrid")


def cached(
    kind: str, content: Iterable[bytes | str], build: Callable[[], T], *, by_release: bool = False
) -> T:
    """`build()`, or its stored result for the same `content` and the same code.

    What is slow to build, and still serves when slightly stale, is kept `by_release` instead.
    """
    key = hashlib.sha256(__version__.encode() if by_release else _code_digest())
    for part in content:
        key.update(hashlib.sha256(part.encode() if isinstance(part, str) else part).digest())
    path = cache_folder() / kind / key.hexdigest()[:32]
    if (payload := read_entry(path)) is not None:
        with suppress(OSError):
            path.touch()
        with suppress(pickle.UnpicklingError, AttributeError, ImportError):
            return _load(payload)
    value = build()
    with suppress(InputError, OSError, RecursionError):
        _store(path, value)
    return value


def read_entry(path: Path, stamp: bytes = b"") -> memoryview | None:
    """What `write_entry` stored with this `stamp`; None if it is missing, damaged or stale."""
    try:
        stored = memoryview(path.read_bytes())
    except OSError:
        return None
    payload = stored[_DIGEST_BYTES:]
    return payload if _checksum(stamp, payload) == stored[:_DIGEST_BYTES] else None


def write_entry(path: Path, payload: bytes, stamp: bytes = b"") -> None:
    with atomic_write(path) as file:
        file.write(_checksum(stamp, payload))
        file.write(payload)


def _checksum(stamp: bytes, payload: bytes | memoryview) -> bytes:
    digest = hashlib.sha256(stamp)
    digest.update(payload)
    return digest.digest()


@contextmanager
def collector_paused() -> Iterator[None]:
    """For work that makes many small objects, whose collections would double its time."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


def settle_heap() -> None:
    """Keep later collections away from all that lives now: one over a lexicon takes 0.5 s."""
    gc.collect()
    gc.freeze()


def _load(payload: memoryview) -> T:  # type: ignore[type-var]
    with collector_paused():
        return pickle.loads(payload)


def _store(path: Path, value: object) -> None:
    write_entry(path, pickle.dumps(value, protocol=pickle.HIGHEST_PROTOCOL))
    by_last_use = sorted(path.parent.iterdir(), key=lambda entry: entry.stat().st_mtime)
    for stale in by_last_use[:-_KEPT_PER_KIND]:
        stale.unlink()


@cache
def _code_digest() -> bytes:
    digest = hashlib.sha256()
    for package in _BUILDERS:
        for source in sorted((Path(__file__).parent / package).rglob("*.py")):
            digest.update(source.read_bytes())
    return digest.digest()
