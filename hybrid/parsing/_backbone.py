"""The context-free backbone of a grammar, and the category pairs that it allows (Lee, 3.2).

Features are ignored, so both allow more than the grammar does and never less.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._rules import WILDCARD, Symbol, is_literal

Key = TypeVar("Key")

# With more entries of several words in the open lists, their words share a few classes.
_MOST_ENTRIES_APART = 500


@dataclass(frozen=True)
class CategoryPairs:
    """Classes of words, and which may stand next to which. A word may be in several classes.

    The wildcard, if the grammar has one, is a class of its own, whose only word is `WILDCARD`.
    """

    words: list[tuple[str, ...]]
    symbols: list[frozenset[Symbol]]
    follows: NDArray[np.bool_]  # [a, b]: b may come right after a
    initial: NDArray[np.bool_]
    final: NDArray[np.bool_]


class Backbone:
    """A preterminal is a symbol that a word of the vocabulary has as a reading."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        found: dict[Symbol, set[str]] = defaultdict(set)
        for categories, words in grammar.word_classes().items():
            for symbol in {each.symbol for each in categories}:
                found[symbol].update(words)
        if grammar.has_wildcard:
            found[WILDCARD] = {WILDCARD}
        self.words = {symbol: tuple(sorted(found[symbol])) for symbol in sorted(found)}
        self._pairs: CategoryPairs | None = None

    def pairs(self) -> CategoryPairs:
        if self._pairs is None:
            self._pairs = self._find_pairs()
        return self._pairs

    def _find_pairs(self) -> CategoryPairs:
        """Sets of preterminals are bit sets here, with one more bit for the sentence's end."""
        same = _shared_classes(self._grammar)
        apart = dict.fromkeys(same.get(symbol, symbol) for symbol in self.words)
        number = {symbol: index for index, symbol in enumerate(apart)}
        boundary = len(number)
        rules = {(r.head, tuple(same.get(s, s) for s in r.body)) for r in self._grammar.rules}
        after = self._neighbours(rules, number, forward=True)
        before = self._neighbours(rules, number, forward=False)
        for symbol, first in same.items():
            after[symbol], before[symbol] = after[first], before[first]
        members: dict[tuple[int, int, bool], list[Symbol]] = defaultdict(list)
        for symbol in self.words:
            if after[symbol] and before[symbol]:
                members[before[symbol], after[symbol], symbol == WILDCARD].append(symbol)
        groups = list(members.values())
        columns = [number[same.get(group[0], group[0])] for group in groups]
        follows = np.zeros((len(groups), len(groups)), bool)
        for row, group in enumerate(groups):
            packed = after[group[0]].to_bytes(boundary // 8 + 1, "little")
            follows[row] = np.unpackbits(np.frombuffer(packed, np.uint8), bitorder="little")[
                columns
            ]
        return CategoryPairs(
            [
                tuple(sorted({word for each in group for word in self.words[each]}))
                for group in groups
            ],
            [frozenset(group) for group in groups],
            follows,
            np.array([before[group[0]] >> boundary for group in groups], bool),
            np.array([after[group[0]] >> boundary for group in groups], bool),
        )

    def _neighbours(
        self,
        given: set[tuple[Symbol, tuple[Symbol, ...]]],
        number: dict[Symbol, int],
        *,
        forward: bool,
    ) -> dict[Symbol, int]:
        """For each symbol, the preterminals that can follow it, or precede it."""
        step = 1 if forward else -1
        rules = [(head, body[::step]) for head, body in given]
        own = {symbol: 1 << index for symbol, index in number.items()}
        beginnings = spread(own, [(body[0], head) for head, body in rules])
        beside: dict[Symbol, int] = defaultdict(int, {self._grammar.start: 1 << len(number)})
        for near, far in {pair for _, body in rules for pair in pairwise(body)}:
            beside[near] |= beginnings[far]
        return spread(beside, [(head, body[-1]) for head, body in rules])


def _shared_classes(grammar: Grammar) -> dict[Symbol, Symbol]:
    """For each word that only long lists use, the first that has the same places in their entries.

    As classes of their own, all words that end an entry would pair with all that begin one.
    """
    lists = grammar.draft.open_lists
    entries = [rule for rule in grammar.rules if rule.head in lists]
    if len(entries) <= _MOST_ENTRIES_APART:
        return {}
    elsewhere = {symbol for rule in grammar.rules if rule.head not in lists for symbol in rule.body}
    places: dict[Symbol, set[tuple[Symbol, bool, bool]]] = defaultdict(set)
    for rule in entries:
        for at, symbol in enumerate(rule.body):
            if is_literal(symbol) and symbol not in elsewhere:
                places[symbol].add((rule.head, at == 0, at == len(rule.body) - 1))
    firsts: dict[frozenset[tuple[Symbol, bool, bool]], Symbol] = {}
    return {symbol: firsts.setdefault(frozenset(own), symbol) for symbol, own in places.items()}


def spread(sets: dict[Key, int], arrows: list[tuple[Key, Key]]) -> dict[Key, int]:
    """Let each set flow along the arrows until nothing changes."""
    targets: dict[Key, set[Key]] = defaultdict(set)
    for source, target in arrows:
        targets[source].add(target)
    grown: dict[Key, int] = defaultdict(int, sets)
    changed = set(sets)
    while changed:
        sources, changed = changed, set()
        for source in sources:
            for target in targets.get(source, ()):
                if (union := grown[target] | grown[source]) != grown[target]:
                    grown[target] = union
                    changed.add(target)
    return grown


def backbone(grammar: Grammar) -> Backbone:
    return grammar.derived(Backbone)
