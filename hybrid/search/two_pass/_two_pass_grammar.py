"""The two-pass decoder with a grammar (Lee, chapter 3).

The first pass knows only the category pairs. The second parses each hypothesis backwards with
the whole grammar, features included. Words, fillers and weights are those of the island decoder,
so the two differ in nothing but the search.
"""

import math
from dataclasses import replace
from typing import NamedTuple

from hybrid.acoustic._scores import FrameScores, Topology
from hybrid.language.grammar._grammar import Grammar
from hybrid.parsing._incremental import SentencePrefix, begin
from hybrid.search._decoding import Decoding
from hybrid.search._hypothesis_builder import HypothesisBuilder
from hybrid.search._tuning import Tuning, tuning_for
from hybrid.search._vocabulary import Vocabulary
from hybrid.search.two_pass._two_pass import two_passes
from hybrid.search.two_pass._wildcard_dictation import dictate_stretch


class _Suffix(NamedTuple):
    """The parse of a sentence's last words, with its rule weights multiplied by `scale`."""

    column: SentencePrefix
    scale: float

    @property
    def weight(self) -> float:
        return self.scale * self.column.weight if self.column.accepts else -math.inf

    @property
    def bound(self) -> float:
        return self.scale * self.column.bound

    def push(self, word: str) -> "_Suffix | None":
        column = self.column.push(word)
        return None if column is None else _Suffix(column, self.scale)


class TwoPassGrammarDecoder:
    def __init__(
        self, grammar: Grammar, topology: Topology, *, tuning: Tuning | None = None
    ) -> None:
        self._grammar = grammar.for_search()
        self._tuning = tuning = tuning or tuning_for(grammar)
        self._vocabulary = vocabulary = Vocabulary(grammar, topology, tuning)
        self._network = vocabulary.pairs
        self._answers = HypothesisBuilder(grammar, vocabulary, tuning, dictate_stretch)

    def decode(self, scores: FrameScores, *, nbest: int = 1, runners_up: int = 0) -> Decoding:
        tuning, words = self._tuning, self._network.language.words
        filled = self._vocabulary.filled(scores)
        syntax = _Suffix(begin(self._grammar, backward=True), tuning.rule_weight)
        found = two_passes(self._network, syntax, filled, tuning, nbest + runners_up, tuning.margin)
        sentences = [(tuple(words[w] for w in each.words), each.score) for each in found.sentences]
        fallback = tuple(words[word] for word, _, _ in found.trellis.best_path())
        decoding = self._answers.of(sentences, nbest, fallback, scores, filled)
        return replace(decoding, stats=found.stats)
