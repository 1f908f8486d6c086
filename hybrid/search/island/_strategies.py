"""The strategies that hybrid ships, and the loading of a user's own."""

from __future__ import annotations

import runpy
from pathlib import Path
from typing import TYPE_CHECKING

from hybrid._errors import HybridError, InputError
from hybrid.search.island._strategy import Strategy
from hybrid.search.island.spotted._paper_loop import FixedList, Paper

if TYPE_CHECKING:
    from hybrid.parsing._islands import Edge
    from hybrid.search.island._hypothesis_source import WordHypothesis
    from hybrid.search.island._search_view import Search


class Guided(Strategy):
    """A* from the most confident islands. An edge that is stuck asks for what it lacks."""

    # So many nats of other work come before a request, since the first pass seldom loses a word.
    patience = 5.0
    asks_for_stems = True

    def request(self, search: Search, edge: Edge) -> None:
        if (priority := edge.priority - self.patience) > search.floor:
            search.ask(edge, "left", priority)
            search.ask(edge, "right", priority)


class HeadDriven(Guided):
    """Each rule starts from its head daughter."""

    anchor = "head"


class LeftToRight(Guided):
    """Only first words are islands. Any other waits until an edge on its left predicts it."""

    anchor = "first"

    def is_island(self, search: Search, word: WordHypothesis) -> bool:
        return word.initial


class RightToLeft(Guided):
    """The mirror image of `LeftToRight`."""

    anchor = "last"

    def is_island(self, search: Search, word: WordHypothesis) -> bool:
        return word.final


class SingleIsland(Guided):
    """Everything grows from the one most confident word."""

    anchor = "any"
    _island: WordHypothesis | None = None

    def is_island(self, search: Search, word: WordHypothesis) -> bool:
        self._island = self._island or word
        return word is self._island


class Spotting(Guided):
    """The paper's outlook: every hypothesis is the spotter's, and edges predict what they lack."""

    source = "spotted-graph"


DEFAULT_STRATEGY = "guided"
STRATEGIES: dict[str, type[Strategy]] = {
    "guided": Guided,
    "paper": Paper,
    "fixed-list": FixedList,
    "spotting": Spotting,
    "left-to-right": LeftToRight,
    "right-to-left": RightToLeft,
    "single-island": SingleIsland,
    "head-driven": HeadDriven,
}
_CHOICES = {
    "source": ("graph", "spotted-graph", "stems", "forms"),
    "anchor": ("any", "first", "last", "head"),
    "durations": ("hazard", "paper", "none"),
}


def load_strategy(given: str | type[Strategy]) -> type[Strategy]:
    """A shipped strategy by its name, a class, or the class that `FILE.py:Class` names."""
    if isinstance(given, str) and given in STRATEGIES:
        return STRATEGIES[given]
    strategy = _from_file(given) if isinstance(given, str) else given
    if not (isinstance(strategy, type) and issubclass(strategy, Strategy)):
        raise HybridError(f"the strategy {given!r} is not a subclass of hybrid.Strategy")
    for name, choices in _CHOICES.items():
        if getattr(strategy, name) not in choices:
            raise HybridError(f"{strategy.__name__}.{name} must be one of {', '.join(choices)}")
    return strategy


def _from_file(given: str) -> object:
    file, _, name = given.rpartition(":")
    if not file.endswith(".py"):
        names = ", ".join(STRATEGIES)
        raise HybridError(f"there is no strategy {given!r}: choose from {names} or FILE.py:Class")
    if not Path(file).is_file():
        raise InputError("no such file", file)
    try:
        defined = runpy.run_path(file)
    except SyntaxError as error:
        raise InputError(error.msg, file, error.lineno) from error
    except Exception as error:
        raise InputError(f"{type(error).__name__}: {error}", file) from error
    if name not in defined:
        raise InputError(f"defines no class {name!r}", file)
    return defined[name]
