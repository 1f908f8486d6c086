"""Left-corner chart parsing, one column at a time, forwards or backwards.

A column holds the edges that end at one position. It points to earlier columns and never changes,
so hypotheses that begin alike can share it. Two filters keep it small: a rule is started only if
its head is predicted, and an edge is kept only if the next word, where known, can continue it.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

from hybrid._errors import HybridError
from hybrid.language.grammar._categories import Category, Reading
from hybrid.language.grammar._empties import growing_terms
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._rules import ForestVertex, Symbol
from hybrid.parsing._corners import left_corners, right_corners
from hybrid.parsing._items import Anchor, Growth, Item, item_table

MAX_LINKS = 3_000_000
MAX_CATEGORIES_PER_COLUMN = 50_000


class TooAmbiguousError(HybridError):
    def __init__(self) -> None:
        super().__init__(f"the sentence is too ambiguous: its chart passes {MAX_LINKS:,} links")


class Leaf(NamedTuple):
    """A word in one of its readings: the step of a link that has no tails."""

    reading: Reading
    typed: str
    weight: float


class Column:
    """`waiting` holds, by lacking symbol, each active edge's growth, origin and vertex."""

    __slots__ = ("predicted", "sentences", "waiting")

    def __init__(self) -> None:
        self.waiting: dict[Symbol, list[tuple[Growth, Column, ForestVertex]]] = {}
        self.predicted: frozenset[Symbol] = frozenset()
        self.sentences: list[ForestVertex] = []


class ColumnParser:
    """Makes the columns of one utterance. With a `goal`, that category counts as the sentence."""

    def __init__(
        self, grammar: Grammar, *, backward: bool = False, goal: Category | None = None
    ) -> None:
        self.corners = grammar.derived(right_corners if backward else left_corners)
        self.links = 0
        self._backward = backward
        self._anchor: Anchor = "last" if backward else "first"
        self._table = item_table(grammar)
        self._is_goal = self._table.is_sentence if goal is None else {goal}.__contains__
        self.first = Column()
        self.first.predicted = self.corners.below(
            frozenset({goal.symbol if goal else grammar.start})
        )

    def column(
        self, words: Iterable[tuple[Column, Leaf]], ahead: frozenset[Symbol] | None
    ) -> Column:
        """The column where `words` end. `ahead` are the symbols that can begin there, if known."""
        passives: dict[tuple[Category, Column], ForestVertex] = {}
        for origin, leaf in words:
            if leaf.reading.category.symbol in origin.predicted:
                passives.setdefault((leaf.reading.category, origin), ForestVertex()).links.append(
                    (leaf,)
                )
        column = Column()
        waiting = column.waiting
        for (item, origin), vertex in self._complete(passives).items():
            lacking = item.left if self._backward else item.right
            entry = (item.leftwards if self._backward else item.rightwards, origin, vertex)
            for symbol in lacking if ahead is None else _common(lacking, ahead):
                waiting.setdefault(symbol, []).append(entry)
        column.predicted = self.corners.below(frozenset(waiting), ahead)
        column.sentences = [
            vertex
            for (found, origin), vertex in passives.items()
            if origin is self.first and self._is_goal(found)
        ]
        return column

    def _complete(
        self, passives: dict[tuple[Category, Column], ForestVertex]
    ) -> dict[tuple[Item, Column], ForestVertex]:
        """Close `passives` under two rules, and return the active edges.

        Fundamental rule: `[A → α • B γ, i, j]` and `[B, j, k]` give `[A → α B • γ, i, k]`.
        Rule invocation: `[B, j, k]` and `A → B γ`, with A predicted at j, give `[A → B • γ, j, k]`.
        """
        table, anchor = self._table, self._anchor
        heads_of, started = table.corners(anchor), table.started_under[anchor]
        actives: dict[tuple[Item, Column], ForestVertex] = {}
        pending = list(passives.items())
        nothing: dict[Any, Any] = {}
        while pending:
            (found, start), passive = pending.pop()
            steps: list[tuple[Item, Column, tuple[Any, ...]]] = [
                (item, origin, (None, active, passive))
                for growth, origin, active in start.waiting.get(found.symbol, ())
                if (item := growth[found]) is not None
            ]
            predicted, known = start.predicted, started.get(found, nothing)
            for head in heads_of.get(found.symbol, ()):
                if head in predicted:
                    item = known[head] if head in known else table.start_under(head, found, anchor)
                    if item is not None:
                        steps.append((item, start, (None, passive)))
            for item, origin, link in steps:
                if (active := actives.get((item, origin))) is None:
                    active = actives[item, origin] = ForestVertex()
                    for rule, made in item.complete:
                        if (parent := passives.get((made, origin))) is None:
                            parent = passives[made, origin] = ForestVertex()
                            pending.append(((made, origin), parent))
                            if len(passives) > MAX_CATEGORIES_PER_COLUMN:
                                raise growing_terms(rule)
                        parent.links.append((rule, active, *rule.empties))
                active.links.append(link)
            self.links += len(steps)
            if self.links > MAX_LINKS:
                raise TooAmbiguousError
        return actives


def _common(lacking: dict[Symbol, Any], ahead: frozenset[Symbol]) -> list[Symbol]:
    if len(lacking) <= len(ahead):
        return [symbol for symbol in lacking if symbol in ahead]
    return [symbol for symbol in ahead if symbol in lacking]
