"""The packed forest: counts its derivations, and lists them best first on demand.

The listing is algorithm 3 of Huang and Chiang, "Better k-best parsing" (2005).
"""

import heapq
import math
from collections.abc import Container, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import count
from typing import Any, NamedTuple

from hybrid._errors import HybridError
from hybrid._stack import deep_stack
from hybrid.language.grammar._rules import ForestVertex, Production, Rule
from hybrid.parsing._columns import Leaf

BestLinks = dict[
    ForestVertex, tuple[float, int]
]  # each vertex's best weight, and the link that has it

# A unit of weight below any that a grammar uses: among equals, the smaller tree wins.
_PER_RULE = 1e-9
# Only empty rules that double at every level come near these.
_MOST_DERIVATIONS = 10**1000
_MOST_NODES = 100_000


class Derivation(NamedTuple):
    """A production as it was written, with the derivations of all its daughters."""

    production: Production
    children: tuple["Derivation | Leaf", ...]


class _Choice(NamedTuple):
    cost: float
    link: int
    ranks: tuple[int, ...]  # which derivation of each tail


def _own_weight(step: Rule | Leaf | None) -> float:
    if step is None:
        return 0.0
    if isinstance(step, Leaf):
        return step.weight
    return (step.production.weight if step.production else 0.0) - _PER_RULE


class Forest:
    """All derivations of `roots`. Rules like `a --> a` make them infinitely many."""

    def __init__(self, roots: Iterable[ForestVertex]) -> None:
        self._root = _joined(roots)
        self._order, self._cyclic = _tails_first(self._root)
        self._chosen: dict[ForestVertex, list[_Choice]] = {}
        self._candidates: dict[ForestVertex, tuple[list[_Choice], set[tuple[Any, ...]]]] = {}
        self._expanded: dict[ForestVertex, int] = {}
        self._unpacked = 0

    @cached_property
    def count(self) -> int | float:
        if self._cyclic:
            return math.inf
        counts: dict[ForestVertex, int] = {}
        for vertex in self._order:
            total = 0
            for link in vertex.links:
                ways = 1
                for tail in link[1:]:
                    ways *= counts[tail]
                total += ways
            if total > _MOST_DERIVATIONS:
                raise HybridError("the sentence has more than 10^1000 parses")
            counts[vertex] = total
        return counts[self._root]

    @cached_property
    def _best(self) -> BestLinks:
        best: BestLinks = {}
        _weigh(self._order, self._cyclic, best)
        return best

    def derivations(self) -> Iterator[tuple[float, Derivation | Leaf]]:
        """Each derivation with its weight, the best first."""
        for rank in count():
            with deep_stack():
                if not self._root.links or (choice := self._choice(self._root, rank)) is None:
                    return
                self._unpacked = 0
                derivation = self._unpack(self._root, rank)[0]
            yield _rounded(-choice.cost), derivation

    def _choice(self, vertex: ForestVertex, rank: int) -> _Choice | None:
        if vertex not in self._chosen:
            weight, link = self._best[vertex]
            self._chosen[vertex] = [_Choice(-weight, link, (0,) * (len(vertex.links[link]) - 1))]
        chosen = self._chosen[vertex]
        while len(chosen) <= rank and self._expanded.get(vertex, 0) < len(chosen):
            self._expanded[vertex] = len(chosen)
            if heap := self._offer_neighbours(vertex, chosen[-1]):
                chosen.append(heapq.heappop(heap))
        return chosen[rank] if rank < len(chosen) else None

    def _offer_neighbours(self, vertex: ForestVertex, last: _Choice) -> list[_Choice]:
        ranks = last.ranks
        offers = [(last.link, (*ranks[:i], r + 1, *ranks[i + 1 :])) for i, r in enumerate(ranks)]
        if vertex not in self._candidates:
            self._candidates[vertex] = ([], {(last.link, ranks)})
            offers += [(n, (0,) * (len(link) - 1)) for n, link in enumerate(vertex.links)]
        heap, offered = self._candidates[vertex]
        for offer in offers:
            if offer not in offered:
                offered.add(offer)
                step, *tails = vertex.links[offer[0]]
                parts = [self._choice(*pair) for pair in zip(tails, offer[1], strict=True)]
                if None not in parts:
                    cost = sum(part.cost for part in parts if part) - _own_weight(step)
                    heapq.heappush(heap, _Choice(cost, *offer))
        return heap

    def _unpack(self, vertex: ForestVertex, rank: int) -> list[Derivation | Leaf]:
        """What a vertex stands for: one constituent, or a run of daughters."""
        self._unpacked += 1
        if self._unpacked > _MOST_NODES:
            raise HybridError(f"the sentence's tree has more than {_MOST_NODES:,} nodes")
        choice = self._choice(vertex, rank)
        assert choice is not None
        step, *tails = vertex.links[choice.link]
        if isinstance(step, Leaf):
            return [step]
        runs = [self._unpack(tail, rank) for tail, rank in zip(tails, choice.ranks, strict=True)]
        present = len(runs) - (len(step.gaps) if step else 0)
        children = [child for run in runs[:present] for child in run]
        if step is None:
            return children
        for gap, run in zip(step.gaps, runs[present:], strict=True):
            # The rest of a cut production is always the last daughter, so gaps stay in place.
            children[gap:gap] = run
        return [Derivation(step.production, tuple(children))] if step.production else children


def best_weights(vertices: Sequence[ForestVertex], known: BestLinks) -> list[float]:
    """The weight of each vertex's best derivation. `known` keeps the work for the next call."""
    order, cyclic = _tails_first(_joined(vertices), known)
    _weigh(order[:-1], cyclic, known)
    return [_rounded(known[vertex][0]) for vertex in vertices]


def _joined(vertices: Iterable[ForestVertex]) -> ForestVertex:
    root = ForestVertex()
    root.links = [(None, vertex) for vertex in vertices]
    return root


def _weigh(order: list[ForestVertex], cyclic: bool, best: BestLinks) -> None:
    """Weights are never positive, so going round cycles comes to an end."""
    best.update(dict.fromkeys(order, (-math.inf, -1)))
    improved = True
    while improved:
        improved = False
        for vertex in order:
            top = best[vertex][0]
            for number, link in enumerate(vertex.links):
                weight = 0.0 if link[0] is None else _own_weight(link[0])
                for tail in link[1:]:
                    weight += best[tail][0]
                if weight > top:
                    top, best[vertex], improved = weight, (weight, number), cyclic


def _rounded(weight: float) -> float:
    return round(weight, 5) + 0.0


def _tails_first(
    root: ForestVertex, skipped: Container[ForestVertex] = ()
) -> tuple[list[ForestVertex], bool]:
    """The vertices below `root`, each after its tails, and whether a cycle prevents that."""
    order: list[ForestVertex] = []
    finished = {root: False}
    cyclic = False
    path = [(root, iter([tail for link in root.links for tail in link[1:]]))]
    while path:
        for tail in path[-1][1]:
            state = tail in skipped or finished.get(tail)
            if state is None:
                finished[tail] = False
                path.append((tail, iter([each for link in tail.links for each in link[1:]])))
                break
            cyclic = cyclic or not state
        else:
            vertex = path.pop()[0]
            finished[vertex] = True
            order.append(vertex)
    return order, cyclic
