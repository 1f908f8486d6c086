"""The active island chart parser (Beutler and Pfister, section 4; after Steel and De Roeck).

Every word hypothesis is an island, edges grow to both sides, and hypotheses may arrive at any
time. The chart knows positions and scores but no audio: a `Policy` says what they are worth.
"""

import math
from collections.abc import Hashable, Iterable
from heapq import heappop, heappush
from typing import Any

from hybrid.language.grammar._categories import Category
from hybrid.language.grammar._grammar import Grammar
from hybrid.parsing._corners import left_corners, right_corners
from hybrid.parsing._items import Anchor, Item, Side, item_table


class Edge:
    """A passive edge has a `category`, an active one an `item`.

    `score` belongs to the policy; `weight` is the sum of the weights of rules and readings.
    """

    __slots__ = ("_parts", "category", "end", "item", "key", "priority", "score", "start", "weight")

    def __init__(
        self,
        category: Category | None,
        item: Item | None,
        start: int,
        end: int,
        score: float,
        weight: float,
        parts: tuple[tuple[str, ...], tuple[Any, ...]],
    ) -> None:
        self.category, self.item = category, item
        self.start, self.end = start, end
        self.score, self.weight = score, weight
        self._parts = parts
        self.priority = 0.0
        self.key: Hashable = None  # edges with the same key are packed

    @property
    def words(self) -> tuple[str, ...]:
        return self._parts[0]

    @property
    def payloads(self) -> tuple[Any, ...]:
        """What was handed in with each word."""
        return self._parts[1]

    @property
    def label(self) -> str:
        return repr(self.category or self.item)

    def __repr__(self) -> str:
        return f"<{self.label} {self.start}-{self.end} {' '.join(self.words)}>"


class Policy:
    """The choices that the chart leaves open. These defaults suit text and word graphs."""

    anchor: Anchor = "any"  # which daughter invokes a rule

    def join(self, left: Edge, right: Edge) -> tuple[int, int, float] | None:
        """The start, end and score of two adjacent edges together. None keeps them apart."""
        return left.start, right.end, left.score + right.score

    def priority(self, edge: Edge) -> float | None:
        """The agenda gives the highest first, and the latest among equals. None or -inf prunes."""
        return edge.score + edge.weight

    def grows(self, edge: Edge) -> tuple[bool, bool]:
        """Whether an active edge may grow to the left, and to the right."""
        return True, True

    def context(self, edge: Edge) -> Hashable:
        """What must be equal, besides label and place, for a better edge to replace a worse."""
        return None


_Index = dict[int, dict[Any, dict[Hashable, Edge]]]  # by position, category or item, and key


