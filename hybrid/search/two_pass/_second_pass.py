"""The second pass: enveloped best-first stack decoding, from the last word to the first.

The word trellis index predicts the next word and estimates the speech before it (Lee, sections
2.5.2, 2.6.8 and 3.3.4). The full n-gram, the grammar, durations and cross-word context apply here.
"""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Hashable
from itertools import count
from typing import NamedTuple, Protocol

import numpy as np

from hybrid.acoustic._scores import Frame, FrameScores
from hybrid.search._tuning import Envelope
from hybrid.search.beam._first_pass import Trellis
from hybrid.search.two_pass._backward_profiles import (
    BackwardProfile,
    BackwardScanner,
    Scores,
    window,
)
from hybrid.search.two_pass._stack_kernels import predict


class Syntax(Hashable, Protocol):
    """What a grammar knows of a sentence's last words. Equal states have equal futures."""

    @property
    def weight(self) -> float:
        """The rule weight of the words as a whole sentence, or -inf if they are none."""

    @property
    def bound(self) -> float:
        """A rule weight that no sentence which ends with the words exceeds."""

    def push(self, word: str) -> "Syntax | None":
        """The state with `word` in front, or None if no sentence ends so."""


class AnyWords:
    """The syntax of dictation."""

    weight = bound = 0.0

    def push(self, word: str) -> "AnyWords":
        return self


class Sentence(NamedTuple):
    score: float
    words: tuple[int, ...]


class _Partial(NamedTuple):
    """A hypothesis. Its profile includes the n-gram score of its words and its syntax's bound."""

    words: tuple[int, ...]
    syntax: Syntax
    profile: BackwardProfile
    # (estimate, word, first frame, last frame) of each word that may come before, worst first.
    candidates: list[tuple[float, int, Frame, Frame]]


class StackDecoder:
    """One search over one utterance. A hypothesis waits on the stack with its best untried word."""

    def __init__(self, trellis: Trellis, scores: FrameScores, envelope: Envelope, nbest: int):
        self.expanded = 0
        self.finished = True
        self._trellis = trellis
        self._network = trellis.network
        self._language = trellis.network.language
        self._envelope = envelope
        self._nbest = nbest
        self._scanner = BackwardScanner(scores, trellis.network.durations)
        self._slack = scores.frames(envelope.slack)
        self._tries = envelope.tries_per_second * max(scores.seconds(len(scores)), 1)
        self._stack: list[tuple[float, int, _Partial]] = []
        self._arrivals = count()
        self._sentences: list[Sentence] = []
        self._expanded_by_length: Counter[int] = Counter()
        self._shortest = 0
        self._worst = -math.inf
        self._rivals: dict[Hashable, list[tuple[Frame, Scores]]] = defaultdict(list)
        self._slots = np.zeros(self._language.boundary + 1, np.int32)

    def search(self, syntax: Syntax, worst: float = -math.inf) -> list[Sentence]:
        """The best sentences that score above `worst`, best first."""
        self._worst = worst
        profile = self._scanner.end()
        for scores in profile.fronts.values():
            scores += self._language.unigrams[self._language.boundary]
        self._expand((), syntax, profile, self._trellis.score)
        while self._stack and -self._stack[0][0] > self._floor():
            if self._tries <= 0:
                self.finished = False
                break
            partial = heapq.heappop(self._stack)[-1]
            if len(partial.words) + 1 >= self._shortest:
                self._try(partial, *partial.candidates.pop())
                self._push(partial)
        return self._sentences

    def _floor(self) -> float:
        enough = len(self._sentences) == self._nbest
        return (self._sentences[-1].score if enough else self._worst) - self._envelope.margin

    def _push(self, partial: _Partial) -> None:
        if partial.candidates:
            heapq.heappush(self._stack, (-partial.candidates[-1][0], next(self._arrivals), partial))

    def _try(
        self, partial: _Partial, estimate: float, word: int, first: Frame, last: Frame
    ) -> None:
        first = max(first - self._slack, 0)
        last = min(last + self._slack, self._trellis.frames)
        if word == self._language.boundary:
            self._complete(partial, last)
            return
        self._tries -= 1
        syntax = partial.syntax.push(self._language.words[word])
        if syntax is None:
            return
        variants = self._network.pronunciations[word]
        profile = self._scanner.prepend(variants, partial.profile, first, last)
        gain = self._language_gain(word, partial.words) + self._language.unigrams[word]
        gain += syntax.bound - partial.syntax.bound
        words = (word, *partial.words)
        future = (words[: self._language.order - 1], syntax)
        fronts = {
            waiting: scores
            for waiting, unscored in profile.fronts.items()
            if (scores := self._undominated((future, waiting), first, unscored + gain)) is not None
        }
        if fronts:
            self._expand(words, syntax, BackwardProfile(first, fronts), estimate)

    def _complete(self, partial: _Partial, last: Frame) -> None:
        score = self._scanner.total(partial.profile, last)
        score += partial.syntax.weight - partial.syntax.bound
        score += self._language_gain(self._language.boundary, partial.words)
        if score > self._worst:
            self._sentences.append(Sentence(score, partial.words))
            self._sentences = heapq.nlargest(self._nbest, self._sentences)

    def _language_gain(self, word: int, following: tuple[int, ...]) -> float:
        """How the scores of `following` change when `word` joins their histories."""
        language = self._language
        head = (*following[: language.order - 1], language.boundary)[: language.order - 1]
        return sum(
            language.score((word, *head[:place]), later) - language.score(head[:place], later)
            for place, later in enumerate(head)
        )

    def _undominated(self, future: Hashable, first: Frame, scores: Scores) -> Scores | None:
        """`scores` without the frames where N hypotheses with the same future are as good."""
        rivals = self._rivals[future]
        if len(rivals) >= self._nbest:
            beaten = sum(
                window(rival, start, first, len(scores)) >= scores for start, rival in rivals
            )
            scores[beaten >= self._nbest] = -np.inf
        if scores.max() == -np.inf:
            return None
        rivals.append((first, scores))
        return scores

    def _expand(
        self, words: tuple[int, ...], syntax: Syntax, profile: BackwardProfile, estimate: float
    ) -> None:
        trellis, network = self._trellis, self._network
        candidates = predict(
            trellis.graph.links,
            trellis.graph.bigrams,
            network.words_with_boundary,
            trellis.items,
            trellis.offsets[profile.first :],
            self._scanner.estimate(profile),
            network.entries_of(words[0] if words else self._language.boundary),
            max(estimate - self._envelope.beam, self._floor()),
            self._slots,
        )
        if not len(candidates):
            return
        self._push(_Partial(words, syntax, profile, sorted(candidates.tolist())))
        self.expanded += 1
        self._expanded_by_length[len(words)] += 1
        if self._expanded_by_length[len(words)] >= self._envelope.width:
            self._shortest = max(self._shortest, len(words) + 1)
