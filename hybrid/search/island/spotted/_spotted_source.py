"""Spotted words as edges of a chart whose vertices are frames (Beutler and Pfister, 4.2)."""

import math
from collections.abc import Collection, Iterator, Sequence

from hybrid.acoustic._phones import Pronunciation
from hybrid.acoustic._scores import Frame, Seconds
from hybrid.parsing._islands import Edge
from hybrid.parsing._items import Side
from hybrid.search._vocabulary import Vocabulary
from hybrid.search.island._hypothesis_source import WordHypothesis
from hybrid.spotting._garbage import utterance_bounds
from hybrid.spotting._spotter import Match, Spotter

_LONGEST_REQUESTED_SECONDS = 1.0
# Breath and lip noise pass for speech, so a sentence may miss the utterance's ends by this much.
_BOUNDS_SECONDS = 0.2

Area = tuple[Frame, Frame]
_Words = tuple[str, ...]


class SpottedSource:
    """Offers the best match of each full form. Joined edges are spotted again as one sequence."""

    packs = False
    silence_score = -math.inf

    def __init__(self, spotter: Spotter, vocabulary: Vocabulary, tolerance: Seconds) -> None:
        self._spotter, self._vocabulary = spotter, vocabulary
        self._frames = spotter.scores.frames
        self.tolerance = self._frames(tolerance)
        self._bounds = utterance_bounds(spotter.scores)
        # The variants in which the words of each edge were matched.
        self._spoken: dict[tuple[_Words, Frame, Frame], Pronunciation] = {}
        self._joined: dict[tuple[_Words, Frame, Frame], tuple[Frame, Frame, float] | None] = {}

    @property
    def calls(self) -> int:
        return self._spotter.calls

    def hypotheses(self) -> Iterator[WordHypothesis]:
        found = self._spot_words(range(len(self._vocabulary.language.words)), self._utterance())
        return iter(sorted(found, key=lambda hypothesis: -hypothesis.score))

    def spot(
        self, edge: Edge, side: Side, words: Collection[str], floor: float
    ) -> list[WordHypothesis]:
        reach, index = self._frames(_LONGEST_REQUESTED_SECONDS), self._vocabulary.language.index
        if side == "left":
            area = (edge.start - reach, edge.start + self.tolerance)
        else:
            area = (edge.end - self.tolerance, edge.end + reach)
        found = self._spot_words([index[word] for word in words], area)
        return [hypothesis for hypothesis in found if hypothesis.score >= floor]

    def join(self, left: Edge, right: Edge) -> tuple[Frame, Frame, float] | None:
        words = left.words + right.words
        key = (words, left.start, right.end)
        if key not in self._joined:
            parts = [self._spoken[edge.words, edge.start, edge.end] for edge in (left, right)]
            near = (left.start - self.tolerance, right.end + self.tolerance)
            self._joined[key] = None
            if match := self._spotter.spot_sequence(parts, *near):
                self._spoken.setdefault((words, match.start, match.end), match.pronunciation)
                self._joined[key] = (match.start, match.end, self._rank(words, match))
        return self._joined[key]

    def score(self, edge: Edge) -> float:
        return edge.score

    def sentence_score(self, edge: Edge) -> float:
        return edge.score if all(self._reaches_bounds(edge.start, edge.end)) else -math.inf

    def time(self, position: Frame) -> Seconds:
        return self._spotter.scores.seconds(position)

    def best_words(self, constituents: Sequence[Edge]) -> _Words:
        """The words of the sequence of edges that gains the most over the garbage model."""
        gains = {}
        for words, start, end in {
            (edge.words, edge.start, edge.end): None for edge in constituents
        }:
            match = self._spotter.spot_sequence([self._spoken[words, start, end]], start, end)
            if match:
                gains[words, start, end] = match.score
        best: list[tuple[float, _Words]] = [(0.0, ())] * (len(self._spotter.scores) + 1)
        for (words, start, end), gain in sorted(gains.items(), key=lambda item: item[0][2]):
            score, earlier = best[start]
            if score + gain > best[end][0]:
                best[end:] = [(score + gain, earlier + words)] * (len(best) - end)
        return best[-1][1]

    def _rank(self, words: _Words, match: Match) -> float:
        """The score of an edge: its double-normalised confidence, whatever its words are."""
        return match.confidence

    def _utterance(self) -> Area:
        """The frames in which words are looked for. There are none in silence."""
        start, end = self._bounds
        return (start - self.tolerance, end + self.tolerance) if start < end else (0, 0)

    def _reaches_bounds(self, start: Frame, end: Frame) -> tuple[bool, bool]:
        slack = self._frames(_BOUNDS_SECONDS)
        return start <= self._bounds[0] + slack, end >= self._bounds[1] - slack

    def _spot_words(self, words: Sequence[int], area: Area) -> list[WordHypothesis]:
        matches = self._spotter.spot(self._vocabulary.keywords(tuple(words)), *area)
        return [self._hypothesis(words[match.keyword], match) for match in matches]

    def _hypothesis(self, number: int, match: Match) -> WordHypothesis:
        word = self._vocabulary.language.words[number]
        score = self._rank((word,), match)
        self._spoken.setdefault(((word,), match.start, match.end), match.pronunciation)
        start, end = self.time(match.start), self.time(match.end)
        place = (match.start, match.end, score)
        outer = self._reaches_bounds(match.start, match.end)
        return WordHypothesis(word, start, end, score, math.exp(match.confidence), *outer, place)
