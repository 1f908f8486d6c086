"""Language scores for forms that an n-gram lacks, from their stems' frequencies and their readings.

Such a form borrows the contexts of a *stand-in*: a rare word of the n-gram with the same readings,
through whose class it agrees with its neighbours.
"""

import math
from collections.abc import Hashable, Sequence
from functools import cached_property

import numpy as np

from hybrid._cache import cached
from hybrid.language.lexicon._lexicon import Lexicon
from hybrid.language.lexicon._morphology import MODIFIER
from hybrid.language.lexicon._word_forms import WordForm, show_term
from hybrid.language.ngram._ngram import UNKNOWN, NGram
from hybrid.search.beam._language_scores import StandIn
from hybrid.search.requests._compounding import Compounding

# A form that the n-gram lacks is at most as common as the word at this share of its ranks.
_RARE_RANK = 0.75
# For a word that the lexicon joins in a way that no listed compound suggests.
_HIGHEST_COST = 45.0
_STAND_INS_TRIED = 4000
_HIGHEST_READING_COST = 2.5
# How many features of a category matter to its neighbours, where not all do.
_AGREEING_FEATURES = {"noun": 3, "name": 1, "verb": 1}


def rare_cost(ngram: NGram) -> float:
    """The least that a form costs which the n-gram lacks."""
    rank = int(_RARE_RANK * len(ngram.words))
    return np.partition(-ngram.table.probability[: len(ngram.words)], rank).item(rank)


class RareWords:
    def __init__(self, lexicon: Lexicon, ngram: NGram, compounding: Compounding) -> None:
        self._lexicon, self._ngram, self._compounding = lexicon, ngram, compounding
        self._least_cost = rare_cost(ngram)

    def stand_in(self, word: str) -> StandIn:
        """For a lower-case word that the n-gram lacks."""
        number = self._stand_ins.get(_signature(self._lexicon.analyse(word)), UNKNOWN)
        return StandIn(number, -max(self._cost(word), self._least_cost))

    def _cost(self, word: str) -> float:
        morphology = self._lexicon.morphology
        assert morphology is not None
        if listed := [form for form in morphology.analyse(word) if form.category != MODIFIER]:
            return -math.log(sum(math.exp(-form.cost) for form in listed))
        if self._lexicon.is_full_form(word):
            return -self._lexicon.log_probability(word)
        return min(self._compounding.cost(word, morphology), _HIGHEST_COST)

    @cached_property
    def _stand_ins(self) -> dict[Hashable, int]:
        """By signature, the word with the fewest continuations of its own among the rarest."""
        index, children = self._ngram.index, self._ngram.table.children
        rarest = list(index)[-_STAND_INS_TRIED:]
        rarest.sort(key=lambda word: children[index[word]] - children[index[word] + 1])

        def signatures() -> list[Hashable]:
            return [_signature(self._lexicon.analyse(word)) for word in rarest]

        key = (self._lexicon.fingerprint, repr((rarest, _AGREEING_FEATURES, _HIGHEST_READING_COST)))
        pairs = zip(cached("stand-ins", key, signatures), rarest, strict=True)
        return {signature: index[word] for signature, word in pairs}


def _signature(readings: Sequence[WordForm]) -> Hashable:
    return frozenset(
        show_term(
            form.category[: 1 + _AGREEING_FEATURES[form.kind]]
            if form.kind in _AGREEING_FEATURES
            else form.category
        )
        for form in readings
        if form.cost <= _HIGHEST_READING_COST
    )
