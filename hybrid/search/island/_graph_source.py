"""Hypotheses from a word graph, on one scale: the best sentence that an edge can be part of."""

import math
from bisect import bisect_left
from collections.abc import Collection, Iterator
from functools import cached_property

from hybrid.acoustic._scores import Seconds
from hybrid.parsing._islands import Edge
from hybrid.parsing._items import Side
from hybrid.search._vocabulary import Vocabulary
from hybrid.search.island._graph_building import GraphBuilder
from hybrid.search.island._hypothesis_source import WordHypothesis
from hybrid.search.island._word_graph import Arc, GraphVertex, WordGraph
from hybrid.spotting._spotter import Keywords, Spotter

# How far from its edge a requested word is looked for.
_REQUESTED_PHONE_SECONDS = 0.1
_SHORTEST_REACH_SECONDS = 0.6
# How much of its neighbours a requested word may take.
_OVERLAP_SECONDS = 0.16
_ANSWERS_TO_A_REQUEST = 3
# The estimate of a requested word lacks the n-gram's link to the word before it.
_BIGRAM_ALLOWANCE = 2.0


class GraphSource:
    """An edge scores α(start) + its own score + β(end), which no sentence with it can beat."""

    tolerance = 0
    packs = True

    def __init__(self, graph: WordGraph, rule_weight: float = 1.0) -> None:
        self.graph = graph
        # The chart adds rule weights as they are, so it gets all other scores divided by this.
        self._scale = rule_weight
        self.best_score, self.best_path = graph.best_path()
        silent = (
            graph.opening.get(vertex, -math.inf) + end for vertex, end in graph.closing.items()
        )
        self.silence_score = max(silent, default=-math.inf)

    @property
    def calls(self) -> int:
        return 0

    def hypotheses(self) -> Iterator[WordHypothesis]:
        best = [self._hypothesis(arc) for arc in self.best_path]
        yield from sorted(best, key=lambda hypothesis: -hypothesis.confidence)
        yield from (self._hypothesis(arc) for arc in self._ranked if arc not in self._margins)

    def spot(
        self, edge: Edge, side: Side, words: Collection[str], floor: float
    ) -> list[WordHypothesis]:
        return []

    def join(self, left: Edge, right: Edge) -> tuple[GraphVertex, GraphVertex, float]:
        return left.start, right.end, left.score + right.score

    def score(self, edge: Edge) -> float:
        around = self.graph.before[edge.start] + self.graph.after[edge.end]
        return around + self._scale * (edge.score + edge.weight)

    def sentence_score(self, edge: Edge) -> float:
        opening = self.graph.opening.get(edge.start, -math.inf)
        closing = self.graph.closing.get(edge.end, -math.inf)
        return opening + closing + self._scale * (edge.score + edge.weight)

    def time(self, position: GraphVertex) -> Seconds:
        return self.graph.times[position]

    def best_words(self) -> tuple[str, ...]:
        return tuple(arc.word for arc in self.best_path)

    def _hypothesis(self, arc: Arc) -> WordHypothesis:
        """Its confidence is its share of the probability against its strongest rival."""
        score, times = self.graph.through(arc), self.graph.times
        margin = self._margins.get(arc, score - self.best_score)
        confidence = 0.5 + 0.5 * math.tanh(margin / 2)
        place = (arc.start, arc.end, arc.score / self._scale)
        outer = (arc.start in self.graph.opening, arc.end in self.graph.closing)
        span = (times[arc.start], times[arc.end])
        return WordHypothesis(arc.word, *span, score, confidence, *outer, place)

    @cached_property
    def _ranked(self) -> list[Arc]:
        return sorted(self.graph.arcs(), key=self.graph.through, reverse=True)

    @cached_property
    def _margins(self) -> dict[Arc, float]:
        """By how much each word of the best path beats every other word at its middle."""
        times, path = self.graph.times, self.best_path
        middles = [(times[arc.start] + times[arc.end]) / 2 for arc in path]
        margins = dict.fromkeys(path, math.inf)
        for rival in self._ranked:
            first = bisect_left(middles, times[rival.start])
            for arc in path[first : bisect_left(middles, times[rival.end])]:
                if arc.word != rival.word and margins[arc] == math.inf:
                    margins[arc] = self.best_score - self.graph.through(rival)
        return margins


class GrowingGraphSource(GraphSource):
    """A graph to which the spotter adds, on request, words that the first pass has lost."""

    def __init__(
        self, builder: GraphBuilder, vocabulary: Vocabulary, spotter: Spotter, rule_weight: float
    ) -> None:
        super().__init__(builder.graph, rule_weight)
        self._builder, self._vocabulary, self._spotter = builder, vocabulary, spotter

    @property
    def calls(self) -> int:
        return self._spotter.calls

    def spot(
        self, edge: Edge, side: Side, words: Collection[str], floor: float
    ) -> list[WordHypothesis]:
        """On the right, a word is put before the edge's best successors or in their place."""
        keywords = self._vocabulary.keywords_of(tuple(words))
        numbers = self._builder.admit(words, self._vocabulary.variants)
        longest = _REQUESTED_PHONE_SECONDS * max(map(len, keywords.pronunciations), default=0)
        if side == "left":
            places, leading = [edge.start], []
            earliest = self.time(edge.start) - max(longest, _SHORTEST_REACH_SECONDS)
        else:
            places = self._onward(edge.end, self.time(edge.end) + longest)
            leading = [self._builder.language.index[word] for word in edge.words]
            earliest = self.time(edge.end) - _OVERLAP_SECONDS
        least = floor - self._scale * edge.weight - _BIGRAM_ALLOWANCE
        found = [
            (score, word, vertex)
            for vertex in places
            for score, word in self._spot_before(vertex, numbers, keywords, earliest, least)
        ]
        return [
            self._hypothesis(arc)
            for _, word, vertex in sorted(found, reverse=True)[:_ANSWERS_TO_A_REQUEST]
            for arc in self._builder.propose([*leading, word], vertex)
        ]

    def _onward(self, vertex: GraphVertex, latest: Seconds) -> list[GraphVertex]:
        """A vertex, the next on the best way on from it, and those after that up to a time."""
        way = [vertex]
        while arcs := self.graph.leaving[way[-1]]:
            following = max(arcs, key=self.graph.through).end
            if len(way) > 1 and self.time(following) > latest:
                break
            way.append(following)
        return way

    def _spot_before(
        self,
        vertex: GraphVertex,
        words: tuple[int, ...],
        keywords: Keywords,
        earliest: Seconds,
        least: float,
    ) -> Iterator[tuple[float, int]]:
        """The words that do not yet lead to a vertex, with their estimates above `least`."""
        builder, language = self._builder, self._builder.language
        frames, following = self._spotter.scores.frames, builder.word_after(vertex)
        first = max(frames(earliest), 0)
        before = builder.scores_before(
            words, first, frames(self.time(vertex) + _OVERLAP_SECONDS) + 1
        )
        # Vertices are in the order of their last frames, so a later one can have an earlier time.
        if not len(before):
            return
        after = builder.scores_after(vertex, first, first + len(before) - 1)
        known = {arc.word for arc in self.graph.entering[vertex]}
        for match in self._spotter.spot_between(keywords, first, before, after):
            word = words[match.keyword]
            # The link can give the next word no more than all that its unigram took.
            score = match.score + language.unigrams.item(word) - language.unigrams.item(following)
            if score >= least and language.words[word] not in known:
                score += language.score((word,), following)
                if score >= least:
                    yield score, word
