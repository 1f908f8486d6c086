"""The language score of words, with weight and insertion penalty (Lee, equation 2.9)."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.language.ngram._ngram import BEGIN, END, MARKS, UNKNOWN, Level, NGram

# However few unknown words a vocabulary brings, <unk> stood for many when it was counted.
_LEAST_UNKNOWN_WORDS = 1000


class StandIn(NamedTuple):
    """The n-gram's id whose contexts a word borrows, and the word's own log probability."""

    id: int
    unigram: float


class LanguageScores:
    """An n-gram, or none, bound to a list of lower-case words.

    A word scores `weight` · log P(word | history) + `penalty`. A word that the n-gram lacks is
    scored as its `stand_in` says; with none, such words share the probability of <unk>. The index
    `boundary` is <s> in a history and </s> after one.
    """

    def __init__(
        self,
        words: Sequence[str],
        ngram: NGram | None = None,
        *,
        weight: float = 1.0,
        penalty: float = 0.0,
        stand_in: Callable[[str], StandIn] | None = None,
    ) -> None:
        self.words = tuple(words)
        self.index = {word: number for number, word in enumerate(self.words)}
        self.boundary = len(self.words)
        self.weight = float(weight)
        self.penalty = float(penalty)
        self.ngram = ngram or _indifferent()
        self.order = self.ngram.order
        self._stand_in, self._shares_unknown = stand_in, ngram is not None
        ids, offsets = self._place(self.words)
        self.ids, self.history_ids = (np.append(ids, np.int32(mark)) for mark in (END, BEGIN))
        self.offsets = np.append(offsets, 0.0)
        self.unigrams = self.weight * self.ngram.table.probability[self.ids] + self.offsets

    def add(self, words: Sequence[str]) -> None:
        """Number further words, after the boundary, so that all others keep their numbers."""
        ids, offsets = self._place(words)
        self.index.update({word: number for number, word in enumerate(words, len(self.ids))})
        self.words = (
            *self.words[: self.boundary],
            MARKS[END],
            *self.words[self.boundary + 1 :],
            *words,
        )
        self.ids, self.history_ids = np.append(self.ids, ids), np.append(self.history_ids, ids)
        self.offsets = np.append(self.offsets, offsets)
        self.unigrams = self.weight * self.ngram.table.probability[self.ids] + self.offsets

    def _place(self, words: Sequence[str]) -> tuple[NDArray[np.int32], NDArray[np.float64]]:
        """Each word's id in the n-gram, and what is added to the weighted score of that id."""
        known, probability = self.ngram.index, self.ngram.table.probability
        ids = np.array([known.get(word, UNKNOWN) for word in words], np.int32)
        unknown, ratios = np.flatnonzero(ids == UNKNOWN), np.zeros(len(words))
        if self._stand_in:
            for place in unknown.tolist():
                ids[place], unigram = self._stand_in(words[place])
                ratios[place] = unigram - probability[ids[place]]
        elif self._shares_unknown:
            ratios[unknown] = -math.log(max(len(unknown), _LEAST_UNKNOWN_WORDS))
        return ids, self.weight * ratios + self.penalty

    def score(self, history: Sequence[int], word: int) -> float:
        """The score of `word` after `history`, which is given oldest first."""
        recent = self.history_ids.take(history[max(0, len(history) - self.order + 1) :])
        if not len(recent):
            return self.unigrams.item(word)
        return self.weight * self.ngram.predictor(recent, self.ids.item(word)) + self.offsets.item(
            word
        )

    def sentence(self, words: Sequence[int]) -> float:
        """The score of a whole sentence, its end included."""
        padded = (self.boundary, *words, self.boundary)
        return sum(self.score(padded[:place], padded[place]) for place in range(1, len(padded)))


def _indifferent() -> NGram:
    """The model under which every word scores 0."""
    zeros = np.zeros(len(MARKS))
    grams = np.arange(len(MARKS), dtype=np.int32)[:, None]
    return NGram.from_levels(MARKS, [Level(grams, zeros, zeros)])
