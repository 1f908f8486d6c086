"""`@kernel`: numba's `njit` with a cache whose loss or damage only costs time.

numba's own cache lives beside the source, fails where no folder is writable, trusts damaged files,
and loads the whole compiler (and scipy) to use a stored function. This one keeps one checksummed
file for each function and signature in the user's cache folder.

That leans on private parts of numba. Where a release has changed them, numba's own cache serves.
"""

import hashlib
import inspect
import logging
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import numba
from numba.extending import is_jitted

from hybrid._cache import cache_folder, read_entry, write_entry
from hybrid._errors import InputError

_NUMBA_OWN = "_ZN08NumbaEnv5numba"
_CHANGED_INTERFACE = (AttributeError, ImportError, TypeError, ValueError)


def kernel(function: Callable[..., Any] | None = None, /, **options: Any) -> Any:
    """Compile a function on its first call. Takes the options of `numba.njit`."""
    if function is None:
        return partial(kernel, **options)
    compiled: Any = numba.njit(**options)(function)
    if compiled is function:  # NUMBA_DISABLE_JIT gives the function back
        return function
    if hasattr(getattr(compiled, "_cache", None), "load_overload"):
        compiled._cache = _KernelCache(function, compiled)
    else:
        _use_stock_cache(compiled)
    return compiled


def _use_stock_cache(compiled: Any) -> None:
    # It refuses where no folder is writable, and the kernel is then compiled in each run.
    with suppress(RuntimeError):
        compiled.enable_caching()


class _KernelCache:
    """Stands in for a dispatcher's cache, and hands over to numba's own when it cannot."""

    def __init__(self, function: Callable[..., Any], compiled: Any) -> None:
        self._function, self._compiled, self._idle_cache = function, compiled, compiled._cache

    def __getattr__(self, name: str) -> Any:
        return getattr(self._idle_cache, name)

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return self._load(*arguments)
        except _CHANGED_INTERFACE:
            return self._stock_cache().load_overload(*arguments)

    def save_overload(self, *arguments: Any) -> None:
        try:
            self._save(*arguments)
        except _CHANGED_INTERFACE:
            self._stock_cache().save_overload(*arguments)

    def _stock_cache(self) -> Any:
        self._compiled._cache = self._idle_cache
        _use_stock_cache(self._compiled)
        return self._compiled._cache

    def _load(self, sig: Any, target_context: Any) -> Any:
        from numba.core.compiler import CompileResult
        from numba.core.runtime import rtsys

        # Named before any file is read, so that every run notices if one of them is gone.
        initialise, rebuild, _ = rtsys.initialize, CompileResult._rebuild, CompileResult._reduce
        path, stamp = self._entry(sig, target_context.codegen())
        if (payload := read_entry(path, stamp)) is not None:
            initialise(target_context)
            # An entry may name a module or a class that has moved since.
            with suppress(AttributeError, ImportError):
                return rebuild(target_context, *pickle.loads(payload))
        _say_once("compiling the search for this machine; later runs will not need to")
        return None

    def _save(self, sig: Any, cres: Any) -> None:
        from numba.core import serialize

        if cres.library.has_dynamic_globals or cres.lifted:
            return
        path, stamp = self._entry(sig, cres.codegen)
        *parts, environments = cres._reduce()
        # Restoring an environment imports its module. Those of numba's own routines are empty.
        needed = [e for e in environments if e.consts or not e.env_name.startswith(_NUMBA_OWN)]
        try:
            write_entry(path, serialize.dumps((*parts, needed)), stamp)
        except InputError:
            _say_once(f"{cache_folder()} cannot be written: set HYBRID_CACHE, or each run compiles")

    def _entry(self, signature: Any, codegen: Any) -> tuple[Path, bytes]:
        """The file for this signature and machine, and what must not have changed since."""
        function = self._function
        versions = (numba.__version__, sys.version)
        setting = (function.__module__, signature, codegen.magic_tuple(), versions)
        name = f"{function.__name__}-{hashlib.sha256(repr(setting).encode()).hexdigest()[:16]}"
        fields = [getattr(argument, "fields", None) for argument in signature]
        stamp = (os.environ.get("NUMBA_BOUNDSCHECK"), fields, _inputs(function, set()))
        return cache_folder() / "kernels" / name, repr(stamp).encode()


def _inputs(function: Callable[..., Any], seen: set[Callable[..., Any]]) -> list[object]:
    """What is compiled into a function: its source, its constants and the kernels it calls."""
    seen.add(function)
    inputs: list[object] = [_source_digest(inspect.getfile(function))]
    for name in function.__code__.co_names:
        value = function.__globals__.get(name)
        if value is not None and is_jitted(value) and value.py_func not in seen:
            inputs += _inputs(value.py_func, seen)
        elif isinstance(value, int | float):
            inputs.append(value)
    return inputs


@cache
def _source_digest(path: str) -> str:
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


@cache
def _say_once(notice: str) -> None:
    logging.getLogger("hybrid").info(notice)
