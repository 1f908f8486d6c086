"""A left-corner chart that keeps only each edge's best derivation, and drops unlikely edges.

It is the parser of `_columns` without the forest, for the many guesses that a diagnosis makes.
Within a column, edges are taken from the shortest to the longest, and the best first, so that an
edge has its final weight when it is used.
"""

import math
from collections.abc import Iterable
from heapq import heappop, heappush
from itertools import count
from typing import Any, NamedTuple

from hybrid.language.grammar._categories import Category
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._rules import Rule, Symbol
from hybrid.parsing._corners import left_corners
from hybrid.parsing._items import Growth, Item, item_table


class Node(NamedTuple):
    """A constituent with its daughters, or a word, which has no rule and any `parts`."""

    weight: float
    category: Category
    rule: Rule | None
    parts: Any

    def words(self) -> list["Node"]:
        found, pending = [], [self]
        while pending:
            if (node := pending.pop()).rule is None:
                found.append(node)
            else:
                pending += reversed(node.parts)
        return found


class Stage:
    """A column. No sentence that leads through it weighs more than `forward`."""

    __slots__ = ("actives", "constituents", "forward", "number", "predicted", "waiting")

    def __init__(self, number: int) -> None:
        self.number = number
        self.forward = -math.inf
        self.predicted: frozenset[Symbol] = frozenset()
        self.waiting: dict[Symbol, list[tuple[Growth, Stage, float, tuple[Node, ...]]]] = {}
        self.constituents: dict[tuple[Category, Stage], Node] = {}
        self.actives: _Actives = {}


_Actives = dict[tuple[Item, Stage], tuple[float, tuple[Node, ...]]]


class ViterbiChart:
    """Edges are dropped below `floor`, and `beam` below the best word of their column.

    When `budget` steps are spent, words no longer combine. With `anywhere`, any rule may begin at
    any word, which finds the islands of a sentence that has no parse.
    """

    def __init__(
        self,
        grammar: Grammar,
        budget: int,
        *,
        floor: float = -math.inf,
        beam: float = math.inf,
        anywhere: bool = False,
    ) -> None:
        self.budget, self.floor, self._beam = budget, floor, beam
        self.table = item_table(grammar)
        self._heads_of = self.table.corners("first")
        self._corners = grammar.derived(left_corners)
        self._everything = grammar.symbols if anywhere else None
        self._numbers = count()
        self.first = Stage(next(self._numbers))
        self.first.forward = 0.0
        self.first.predicted = self._everything or self._corners.below(frozenset({grammar.start}))

    def sentences(self, stage: Stage) -> Iterable[Node]:
        return (
            node
            for (found, origin), node in stage.constituents.items()
            if origin is self.first and self.table.is_sentence(found)
        )

    def stage(self, words: Iterable[tuple[Stage, Node]], rival: Stage | None = None) -> Stage:
        """The column where `words` end, each of which begins at its stage.

        An edge is left out if the `rival` column has it with no less weight.
        """
        stage = Stage(next(self._numbers))
        best, highest = stage.constituents, -math.inf
        for origin, word in words:
            key = (word.category, origin)
            if word.category.symbol in origin.predicted and (
                key not in best or best[key].weight < word.weight
            ):
                best[key] = word
                highest = max(highest, origin.forward + word.weight)
        floor = max(self.floor, highest - self._beam)
        stage.actives = self._complete(best, floor, rival or Stage(0))
        for (item, origin), (weight, parts) in stage.actives.items():
            entry = (item.rightwards, origin, weight, parts)
            for symbol in item.right:
                stage.waiting.setdefault(symbol, []).append(entry)
            if item.right and origin.forward + weight > stage.forward:
                stage.forward = origin.forward + weight
        if self._everything:
            stage.predicted, stage.forward = self._everything, 0.0
        elif stage.waiting:
            stage.predicted = self._corners.below(frozenset(stage.waiting))
        return stage

    def _complete(
        self, best: dict[tuple[Category, Stage], Node], floor: float, rival: Stage
    ) -> _Actives:
        """Close `best` under the fundamental rule and rule invocation; return the active edges."""
        actives: _Actives = {}
        order = count()
        agenda = sorted(
            (-origin.number, -node.weight, next(order), node, origin)
            for (_, origin), node in best.items()
            if origin.forward + node.weight >= floor
        )
        while agenda and self.budget > 0:
            node, start = heappop(agenda)[3:]
            other = rival.constituents.get((node.category, start))
            if best[node.category, start] is not node or (other and other.weight >= node.weight):
                continue
            for item, origin, weight, parts in self._steps(node, start, floor):
                known = actives.get((item, origin)) or rival.actives.get((item, origin))
                if known and known[0] >= weight:
                    continue
                parts = (*parts, node)
                actives[item, origin] = (weight, parts)
                for rule, made in item.complete:
                    total, other = weight + rule.weight, best.get((made, origin))
                    if origin.forward + total >= floor and (not other or other.weight < total):
                        parent = best[made, origin] = Node(total, made, rule, parts)
                        heappush(agenda, (-origin.number, -total, next(order), parent, origin))
        return actives

    def _steps(
        self, node: Node, start: Stage, floor: float
    ) -> list[tuple[Item, Stage, float, tuple[Node, ...]]]:
        """The active edges that a constituent continues or begins, without it among their parts."""
        own, found = node.weight, node.category
        steps = [
            (item, origin, weight + own, parts)
            for growth, origin, weight, parts in start.waiting.get(found.symbol, ())
            if origin.forward + weight + own >= floor and (item := growth[found]) is not None
        ]
        known = self.table.started_under["first"].get(found) or {}
        for head in self._heads_of.get(found.symbol, ()):
            if head in start.predicted:
                item = (
                    known[head] if head in known else self.table.start_under(head, found, "first")
                )
                if item is not None:
                    steps.append((item, start, own, ()))
        self.budget -= len(steps) + 1
        return steps
