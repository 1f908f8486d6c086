"""Offline speech understanding: speech in; sentence, parse and meaning out."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hybrid._errors import HybridError

if TYPE_CHECKING:
    from hybrid._result import Phrase, Result, Word
    from hybrid.recognizer import Recognizer
    from hybrid.search.island._strategy import Strategy

__all__ = ["HybridError", "Phrase", "Recognizer", "Result", "Strategy", "Word"]
__version__ = "0.1.0"

# Imported on first use, so that a command which needs no recogniser does not pay for one.
_HOMES = {
    "Phrase": "_result",
    "Recognizer": "recognizer",
    "Result": "_result",
    "Strategy": "search.island._strategy",
    "Word": "_result",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hybrid' has no attribute {name!r}")
    return getattr(import_module(f"hybrid.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
