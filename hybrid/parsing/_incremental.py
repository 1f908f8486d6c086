"""Checks a sentence one word at a time, for decoders that grow hypotheses from one end."""

import math
import operator
from dataclasses import dataclass, field
from functools import cached_property

from hybrid.language.grammar._categories import Category
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._rules import Symbol
from hybrid.parsing import _columns
from hybrid.parsing._columns import ColumnParser, Leaf
from hybrid.parsing._forest import BestLinks, best_weights


@dataclass
class _Utterance:
    """What the columns of one utterance share."""

    grammar: Grammar
    parser: ColumnParser
    best_links: BestLinks = field(default_factory=dict)
    columns: dict[_columns.Column, "SentencePrefix"] = field(default_factory=dict)


class SentencePrefix:
    """The words read so far. It never changes, so hypotheses can share it."""

    def __init__(self, utterance: _Utterance, edges: _columns.Column) -> None:
        self._utterance, self._edges = utterance, edges
        self._next: dict[tuple[tuple[Category, float], ...], SentencePrefix | None] = {}
        self.accepts = bool(edges.sentences)
        self.expected: frozenset[Symbol] = edges.predicted
        utterance.columns[edges] = self

    def push(self, word: str) -> "SentencePrefix | None":
        """These words and one more, or None if no sentence can come of them.

        Features are checked within what has been read; above it, only the backbone is.
        """
        grammar, parser = self._utterance.grammar, self._utterance.parser
        readings = [r for r in grammar.readings(word) if r.category.symbol in self.expected]
        key = tuple([(reading.category, reading.weight) for reading in readings])
        if key not in self._next:
            # A search has a budget of its own, so the limit on links holds for each step.
            parser.links = 0
            leaves = [(self._edges, Leaf(each, word, each.weight)) for each in readings]
            edges = parser.column(leaves, None)
            alive = edges.waiting or edges.sentences
            self._next[key] = SentencePrefix(self._utterance, edges) if alive else None
        return self._next[key]

    @cached_property
    def weight(self) -> float:
        """The weight of the best derivation of these words as a sentence, or -inf."""
        weights = best_weights(self._edges.sentences, self._utterance.best_links)
        return max(weights, default=-math.inf)

    @cached_property
    def bound(self) -> float:
        """No sentence that comes of these words, or that they are, weighs more."""
        utterance = self._utterance
        if self._edges is utterance.parser.first:
            return 0.0
        waiting = self._edges.waiting.values()
        origins = {vertex: origin for entries in waiting for _, origin, vertex in entries}
        weights = best_weights(list(origins), utterance.best_links)
        earlier = [utterance.columns[origin].bound for origin in origins.values()]
        return max([self.weight, *map(operator.add, weights, earlier)])


def begin(grammar: Grammar, *, backward: bool = True) -> SentencePrefix:
    """The column before any word. Take a new one for each utterance: it keeps its successors."""
    parser = ColumnParser(grammar, backward=backward)
    parser.first.sentences = list(grammar.empty_sentences)
    return SentencePrefix(_Utterance(grammar, parser), parser.first)
