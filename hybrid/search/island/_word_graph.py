"""A weighted acyclic graph of words, with the best score before and after each vertex."""

import math
from collections import defaultdict
from typing import NamedTuple

from hybrid.acoustic._scores import Seconds
from hybrid.search.lattice._lattice import Lattice

GraphVertex = int

# A float of this size has 20 binary places left, so adding it rounds a score to those.
_ROUNDER = 2.0**32


def exact(score: float) -> float:
    """The score with so few binary places that sums tie in whatever order they are taken."""
    return (score + _ROUNDER) - _ROUNDER


class Arc(NamedTuple):
    """`end` is a higher number than `start`."""

    word: str
    start: GraphVertex
    end: GraphVertex
    score: float


class WordGraph:
    """A sentence scores `opening` at its first vertex, its arcs, and `closing` at its last.

    `before` and `after` are α and β: after `rescore`, the best score from an opening to a vertex
    and from there to a closing.
    """

    def __init__(self) -> None:
        self.times: dict[GraphVertex, Seconds] = {}
        self.opening: dict[GraphVertex, float] = {}
        self.closing: dict[GraphVertex, float] = {}
        self.leaving: dict[GraphVertex, list[Arc]] = defaultdict(list)
        self.entering: dict[GraphVertex, list[Arc]] = defaultdict(list)
        self.before: dict[GraphVertex, float] = {}
        self.after: dict[GraphVertex, float] = {}

    def add(self, arc: Arc) -> None:
        self.leaving[arc.start].append(arc)
        self.entering[arc.end].append(arc)

    def rescore(self) -> None:
        order, before, after = sorted(self.times), self.before, self.after
        for vertex in order:
            best = self.opening.get(vertex, -math.inf)
            for _, start, _, score in self.entering[vertex]:
                best = max(best, before[start] + score)
            before[vertex] = best
        for vertex in reversed(order):
            best = self.closing.get(vertex, -math.inf)
            for _, _, end, score in self.leaving[vertex]:
                best = max(best, score + after[end])
            after[vertex] = best

    def through(self, arc: Arc) -> float:
        """The score of the best sentence that has the arc."""
        return self.before[arc.start] + arc.score + self.after[arc.end]

    def arcs(self) -> list[Arc]:
        """The arcs that lie on a sentence."""
        arcs = (arc for leaving in self.leaving.values() for arc in leaving)
        return [arc for arc in arcs if self.through(arc) > -math.inf]

    def best_path(self) -> tuple[float, list[Arc]]:
        """The best sentence and its score, which is -inf if there is none."""
        starts = ((score + self.after[vertex], vertex) for vertex, score in self.opening.items())
        best, vertex = max(starts, default=(-math.inf, 0))
        path: list[Arc] = []
        while best > -math.inf and self.after[vertex] > self.closing.get(vertex, -math.inf):
            path.append(max(self.leaving[vertex], key=lambda arc: arc.score + self.after[arc.end]))
            vertex = path[-1].end
        return best, path


def lattice_graph(lattice: Lattice) -> WordGraph:
    """The sentences of a lattice. Each link without a word is merged into the words before it."""
    graph = WordGraph()
    graph.times = dict(enumerate(lattice.times))
    silent: dict[GraphVertex, list[tuple[GraphVertex, float]]] = defaultdict(list)
    spoken = []
    for source, target, word, acoustic, language in lattice.links:
        score = exact(acoustic + lattice.language_weight * language)
        if word is None:
            silent[source].append((target, score))
        else:
            spoken.append(Arc(word, source, target, score + exact(lattice.penalty)))
    last = len(lattice.times) - 1
    stops = {last, *(arc.start for arc in spoken)}
    # For each node, the best way by silent links to each node at which a word starts.
    reach: dict[GraphVertex, dict[GraphVertex, float]] = {}
    for node in range(last, -1, -1):
        reach[node] = ways = {node: 0.0} if node in stops else {}
        for target, score in silent[node]:
            for stop, rest in reach[target].items():
                ways[stop] = max(ways.get(stop, -math.inf), score + rest)
    graph.opening, graph.closing = reach[0], {last: 0.0}
    for word, start, end, score in spoken:
        for stop, rest in reach[end].items():
            graph.add(Arc(word, start, stop, score + rest))
    graph.rescore()
    return graph
