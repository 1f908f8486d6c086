"""The source of the strategy `spotting`: a graph of spotted words that grows on request."""

import math
from collections import Counter
from collections.abc import Collection, Iterable

import numpy as np

from hybrid.parsing._islands import Edge
from hybrid.parsing._items import Side
from hybrid.search._tuning import Tuning
from hybrid.search._vocabulary import Vocabulary
from hybrid.search.island._graph_source import GraphSource
from hybrid.search.island._hypothesis_source import WordHypothesis
from hybrid.search.island.spotted._linked_words import LinkedWords
from hybrid.search.island.spotted._spotted_words import Junction, SpottedWords
from hybrid.search.island.spotted._stems_first import StemsFirst
from hybrid.spotting._spotter import KeywordPlace, Spotter

# So many times more junctions than are kept get their bigram looked up.
_SHORTLIST = 4
_LONGEST_REQUESTED_SECONDS = 0.8
_ANSWERS_TO_A_REQUEST = 3
# How many neighbours a requested word gets on its far side.
_NEIGHBOURS = 3
# What the n-gram may give a word beyond its unigram.
_NGRAM_ALLOWANCE = 4.0


class SpottedGraphSource(GraphSource):
    """Spots the words of an utterance, and links those that fit into a likely sequence."""

    def __init__(self, spotter: Spotter, vocabulary: Vocabulary, tuning: Tuning) -> None:
        self._spotter, self._vocabulary, self._settings = spotter, vocabulary, tuning.spotting
        places = StemsFirst(spotter, vocabulary, self._settings).words()
        slack = max(spotter.scores.frames(self._settings.slack), 1)
        self._words = words = SpottedWords(spotter, vocabulary, places, slack)
        self._linked = LinkedWords(words, vocabulary, spotter.scores.frame_seconds)
        floor = words.best - self._settings.graph
        self._near = [number for number, word in enumerate(words) if word.through > floor]
        for junction in self._likeliest(words.junctions(self._near, self._near, floor)):
            self._linked.link(junction, floor - _NGRAM_ALLOWANCE)
        self._linked.graph.rescore()
        super().__init__(self._linked.graph, tuning.rule_weight)

    @property
    def calls(self) -> int:
        return self._spotter.calls

    def spot(
        self, edge: Edge, side: Side, words: Collection[str], floor: float
    ) -> list[WordHypothesis]:
        """Top-down prediction: look for what an edge lacks right beside its outermost word."""
        junction = self._linked.junctions[edge.start if side == "left" else edge.end]
        beside = junction.second if side == "left" else junction.first
        # The floor, moved from the graph's scale to that of the spotted words.
        floor += self._words.best - self.best_score - self._scale * edge.weight - _NGRAM_ALLOWANCE
        found = [place for place in self._spot_beside(beside, side, words) if place.score > floor]
        best = sorted(found, key=lambda place: -place.score)[:_ANSWERS_TO_A_REQUEST]
        arcs = self._linked.insert(
            junction
            for place in best
            for junction in self._junctions_of(self._words.add(place), beside, side)
        )
        return [self._hypothesis(arc) for arc in arcs]

    def _likeliest(self, junctions: Iterable[Junction]) -> list[Junction]:
        """The best junctions of each cell of time, once a bigram has replaced the unigram."""
        language, words, crowd = self._vocabulary.language, self._words, self._settings.junctions

        def with_bigram(junction: Junction) -> float:
            first, second = words[junction.first].word, words[junction.second].word
            return junction.score + language.score((first,), second) - language.score((), second)

        shortlist = self._first_of_each_cell(junctions, _SHORTLIST * crowd)
        return self._first_of_each_cell(sorted(shortlist, key=with_bigram, reverse=True), crowd)

    def _first_of_each_cell(self, junctions: Iterable[Junction], crowd: int) -> list[Junction]:
        frames = max(self._spotter.scores.frames(self._settings.cell), 1)
        kept, crowds = [], Counter[int]()
        for junction in junctions:
            crowds[junction.start // frames] += 1
            if crowds[junction.start // frames] <= crowd:
                kept.append(junction)
        return kept

    def _spot_beside(self, number: int, side: Side, wanted: Collection[str]) -> list[KeywordPlace]:
        """Each wanted word's best place next to a spotted word, with its best whole score."""
        words, language = self._words, self._vocabulary.language
        beside, reach = words[number], self._spotter.scores.frames(_LONGEST_REQUESTED_SECONDS)
        if side == "left":
            window = slice(max(beside.start - reach, 0), beside.start + words.width)
            before = words.before[window]
            after = _with_pause(beside.trailing[::-1], len(before), words.pause)[::-1]
        else:
            window = slice(beside.end, beside.end + words.width + reach)
            after = words.after[window]
            before = _with_pause(beside.leading, len(after), words.pause)
        numbers, silence = tuple(language.index[word] for word in wanted), words.silence[window]
        matches = self._spotter.spot_between(
            self._vocabulary.keywords(numbers), window.start, before + silence, after - silence
        )
        return [
            KeywordPlace(word, match.start, match.end, match.score + language.unigrams.item(word))
            for match in matches
            for word in [numbers[match.keyword]]
        ]

    def _junctions_of(self, requested: int, beside: int, side: Side) -> list[Junction]:
        """Those of a requested word: with the word that asked, and with the best beyond it."""
        junctions, own = self._words.junctions, [requested]
        if side == "left":
            near, far = junctions(own, [beside], -math.inf), junctions(self._near, own, -math.inf)
        else:
            near, far = junctions([beside], own, -math.inf), junctions(own, self._near, -math.inf)
        return near + far[:_NEIGHBOURS]


def _with_pause(profile: np.ndarray, length: int, pause: float) -> np.ndarray:
    """A profile of a word's ends, carried on to `length` boundaries by an optional pause."""
    direct = np.append(profile, np.full(length - len(profile), -np.inf))
    return np.maximum(direct, np.append(-np.inf, np.maximum.accumulate(direct)[:-1]) + pause)
