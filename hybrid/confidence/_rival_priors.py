"""How likely it is that someone said a rival, before the sound is known."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hybrid.confidence._harmless import Edit, is_article
from hybrid.confidence._sentence_checks import SentenceChecks, Words
from hybrid.confidence._word_trees import WordTree
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.ngram._ngram import BEGIN, END, UNKNOWN, NGram
from hybrid.language.ngram._ngram_files import bundled_ngram, load_ngram
from hybrid.parsing._parser import Parse
from hybrid.search._decoding import Hypothesis, TimedWord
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
_MOST_OPTIONAL = 2
# A filler must sound so much better than a negation, and at most so much worse than another word.
_FILLER_LEAD, _FILLER_ALLOWANCE = 2.5, 4.5
# Words that are added stand in any context, and rare ones matter as much as common ones.
_ADDED_PRIOR_WEIGHT = 0.5
# Words that the n-gram lacks share the probability of <unk>.
_UNKNOWN_WORD_COST = math.log(1000)


class Rival(NamedTuple):
    """A whole sentence, and the `edits` that make it of the hypothesis.

    `gain` is how much better it sounds than the hypothesis, and its log `odds` also count priors.
    """

    odds: float
    gain: float
    words: Words
    edits: Sequence[Edit]
    # What a free loop of phones gains over its new words. A word that was really said fits well.
    misfit: float = 0.0
    # Whether its new words lie mostly in speech that the hypothesis skips as harmless.
    over_filler: bool = False
    # Its log odds as an addition, if it adds words or has them in place of optional ones.
    added: float = -math.inf
    # Log odds that limit the confidence, however well all else fits.
    veto: float = -math.inf

    @property
    def first(self) -> int:
        return self.edits[0].first

    @property
    def stop(self) -> int:
        return self.edits[-1].stop


class RivalPriors:
    """Takes rivals whose odds count each word by itself, and gives them best first."""

    def __init__(self, grammar: Grammar, checks: SentenceChecks) -> None:
        self._grammar, self._checks = grammar, checks
        self.negations = {*_NEGATIONS.get(grammar.language, "").split(), *grammar.draft.reserved}

    def of_commands(
        self, hypothesis: Hypothesis, rivals: Sequence[Rival], lexicon: WordTree | None
    ) -> list[Rival]:
        """A command's words cost nothing, unless the grammar can do without them."""
        rivals = [self._with_added_odds(hypothesis, rival, lexicon) for rival in rivals]
        if any(rival.odds > _WORTH_CONTEXT for rival in rivals) and self.ngram:
            rivals = self._in_context(hypothesis.words, rivals)
        vetoes = (rival._replace(veto=self._veto(hypothesis, rival)) for rival in rivals)
        return sorted(vetoes, reverse=True)

    def replaces_filler(self, hypothesis: Hypothesis, rival: Rival) -> bool:
        """Whether it stands where skipped speech does, or words that add nothing to the meaning."""
        if rival.first == rival.stop:
            return rival.over_filler
        rest = self._without(hypothesis, rival)
        return rest is not None and rest.meaning == hypothesis.meaning

    def of_sentences(self, own: Words, rivals: Iterable[Rival]) -> list[Rival]:
        """With an open grammar, the n-gram is the prior of hypothesis and rivals alike."""
        tuning, scores, weighed = tuning_for(self._grammar), self._word_scores(own), []
        for rival in rivals:
            prior = tuning.ngram_weight * self._change(scores, rival)
            prior += tuning.word_penalty * (len(rival.words) - len(own))
            weighed.append(rival._replace(odds=rival.gain + prior))
        return sorted(weighed, reverse=True)

    def _without(self, hypothesis: Hypothesis, rival: Rival) -> Parse | None:
        """The sentence without the words that a rival replaces, if a rule makes them optional."""
        words, first, stop = hypothesis.words, rival.first, rival.stop
        rest = tuple(word.word for word in (*words[:first], *words[stop:]))
        if not rest or stop - first > _MOST_OPTIONAL or any(w.wildcard for w in words[first:stop]):
            return None
        return self._checks.parse(rest, any(word.wildcard for word in words))

    def _with_added_odds(
        self, hypothesis: Hypothesis, rival: Rival, lexicon: WordTree | None
    ) -> Rival:
        replaced = hypothesis.words[rival.first : rival.stop]
        if rival.gain < 0 or (replaced and not self._without(hypothesis, rival)):
            return rival
        cost = -sum(lexicon.prior(word.word) for word in replaced) if lexicon else 0.0
        prior = rival.odds - rival.gain + min(cost, _MOST_OPTIONAL_COST)
        return rival._replace(added=rival.gain + _ADDED_PRIOR_WEIGHT * prior)

    def _veto(self, hypothesis: Hypothesis, rival: Rival) -> float:
        """A filler can hide any short word at no cost to the grammar, so it has to prove itself."""
        replaced = [word.word for word in hypothesis.words[rival.first : rival.stop]]
        heard = [word for edit in rival.edits for word in edit.words]
        if self.negations.intersection(heard).difference(replaced):
            if not self.replaces_filler(hypothesis, rival):
                return rival.odds - max(rival.misfit, 0.0)
            # Skipped speech has paid for being skipped, which is its lead.
            return rival.gain + (_FILLER_LEAD if replaced else 0.0)
        # People slur their articles, and the model hears that.
        is_firm = replaced and not any(is_article(self._grammar.language, w) for w in replaced)
        if is_firm and len(heard) == 1 and rival.added > 0:
            is_filler = self.replaces_filler(hypothesis, rival)
            return rival.added - _FILLER_ALLOWANCE if is_filler else -math.inf
        return -math.inf

    def _in_context(self, words: Sequence[TimedWord], rivals: Sequence[Rival]) -> list[Rival]:
        """The n-gram says how well a rival's words go with those around them.

        A rule's own words cost nothing, but those of a wildcard are no likelier than any others.
        """
        scores, weighed = self._word_scores(tuple(word.word for word in words)), []
        for rival in rivals:
            places = [place for first, stop, _ in rival.edits for place in range(first, stop)]
            prior = self._change(scores, rival)
            prior += sum(scores[place] for place in places if not words[place].wildcard)
            if not any(words[place].wildcard for place in places):
                prior = min(prior, _LIKELIEST_CHANGE)
            weighed.append(rival._replace(odds=rival.gain + prior))
        return weighed

    def _change(self, own_scores: Sequence[float], rival: Rival) -> float:
        """The rival's log probability less the hypothesis's. They differ only near the edits."""
        assert self.ngram is not None
        first, stop = rival.first, rival.stop + self.ngram.order - 1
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
