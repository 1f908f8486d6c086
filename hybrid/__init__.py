"""Offline speech understanding: speech in; sentence, parse and meaning out."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hybrid._errors import HybridError
from hybrid._version import __version__ as __version__

if TYPE_CHECKING:
    from hybrid._result import Phrase, Result, Word
    from hybrid.parts._speech import Phone, SpokenWord, align, dictate, spot
    from hybrid.parts._words import Form, analyse, inflect
    from hybrid.recognizer import Recognizer
    from hybrid.search.island._strategy import Strategy

__all__ = [
    "Form",
    "HybridError",
    "Phone",
    "Phrase",
    "Recognizer",
    "Result",
    "SpokenWord",
    "Strategy",
    "Word",
    "align",
    "analyse",
    "dictate",
    "inflect",
    "spot",
]

# Imported on first use, so that a command which needs no recogniser does not pay for one.
_HOMES = {
    **dict.fromkeys(("Phone", "SpokenWord", "align", "dictate", "spot"), "parts._speech"),
    **dict.fromkeys(("Form", "analyse", "inflect"), "parts._words"),
    **dict.fromkeys(("Phrase", "Result", "Word"), "_result"),
    "Recognizer": "recognizer",
    "Strategy": "search.island._strategy",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hybrid' has no attribute {name!r}")
    return getattr(import_module(f"hybrid.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
