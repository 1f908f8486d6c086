"""How likely it is that someone said a rival, before the sound is known."""

import math
from collections.abc import Sequence
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from hybrid.confidence._harmless import Edit
from hybrid.confidence._sentence_checks import SentenceChecks, Words
from hybrid.confidence._word_trees import WordTree
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.ngram._ngram import BEGIN, END, UNKNOWN, NGram
from hybrid.language.ngram._ngram_files import bundled_ngram, load_ngram
from hybrid.search._decoding import TimedWord
from hybrid.search._tuning import tuning_for

# Any word can be a rival. These, and a grammar's reserved words, get no benefit of the doubt.
_NEGATIONS = {
    "de": "nicht nichts nie niemals nein kein keine keinen keinem keiner keins",
    "en": "not no never don't without",
}
# Where no rival has better odds by its words alone, it is not worth loading the n-gram.
_WORTH_CONTEXT = -2.0
# However well a word goes with its neighbours, a speaker seldom leaves the grammar for it.
_LIKELIEST_CHANGE = -2.0
# An optional word is as unexpected as any other, but the grammar vouches for a rare one.
_MOST_OPTIONAL_COST = 7.0
# Words that are added stand in any context, and rare ones matter as much as common ones.
_ADDED_PRIOR_WEIGHT = 0.5
# Words that the n-gram lacks share the probability of <unk>.
_UNKNOWN_WORD_COST = math.log(1000)


class Rival(NamedTuple):
    """A whole sentence, and the `edits` that make it of the hypothesis.

    `gain` is how much better it sounds than the hypothesis, and its log `odds` also count priors.
    If it adds words, or has them in place of optional ones, it has `added` odds too, and if it
    brings a negation, `negating` odds.
    """

    odds: float
    gain: float
    words: Words
    edits: Sequence[Edit]
    added: float = -math.inf
    negating: float = -math.inf


class RivalPriors:
    """Takes rivals whose odds count each word by itself, and gives them best first."""

    def __init__(self, grammar: Grammar, checks: SentenceChecks) -> None:
        self._grammar, self._checks = grammar, checks
        self._negations = {*_NEGATIONS.get(grammar.language, "").split(), *grammar.draft.reserved}

    def of_commands(
        self, words: Sequence[TimedWord], rivals: Sequence[Rival], lexicon: WordTree
    ) -> list[Rival]:
        """A command's words cost nothing, unless the grammar can do without them."""
        own, has_wildcard = tuple(w.word for w in words), any(w.wildcard for w in words)

        @cache
        def optional_cost(first: int, stop: int) -> float | None:
            rest = (*own[:first], *own[stop:])
            if first < stop and not (
                rest and stop - first <= 2 and self._checks.parse(rest, has_wildcard)
            ):
                return None
            # The words of a wildcard have paid already, and no rival there goes unnoticed.
            if any(word.wildcard for word in words[first:stop]):
                return None
            return min(-sum(map(lexicon.prior, own[first:stop])), _MOST_OPTIONAL_COST)

        weighed = []
        for rival in rivals:
            first, stop = rival.edits[0].first, rival.edits[-1].stop
            cost = optional_cost(first, stop)
            prior = rival.odds - rival.gain + (cost or 0.0)
            if cost is not None:
                rival = rival._replace(added=rival.gain + _ADDED_PRIOR_WEIGHT * prior)
            if self._negation_count(rival.words) > self._negation_count(own):
                rival = rival._replace(negating=rival.gain + prior)
            weighed.append(rival)
        if any(rival.odds > _WORTH_CONTEXT for rival in rivals) and self.ngram:
            weighed = self._in_context(own, weighed)
        return sorted(weighed, reverse=True)

    def of_sentences(self, own: Words, rivals: Sequence[Rival]) -> list[Rival]:
        """With an open grammar, the n-gram is the prior of hypothesis and rivals alike."""
        tuning, scores, weighed = tuning_for(self._grammar), self._word_scores(own), []
        for rival in rivals:
            prior = tuning.ngram_weight * self._change(scores, rival)
            prior += tuning.word_penalty * (len(rival.words) - len(own))
            weighed.append(rival._replace(odds=rival.gain + prior))
        return sorted(weighed, reverse=True)

    def _negation_count(self, words: Words) -> int:
        return sum(word in self._negations for word in words)

    def _in_context(self, own: Words, rivals: Sequence[Rival]) -> list[Rival]:
        """The n-gram says how well a rival's words go with those around them."""
        scores, weighed = self._word_scores(own), []
        for rival in rivals:
            replaced = sum(sum(scores[first:stop]) for first, stop, _ in rival.edits)
            prior = min(self._change(scores, rival) + replaced, _LIKELIEST_CHANGE)
            weighed.append(rival._replace(odds=rival.gain + prior))
        return weighed

    def _change(self, own_scores: Sequence[float], rival: Rival) -> float:
        """The rival's log probability less the hypothesis's. They differ only near the edits."""
        assert self.ngram is not None
        first, stop = rival.edits[0].first, rival.edits[-1].stop + self.ngram.order - 1
        longer = len(rival.words) + 1 - len(own_scores)
        return sum(self._word_scores(rival.words, first, stop + longer)) - sum(
            own_scores[first:stop]
        )

    def _word_scores(self, words: Words, first: int = 0, stop: int | None = None) -> list[float]:
        """The log probabilities of some of the words, the sentence's end being the last."""
        ngram = self.ngram
        assert ngram is not None
        ids = np.array([BEGIN, *(ngram.index.get(word, UNKNOWN) for word in words), END], np.int32)
        return [
            ngram.predictor(ids[max(at - ngram.order + 1, 0) : at], ids.item(at))
            - _UNKNOWN_WORD_COST * (ids.item(at) == UNKNOWN)
            for at in range(1, len(ids))[first:stop]
        ]

    @cached_property
    def ngram(self) -> NGram | None:
        named = self._grammar.ngram
        return load_ngram(named) if named else bundled_ngram(self._grammar.language)
