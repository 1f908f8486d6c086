"""The left-corner relation of the context-free backbone, or its mirror image."""

from collections.abc import Iterable, Mapping

from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._rules import Symbol

_REMEMBERED = 20_000


class Corners:
    """Which symbols can stand at one end of which, features aside."""

    def __init__(self, grammar: Grammar, end: int) -> None:
        self._down: dict[Symbol, set[Symbol]] = {}
        self._up: dict[Symbol, set[Symbol]] = {}
        for rule in grammar.rules:
            self._down.setdefault(rule.head, set()).add(rule.body[end])
            self._up.setdefault(rule.body[end], set()).add(rule.head)
        self._above: dict[frozenset[Symbol], frozenset[Symbol]] = {}
        self._below: dict[
            tuple[frozenset[Symbol], frozenset[Symbol] | None], frozenset[Symbol]
        ] = {}

    def above(self, symbols: frozenset[Symbol]) -> frozenset[Symbol]:
        """These symbols and all that can have one of them at its end."""
        if (known := self._above.get(symbols)) is None:
            if len(self._above) > _REMEMBERED:
                self._above.clear()
            known = self._above[symbols] = _closure(symbols, self._up, None)
        return known

    def below(
        self, symbols: frozenset[Symbol], within: frozenset[Symbol] | None = None
    ) -> frozenset[Symbol]:
        """These symbols and all that can stand at the end of one, without leaving `within`."""
        if (known := self._below.get((symbols, within))) is None:
            if len(self._below) > _REMEMBERED:
                self._below.clear()
            known = self._below[symbols, within] = _closure(symbols, self._down, within)
        return known


def left_corners(grammar: Grammar) -> Corners:
    return Corners(grammar, 0)


def right_corners(grammar: Grammar) -> Corners:
    return Corners(grammar, -1)


def _closure(
    seeds: Iterable[Symbol],
    neighbours: Mapping[Symbol, set[Symbol]],
    within: frozenset[Symbol] | None,
) -> frozenset[Symbol]:
    found = set(seeds)
    pending = list(found)
    while pending:
        if near := neighbours.get(pending.pop()):
            new = (near if within is None else near & within) - found
            found |= new
            pending += new
    return frozenset(found)
