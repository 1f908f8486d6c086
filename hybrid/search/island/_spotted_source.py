"""Hypotheses as the paper makes them, by word spotting (Beutler and Pfister, 4.2 and 5.2)."""

import heapq
import math
from collections.abc import Collection, Iterator, Sequence
from itertools import count
from operator import attrgetter

from hybrid.acoustic._phones import Pronunciation
from hybrid.acoustic._scores import Frame, Seconds
from hybrid.parsing._islands import Edge
from hybrid.parsing._items import Side
from hybrid.search._tuning import Normalisation
from hybrid.search._vocabulary import Vocabulary
from hybrid.search.island._hypothesis_source import WordHypothesis
from hybrid.spotting._garbage import utterance_bounds
from hybrid.spotting._spotter import Match, Spotter

_MEASURES = {"double": "confidence", "frames": "frame_confidence", "none": "score"}
_ENDING_SECONDS = 0.4
_LONGEST_REQUESTED_SECONDS = 1.0
# Breath and lip noise pass for speech, so a sentence may miss the utterance's ends by this much.
_BOUNDS_SECONDS = 0.2

_Area = tuple[Frame, Frame]


class SpottedSource:
    """Vertices are frames. An edge scores the confidence of its words, spotted as one sequence."""

    packs = False
    silence_score = -math.inf

    def __init__(
        self,
        spotter: Spotter,
        vocabulary: Vocabulary,
        *,
        tolerance: Seconds,
        normalisation: Normalisation,
        stems: bool,
    ) -> None:
        self._spotter, self._vocabulary, self._stems = spotter, vocabulary, stems
        self._frames = spotter.scores.frames
        self.tolerance = self._frames(tolerance)
        self._measure = attrgetter(_MEASURES[normalisation])
        self._bounds = utterance_bounds(spotter.scores)
        # The variants in which the words of each edge were matched.
        self._spoken: dict[tuple[tuple[str, ...], Frame, Frame], Pronunciation] = {}
        self._joined: dict[tuple[tuple[str, ...], Frame, Frame], tuple[int, int, float] | None] = {}

    @property
    def calls(self) -> int:
        return self._spotter.calls

    def hypotheses(self) -> Iterator[WordHypothesis]:
        """Steps 1 to 3 of the paper's loop; without `stems`, each full form's best match."""
        start, end = self._bounds
        if start == end:
            return
        whole = (start - self.tolerance, end + self.tolerance)
        if not self._stems:
            words = range(len(self._vocabulary.language.words))
            yield from sorted(self._spot_words(words, whole), key=lambda found: -found.score)
            return
        listed: list[tuple[float, int, WordHypothesis | tuple[int, Match, _Area]]] = []
        arrivals, stems = count(), self._vocabulary.stems

        def list_stem(stem: int, match: Match, area: _Area) -> None:
            heapq.heappush(listed, (-self._measure(match), next(arrivals), (stem, match, area)))

        for match in self._spotter.spot(stems.keywords, *whole):
            list_stem(match.keyword, match, whole)
        while listed:
            best = heapq.heappop(listed)[-1]
            if isinstance(best, WordHypothesis):
                yield best
                continue
            stem, match, (first, last) = best
            for area in ((first, match.start), (match.end, last)):
                for again in self._spotter.spot(stems.alone(stem), *area):
                    list_stem(stem, again, area)
            if stems.is_full_form[stem]:
                yield self._hypothesis(stems.words[stem][0], match)
                continue
            near = (match.start - self.tolerance, match.end + self._frames(_ENDING_SECONDS))
            for form in self._spot_words(stems.words[stem], near):
                heapq.heappush(listed, (-form.score, next(arrivals), form))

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
                self._joined[key] = (match.start, match.end, self._measure(match))
        return self._joined[key]

    def score(self, edge: Edge) -> float:
        return edge.score

    def sentence_score(self, edge: Edge) -> float:
        return edge.score if all(self._reaches_bounds(edge.start, edge.end)) else -math.inf

    def time(self, position: Frame) -> Seconds:
        return self._spotter.scores.seconds(position)

    def best_words(self, constituents: Sequence[Edge]) -> tuple[str, ...]:
        """The words of the sequence of edges that gains the most over the garbage model."""
        gains = {}
        for words, start, end in {
            (edge.words, edge.start, edge.end): None for edge in constituents
        }:
            match = self._spotter.spot_sequence([self._spoken[words, start, end]], start, end)
            if match:
                gains[words, start, end] = match.score
        best: list[tuple[float, tuple[str, ...]]] = [(0.0, ())] * (len(self._spotter.scores) + 1)
        for (words, start, end), gain in sorted(gains.items(), key=lambda item: item[0][2]):
            score, earlier = best[start]
            if score + gain > best[end][0]:
                best[end:] = [(score + gain, earlier + words)] * (len(best) - end)
        return best[-1][1]

    def _reaches_bounds(self, start: Frame, end: Frame) -> tuple[bool, bool]:
        slack = self._frames(_BOUNDS_SECONDS)
        return start <= self._bounds[0] + slack, end >= self._bounds[1] - slack

    def _spot_words(self, words: Sequence[int], area: _Area) -> list[WordHypothesis]:
        matches = self._spotter.spot(self._vocabulary.keywords(tuple(words)), *area)
        return [self._hypothesis(words[match.keyword], match) for match in matches]

    def _hypothesis(self, number: int, match: Match) -> WordHypothesis:
        word, score = self._vocabulary.language.words[number], self._measure(match)
        self._spoken.setdefault(((word,), match.start, match.end), match.pronunciation)
        start, end = self.time(match.start), self.time(match.end)
        place = (match.start, match.end, score)
        outer = self._reaches_bounds(match.start, match.end)
        return WordHypothesis(word, start, end, score, math.exp(match.confidence), *outer, place)
