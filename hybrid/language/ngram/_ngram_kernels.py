"""Look-ups in a back-off n-gram that is held as a trie in four arrays (Lee, section 2.6.7)."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid._kernel import kernel

ABSENT = -1


class Table(NamedTuple):
    """One node an n-gram, by length and then sorted, so that node w is the unigram of word w.

    The continuations of node n are the nodes from `children[n]` up to `children[n + 1]`.
    Scores are natural logs.
    """

    word: NDArray[np.int32]
    probability: NDArray[np.float32]
    backoff: NDArray[np.float32]
    children: NDArray[np.int32]


class Bigrams(NamedTuple):
    """The bigrams by their last word, for a search that tries many words before the same one.

    The words v before w are `history[first[w] : first[w + 1]]`, sorted, and `gain` has their
    log(P(w | v) / P(w)). Any other v gains its `backoff`, and none more than `ceiling[w]`.
    """

    first: NDArray[np.int32]
    history: NDArray[np.int32]
    gain: NDArray[np.float32]
    backoff: NDArray[np.float32]
    ceiling: NDArray[np.float32]


def bigrams_of(table: Table) -> Bigrams:
    words = int(table.children[0])
    count, backoff = int(table.children[words]) - words, table.backoff[:words]
    bigrams = Bigrams(
        np.zeros(words + 1, np.int32),
        np.empty(count, np.int32),
        np.empty(count, np.float32),
        backoff,
        np.full(words, backoff.max()),
    )
    _sort_by_last_word(table, bigrams)
    return bigrams


@kernel
def _sort_by_last_word(table: Table, bigrams: Bigrams) -> None:
    """A counting sort. `first[w]` moves down from the end of w's place to its start."""
    word, probability, _, children = table
    first, history, gain, _, ceiling = bigrams
    words = len(ceiling)
    for node in range(words, children[words]):
        first[word[node]] += 1
    for last in range(words):
        first[last + 1] += first[last]
    for before in range(words - 1, -1, -1):
        for node in range(children[before], children[before + 1]):
            last = word[node]
            first[last] -= 1
            history[first[last]] = before
            gain[first[last]] = probability[node] - probability[last]
            ceiling[last] = max(ceiling[last], gain[first[last]])


@kernel(inline="always")
def find(values: NDArray[np.int32], low: int, high: int, wanted: int) -> int:
    """The place of `wanted` in the sorted `values[low:high]`, or ABSENT."""
    end = high
    while low < high:
        middle = (low + high) >> 1
        if values[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low if low < end and values[low] == wanted else ABSENT


@kernel
def log_probability(table: Table, history: NDArray[np.int32], word: int) -> float:
    """P(w | h) if h w is listed, or else backoff(h) · P(w | h without its oldest word)."""
    words, children = table.word, table.children
    backoff = 0.0
    for oldest in range(len(history)):
        node = np.int64(history[oldest])
        for position in range(oldest + 1, len(history)):
            if node != ABSENT:
                node = find(words, children[node], children[node + 1], history[position])
        if node != ABSENT:
            listed = find(words, children[node], children[node + 1], word)
            if listed != ABSENT:
                return backoff + table.probability[listed]
            backoff += table.backoff[node]
    return backoff + table.probability[word]


@kernel
def log_probabilities(table: Table, grams: NDArray[np.int32]) -> NDArray[np.float64]:
    """For each row, the score of its last word after the others. ABSENT pads a short history."""
    scores = np.empty(len(grams))
    for row in range(len(grams)):
        scores[row] = log_probability(table, grams[row, :-1], np.int64(grams[row, -1]))
    return scores


@kernel
def mixed_log_probability(
    table: Table,
    class_table: Table,
    classes: NDArray[np.int32],
    membership: NDArray[np.float64],
    share: float,
    history: NDArray[np.int32],
    word: int,
) -> float:
    """(1 − share) · P(w | h) + share · P(class of w | classes of h) · P(w | its class)."""
    class_history = np.empty(len(history), np.int32)
    for place in range(len(history)):
        class_history[place] = ABSENT if history[place] == ABSENT else classes[history[place]]
    by_word = log_probability(table, history, word)
    by_class = (
        log_probability(class_table, class_history, np.int64(classes[word])) + membership[word]
    )
    top = max(by_word, by_class)
    return top + math.log((1 - share) * math.exp(by_word - top) + share * math.exp(by_class - top))