class IslandChart:
    """Two edges are adjacent if one ends within `tolerance` of the other's start.

    With no tolerance, positions are mere names and need have no order. Of the derivations of an
    edge, only the best is kept.
    """

    def __init__(self, grammar: Grammar, policy: Policy | None = None, tolerance: int = 0) -> None:
        self.grammar = grammar
        self.policy = policy or Policy()
        self.tolerance = tolerance
        self.edge_count = 0  # that entered the agenda
        self._table = item_table(grammar)
        self._agenda: list[tuple[float, int, Edge]] = []
        self._best: dict[Hashable, Edge] = {}
        self._constituents: dict[Hashable, Edge] = {}
        self._passive_from: _Index = {}
        self._passive_to: _Index = {}
        self._active_from: _Index = {}
        self._active_to: _Index = {}
        self._parked_from: dict[int, list[Edge]] = {}
        self._parked_to: dict[int, list[Edge]] = {}

    def add_word(
        self,
        word: str,
        start: int,
        end: int,
        score: float = 0.0,
        payload: Any = None,
        *,
        seed: bool = True,
    ) -> list[Edge]:
        """One passive edge for each reading; returns those that entered the agenda.

        A word that is no `seed` waits until an active edge beside it could use it.
        """
        added = []
        for reading in self.grammar.readings(word):
            parts = ((word,), (payload,))
            edge = Edge(reading.category, None, start, end, score, reading.weight, parts)
            if not (seed or self._is_asked_for(edge)):
                self._parked_from.setdefault(start, []).append(edge)
                self._parked_to.setdefault(end, []).append(edge)
            elif self._offer(edge):
                added.append(edge)
        return added

    def add_constituent(self, edge: Edge) -> bool:
        """Offer a passive edge that the caller has made; returns whether it entered the agenda."""
        return self._offer(edge)

    @property
    def best_priority(self) -> float:
        """The priority of the edge that `step` will take, or -inf."""
        agenda = self._agenda
        while agenda and self._best[agenda[0][2].key] is not agenda[0][2]:
            heappop(agenda)
        return -agenda[0][0] if agenda else -math.inf

    def step(self) -> Edge | None:
        """Move the best edge from the agenda to the chart, combine it, and return it."""
        while self._agenda:
            edge = heappop(self._agenda)[2]
            if self._best[edge.key] is edge:
                if edge.category is not None:
                    self._enter_passive(edge, edge.category)
                elif edge.item is not None:
                    self._enter_active(edge, edge.item)
                return edge
        return None

    def run(self) -> None:
        while self.step():
            pass

    def is_sentence(self, edge: Edge) -> bool:
        return edge.category is not None and self._table.is_sentence(edge.category)

    @property
    def constituents(self) -> list[Edge]:
        """The passive edges in the chart."""
        return list(self._constituents.values())

    @property
    def sentences(self) -> list[Edge]:
        return [edge for edge in self._constituents.values() if self.is_sentence(edge)]

    def actives_ending_at(self, position: int) -> list[Edge]:
        """The active edges in the chart that lack something to the right of `position`."""
        by_item = self._active_to.get(position, {})
        return [edge for edges in by_item.values() for edge in edges.values()]

    def clashing(self, edge: Edge, side: Side) -> list[Edge]:
        """The constituents beside an active edge that it lacks, but whose features do not fit."""
        assert edge.item is not None
        item, leftwards = edge.item, side == "left"
        index, position = (
            (self._passive_to, edge.start) if leftwards else (self._passive_from, edge.end)
        )
        return [
            passive
            for by_category in self._near(index, position)
            for found, passives in by_category.items()
            if found.symbol in (item.left if leftwards else item.right)
            and not item.wants(side, found)
            for passive in passives.values()
        ]

    def _enter_passive(self, edge: Edge, found: Category) -> None:
        """Rule invocation, and the fundamental rule with the active edges on both sides."""
        self._constituents[edge.key] = edge
        self._passive_from.setdefault(edge.start, {}).setdefault(found, {})[edge.key] = edge
        self._passive_to.setdefault(edge.end, {}).setdefault(found, {})[edge.key] = edge
        if (item := self._table.start(found, self.policy.anchor)) is not None:
            self._derive(item, edge.start, edge.end, edge.score, edge.weight, edge._parts)
        symbol = found.symbol
        for by_item in self._near(self._active_to, edge.start):
            for item, actives in by_item.items():
                if symbol in item.right and (grown := item.rightwards[found]) is not None:
                    for active in actives.values():
                        self._join(grown, active, edge)
        for by_item in self._near(self._active_from, edge.end):
            for item, actives in by_item.items():
                if symbol in item.left and (grown := item.leftwards[found]) is not None:
                    for active in actives.values():
                        self._join(grown, edge, active)

    def _enter_active(self, edge: Edge, item: Item) -> None:
        """The fundamental rule, both ways.

        `[A → α • β • B γ]` with `[B]` on its right gives `[A → α • β B • γ]`;
        `[A → α B • β • γ]` with `[B]` on its left gives `[A → α • B β • γ]`.
        """
        leftwards, rightwards = self.policy.grows(edge)
        if rightwards and (lacking := item.right):
            self._active_to.setdefault(edge.end, {}).setdefault(item, {})[edge.key] = edge
            for by_category in self._near(self._passive_from, edge.end):
                for found, passives in by_category.items():
                    if found.symbol in lacking and (grown := item.rightwards[found]) is not None:
                        for passive in passives.values():
                            self._join(grown, edge, passive)
        if leftwards and (lacking := item.left):
            self._active_from.setdefault(edge.start, {}).setdefault(item, {})[edge.key] = edge
            for by_category in self._near(self._passive_to, edge.start):
                for found, passives in by_category.items():
                    if found.symbol in lacking and (grown := item.leftwards[found]) is not None:
                        for passive in passives.values():
                            self._join(grown, passive, edge)
        if self._parked_from:
            self._release_words(edge)

    def _near(self, index: dict[int, Any], position: int) -> Iterable[Any]:
        if not self.tolerance:
            return (index[position],) if position in index else ()
        positions = range(position - self.tolerance, position + self.tolerance + 1)
        return [index[near] for near in positions if near in index]

    def _join(self, item: Item, left: Edge, right: Edge) -> None:
        # Within the tolerance a short word is adjacent to itself, and would repeat for ever.
        if self.tolerance and not (left.start < right.start and left.end < right.end):
            return
        if (joined := self.policy.join(left, right)) is None:
            return
        parts = (left._parts[0] + right._parts[0], left._parts[1] + right._parts[1])
        self._derive(item, *joined, left.weight + right.weight, parts)

    def _derive(
        self,
        item: Item,
        start: int,
        end: int,
        score: float,
        weight: float,
        parts: tuple[tuple[str, ...], tuple[Any, ...]],
    ) -> None:
        """Offer the active edge of an item, and a passive edge for each rule that it completes."""
        if item.left or item.right:
            self._offer(Edge(None, item, start, end, score, weight, parts))
        for rule, made in item.complete:
            self._offer(Edge(made, None, start, end, score, weight + rule.weight, parts))

    def _key(self, edge: Edge) -> Hashable:
        edge.key = (edge.category or edge.item, edge.start, edge.end, self.policy.context(edge))
        return edge.key

    def _offer(self, edge: Edge) -> bool:
        rival = self._best.get(key := self._key(edge))
        # The margin keeps rounding from bringing back one derivation, summed in another order.
        if rival is not None and edge.score + edge.weight <= rival.score + rival.weight + 1e-9:
            return False
        priority = self.policy.priority(edge)
        if priority is None or priority == -math.inf:
            return False
        edge.priority = priority
        self._best[key] = edge
        self.edge_count += 1
        heappush(self._agenda, (-priority, -self.edge_count, edge))
        return True

    def _is_asked_for(self, word: Edge) -> bool:
        """Whether a word can stand at the near corner of what an adjacent active edge lacks."""
        assert word.category is not None
        symbol = frozenset({word.category.symbol})
        begins = self.grammar.derived(left_corners).above(symbol)
        ends = self.grammar.derived(right_corners).above(symbol)
        before = (item for items in self._near(self._active_to, word.start) for item in items)
        after = (item for items in self._near(self._active_from, word.end) for item in items)
        return any(not begins.isdisjoint(item.right) for item in before) or any(
            not ends.isdisjoint(item.left) for item in after
        )

    def _release_words(self, active: Edge) -> None:
        beside = [
            *self._near(self._parked_from, active.end),
            *self._near(self._parked_to, active.start),
        ]
        for word in dict.fromkeys(word for words in beside for word in words):
            if self._is_asked_for(word):
                self._parked_from[word.start].remove(word)
                self._parked_to[word.end].remove(word)
                self._offer(word)
