"""Island parsing of words that the caller gives, with any strategy that searches a word graph."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from hybrid._errors import HybridError
from hybrid.acoustic._scores import Seconds
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.text._typed import TypedWord
from hybrid.language.text._words import normalise
from hybrid.parsing._text import literal_path
from hybrid.search._decoding import Trace
from hybrid.search.island._control import Control
from hybrid.search.island._graph_source import GraphSource
from hybrid.search.island._hypothesis_source import WordHypothesis
from hybrid.search.island._strategy import Strategy
from hybrid.search.island._word_graph import Arc, GraphVertex, WordGraph, exact

# A strategy's budget is for each second, and counts as for speech between these lengths.
_LEAST_SECONDS, _MOST_SECONDS = 2.0, 15.0
_LEAST_CONFIDENCE = 1e-30
# Keeps the rounding of times from deciding whether two words meet.
_ROUNDING = 1e-9


class GivenWord(NamedTuple):
    word: str
    start: Seconds
    end: Seconds
    confidence: float


class BestChain(NamedTuple):
    """`words` are the best sentence that the search found, or else the best chain of words."""

    words: tuple[GivenWord, ...]
    is_sentence: bool
    score: float
    edges: int
    finished: bool


class GivenSource(GraphSource):
    """A word graph whose hypotheses keep the times and confidences that they came with."""

    def __init__(self, times: Mapping[GraphVertex, Seconds], given: Mapping[Arc, GivenWord]):
        graph = WordGraph()
        graph.times = dict(times)
        graph.opening, graph.closing = {min(times): 0.0}, {max(times): 0.0}
        for arc in given:
            graph.add(arc)
        graph.rescore()
        super().__init__(graph)
        self._given = given

    def _hypothesis(self, arc: Arc) -> WordHypothesis:
        _, start, end, confidence = self._given[arc]
        return replace(super()._hypothesis(arc), start=start, end=end, confidence=confidence)

    def chain(self, words: Sequence[str]) -> tuple[GivenWord, ...]:
        """The best of the paths that have these words."""
        best: dict[GraphVertex, tuple[float, tuple[GivenWord, ...]]]
        best = dict.fromkeys(self.graph.opening, (0.0, ()))
        for word in words:
            reached = (
                (arc.end, (score + arc.score, (*path, self._given[arc])))
                for vertex, (score, path) in best.items()
                for arc in self.graph.leaving[vertex]
                if arc.word == word
            )
            best = dict(sorted(reached))
        return best[max(self.graph.times)][1] if words else ()


def timed_source(words: Sequence[GivenWord], tolerance: Seconds) -> GivenSource:
    """Words meet if they lie within `tolerance`. A pause that no word reaches into takes no time.

    Each time at which a word starts is a vertex, between one for the beginning and one for the end.
    """
    spans = _without_pauses(words)
    starts = sorted({start for start, _ in spans})
    last, ending, reach = len(starts) + 1, max(end for _, end in spans), tolerance + _ROUNDING
    times = {0: min(word.start for word in words), last: max(word.end for word in words)}
    given: dict[Arc, GivenWord] = {}
    for word, (start, end) in zip(words, spans, strict=True):
        own = bisect_left(starts, start) + 1
        times[own] = word.start
        nearest, furthest = bisect_left(starts, end - reach), bisect_right(starts, end + reach)
        targets = [*range(max(own, nearest) + 1, furthest + 1)]
        targets += [last] if end >= ending - reach else []
        score = exact(math.log(max(word.confidence, _LEAST_CONFIDENCE)))
        for origin in (0, own) if start <= starts[0] + reach else (own,):
            given |= {Arc(normalise(word.word), origin, to, score): word for to in targets}
    return GivenSource(times, given)


def _without_pauses(words: Sequence[GivenWord]) -> list[tuple[Seconds, Seconds]]:
    ordered = sorted(words, key=lambda word: word.start)
    covered = [0.0, *accumulate((word.end for word in ordered), max)]
    pauses = (max(word.start - end, 0.0) for word, end in zip(ordered, covered, strict=False))
    before = dict(zip(ordered, accumulate(pauses), strict=True))
    return [(word.start - before[word], word.end - before[word]) for word in words]


def typed_source(arcs: Sequence[TypedWord]) -> GivenSource:
    """The readings of a typed sentence, in which each word as it was typed takes one second."""
    borders = [0, *(arc.end for arc in literal_path(arcs))]
    nodes = sorted({node for arc in arcs for node in (arc.start, arc.end)})
    times = dict(zip(nodes, np.interp(nodes, borders, range(len(borders))).tolist(), strict=True))
    given = {
        Arc(word, start, end, exact(weight)): GivenWord(typed, times[start], times[end], 1.0)
        for start, end, word, typed, weight in arcs
    }
    return GivenSource(times, given)


def search_given(
    grammar: Grammar, source: GivenSource, strategy: type[Strategy], trace: Trace | None = None
) -> BestChain:
    if strategy.source != "graph":
        raise HybridError(f"the strategy {strategy.__name__} spots its own words, so needs speech")
    times = source.graph.times.values()
    seconds = min(max(max(times) - min(times), _LEAST_SECONDS), _MOST_SECONDS)
    control = Control(grammar, source, strategy(), trace=trace)
    finished = control.run(strategy.budget * seconds)
    edges = control.chart.edge_count
    if trace:
        reason = "finished" if finished else "out of budget"
        trace({"event": "stop", "reason": reason, "edges": edges})
    sentences = {words: score for words, score in control.sentences.items() if score > -math.inf}
    found = sentences or {source.best_words(): source.best_score}
    words = max(found, key=found.__getitem__)
    return BestChain(source.chain(words), bool(sentences), found[words], edges, finished)
