"""The language score of words, with weight and insertion penalty (Lee, equation 2.9)."""

import math
from collections.abc import Sequence

import numpy as np

from hybrid.language.ngram._ngram import BEGIN, END, MARKS, UNKNOWN, Level, NGram

# However few unknown words a vocabulary brings, <unk> stood for many when it was counted.
_LEAST_UNKNOWN_WORDS = 1000


class LanguageScores:
    """An n-gram, or none, bound to a list of lower-case words.

    A word scores `weight` · log P(word | history) + `penalty`. Words that the n-gram lacks share
    the probability of <unk>. The index `boundary` is <s> in a history and </s> after one.
    """

    def __init__(
        self,
        words: Sequence[str],
        ngram: NGram | None = None,
        *,
        weight: float = 1.0,
        penalty: float = 0.0,
    ) -> None:
        self.words = tuple(words)
        self.index = {word: number for number, word in enumerate(self.words)}
        self.boundary = len(self.words)
        self.weight = float(weight)
        self.penalty = float(penalty)
        self.ngram = ngram or _indifferent()
        self.order = self.ngram.order
        known = self.ngram.index
        self.ids = np.array([*(known.get(word, UNKNOWN) for word in self.words), END], np.int32)
        self.history_ids = np.append(self.ids[:-1], np.int32(BEGIN))

        unknown = self.ids == UNKNOWN
        share = -math.log(max(unknown.sum(), _LEAST_UNKNOWN_WORDS)) if ngram else 0.0
        self.offsets = self.weight * share * unknown + self.penalty * (self.ids != END)
        self.unigrams = self.weight * self.ngram.table.probability[self.ids] + self.offsets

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
