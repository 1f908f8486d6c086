"""Random sentences from a grammar's n-gram, kept in proportion to the weight of their parse.

Rules over a whole lexicon say little about which words go together, so growing a tree from the
top gives nonsense. This draws from what a search expects to hear: n-gram and rules together.
"""

import math
import random
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from hybrid.language.grammar._grammar import Grammar
from hybrid.language.ngram._ngram import BEGIN, END, MARKS, NGram
from hybrid.language.text._words import normalise
from hybrid.parsing._viterbi import Node, ViterbiChart

_TRIES = 2000
_DRAWS_PER_WORD = 20
_FEWEST_WORDS = 4
# Every word brings small weights with it, which say nothing against the sentence.
_ALLOWANCE_PER_WORD = 0.12
# An n-gram loses the thread, so each further word makes a sentence less likely to be kept.
_KEPT_PER_WORD = 0.6
# A weight counts thrice, since chance puts words together in rare ways more often than people do.
_STRICTNESS = 3.0
_BUDGET = 30_000


class _Sampler:
    def __init__(self, grammar: Grammar, ngram: NGram, seed: int) -> None:
        self._grammar, self._ngram, self._random = grammar, ngram, random.Random(seed)
        self._sums: dict[int, NDArray[np.float64]] = {}

    def attempt(self, max_words: int) -> list[str] | None:
        longest = _FEWEST_WORDS + math.log(1 - self._random.random(), _KEPT_PER_WORD)
        max_words = min(max_words, round(longest))
        history = [BEGIN]
        words: list[str] = []
        while (drawn := self._next(history)) != END:
            if drawn is None or len(words) == max_words:
                return None
            history = [*history, drawn][1 - self._ngram.order :]
            words.append(normalise(self._ngram.words[drawn]))
        is_kept = len(words) >= min(_FEWEST_WORDS, max_words) and self._is_kept(words)
        return words if is_kept else None

    def _next(self, history: list[int]) -> int | None:
        """A word that has been seen after the longest history that has any."""
        table = self._ngram.table
        nodes = (self._node(history[oldest:]) for oldest in range(len(history)))
        for node in (each for each in nodes if each is not None):
            first, last = table.children[node : node + 2].tolist()
            if node not in self._sums:
                self._sums[node] = np.cumsum(np.exp(table.probability[first:last], dtype=float))
            sums = self._sums[node]
            for _ in range(_DRAWS_PER_WORD if len(sums) else 0):
                word = int(table.word[first + sums.searchsorted(self._random.random() * sums[-1])])
                if word == END or (word >= len(MARKS) and self._is_known(word)):
                    return word
        return None

    def _node(self, history: list[int]) -> int | None:
        table, node = self._ngram.table, history[0]
        for word in history[1:]:
            first, last = table.children[node : node + 2].tolist()
            node = first + int(table.word[first:last].searchsorted(word))
            if node == last or table.word[node] != word:
                return None
        return node

    def _is_known(self, number: int) -> bool:
        word, allowed = normalise(self._ngram.words[number]), self._grammar.allowed_words
        return (allowed is None or word in allowed) and word in self._grammar

    def _is_kept(self, words: list[str]) -> bool:
        chance = math.log(1 - self._random.random()) / _STRICTNESS
        floor = chance - _ALLOWANCE_PER_WORD * len(words)
        chart = ViterbiChart(self._grammar, _BUDGET, floor=floor)
        stage = chart.first
        for word in words:
            if not stage.predicted:
                return False
            readings = self._grammar.readings(word)
            stage = chart.stage((stage, Node(r.weight, r.category, None, word)) for r in readings)
        return any(tree.weight >= floor for tree in chart.sentences(stage))


def sample(grammar: Grammar, ngram: NGram, seed: int, max_words: int) -> Iterator[list[str]]:
    """Sentences for as long as they come: narrow rules take too few of the n-gram's."""
    sampler = _Sampler(grammar, ngram, seed)
    while ngram.order > 1:
        attempts = (sampler.attempt(max_words) for _ in range(_TRIES))
        if (sentence := next(filter(None, attempts), None)) is None:
            return
        yield sentence
