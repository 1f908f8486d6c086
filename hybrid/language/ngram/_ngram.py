"""A back-off word n-gram model, which may be mixed with an n-gram of word classes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.language.ngram._ngram_kernels import (
    ABSENT,
    Bigrams,
    Table,
    bigrams_of,
    log_probability,
    mixed_log_probability,
)
from hybrid.language.text._words import normalise

MARKS = ("<s>", "</s>", "<unk>")
BEGIN, END, UNKNOWN = range(len(MARKS))
MAX_ORDER = 6
_WORD_BITS = 21
MAX_WORDS = 2_000_000
MAX_NGRAMS = 30_000_000
# ARPA's stand-in for the probability 0, which <s> has.
NEVER = -99 * float(np.log(10))


class Level(NamedTuple):
    """The n-grams of one length: word ids of shape (count, n), and two natural logs for each."""

    grams: NDArray[np.int32]
    probability: NDArray[np.floating]
    backoff: NDArray[np.floating]


class WordClasses(NamedTuple):
    """An n-gram of classes, the class of each word, and the weight of its voice in the mixture.

    It carries what one word has shown, such as agreement, over to all words like it.
    """

    model: "NGram"
    of_word: NDArray[np.int32]
    share: float


@dataclass(frozen=True, eq=False)
class NGram:
    """`words` begin with MARKS and keep their spelling. `counts[k]` n-grams have k + 1 words."""

    words: tuple[str, ...]
    counts: tuple[int, ...]
    table: Table
    classes: WordClasses | None = None

    @classmethod
    def from_levels(cls, words: Sequence[str], levels: Sequence[Level]) -> "NGram":
        """From sorted levels that hold every word and the history of every n-gram."""
        counts = [len(level.grams) for level in levels]
        fan_out = []
        for shorter, longer in pairwise(levels):
            parents = np.searchsorted(row_keys(shorter.grams), row_keys(longer.grams[:, :-1]))
            fan_out.append(np.bincount(parents, minlength=len(shorter.grams)))
        table = Table(
            np.concatenate([level.grams[:, -1] for level in levels]).astype(np.int32),
            np.concatenate([level.probability for level in levels]).astype(np.float32),
            np.concatenate([level.backoff for level in levels]).astype(np.float32),
            np.cumsum(np.concatenate([[len(words)], *fan_out, np.zeros(counts[-1], int)])).astype(
                np.int32
            ),
        )
        return cls(tuple(words), tuple(counts), table)

    @property
    def order(self) -> int:
        return len(self.counts)

    def levels(self) -> Iterator[Level]:
        """The n-grams written out, shortest first."""
        grams = np.empty((self.counts[0], 0), np.int32)
        first = 0
        for count in self.counts:
            nodes = slice(first, first + count)
            grams = np.column_stack([grams, self.table.word[nodes]])
            yield Level(grams, self.table.probability[nodes], self.table.backoff[nodes])
            grams = np.repeat(grams, np.diff(self.table.children[first : nodes.stop + 1]), axis=0)
            first += count

    @cached_property
    def index(self) -> dict[str, int]:
        """The id of each word in lower case, likeliest word first.

        Of spellings that differ only in case, the likeliest stands for all.
        """
        ranked = np.argsort(-self.table.probability[: len(self.words)], kind="stable")
        index: dict[str, int] = {}
        for word in ranked[ranked >= len(MARKS)].tolist():
            index.setdefault(normalise(self.words[word]), word)
        return index

    @cached_property
    def bigrams(self) -> Bigrams:
        return bigrams_of(self.table)

    def spelling(self, word: str) -> str:
        """A lower-case word as the model writes it."""
        return self.words[self.index[word]] if word in self.index else word

    @cached_property
    def predictor(self) -> Callable[[NDArray[np.int32], int], float]:
        """The function from a history and a word, both as ids, to the log probability."""
        if self.classes is None:
            return partial(log_probability, self.table)
        model, of_word, share = self.classes
        unigrams = self.table.probability[: len(self.words)].astype(np.float64)
        membership = unigrams - np.log(np.bincount(of_word, np.exp(unigrams))[of_word])
        return partial(mixed_log_probability, self.table, model.table, of_word, membership, share)

    def word_scores(self, sentences: Iterable[Sequence[str]]) -> NDArray[np.float64]:
        """The log probability of every lower-case word and every sentence end, in order."""
        rows = windows(sentences, self.index, self.order)
        return np.array([self.predictor(row[:-1], row.item(-1)) for row in rows])

    def log_probability(self, sentence: Sequence[str]) -> float:
        return float(self.word_scores([sentence]).sum())


def windows(
    sentences: Iterable[Sequence[str]], index: dict[str, int], order: int
) -> NDArray[np.int32]:
    """A row for each word and sentence end: its history, padded with ABSENT, and itself."""
    opening = [ABSENT] * (order - 1) + [BEGIN]
    stream = list(opening)
    for sentence in sentences:
        stream += [index.get(word, UNKNOWN) for word in sentence]
        stream += [END, *opening]
    rows = np.lib.stride_tricks.sliding_window_view(np.array(stream, np.int32), order)
    return np.ascontiguousarray(rows[rows[:, -1] > BEGIN])


def row_keys(grams: NDArray[np.int32]) -> NDArray:
    """One value a row that sorts as the rows do."""
    width = grams.shape[1]
    if width > 3:
        return np.ascontiguousarray(grams, ">u4").view(f"S{4 * width}").ravel()
    # Integers sort several times faster than strings.
    return grams.astype(np.int64) @ (1 << _WORD_BITS * np.arange(width - 1, -1, -1))


def distinct_rows(grams: NDArray[np.int32]) -> tuple[NDArray[np.int32], NDArray[np.intp]]:
    """The distinct rows in order, and how often each occurs."""
    _, first, counts = np.unique(row_keys(grams), return_index=True, return_counts=True)
    return grams[first], counts
