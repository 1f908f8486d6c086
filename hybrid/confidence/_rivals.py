"""What else each stretch of an utterance could have been, among its language's common words."""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from hybrid.acoustic._phones import Pronunciation
from hybrid.acoustic._scores import FrameScores, Topology
from hybrid.confidence._harmless import Harmless
from hybrid.confidence._rival_priors import Rival, RivalPriors
from hybrid.confidence._rival_search import REPEAT_COST, Candidates, RivalSearch
from hybrid.confidence._sentence_checks import SentenceChecks
from hybrid.confidence._sentence_paths import Step
from hybrid.confidence._word_trees import Entry, WordTree, common_words, entries_of
from hybrid.language.grammar._grammar import Grammar
from hybrid.search._decoding import Hypothesis, Stretch, TimedWord

# Rivals are looked for down to these log odds.
_LEAST_ODDS = -9.5
# The rival of a command must sound better than it does, which a homophone does not.
_LEAST_GAIN = 1e-3
# A negation counts even if it sounds a little worse. All get the prior of a usual one.
_LEAST_NEGATION_GAIN, _NEGATION_PRIOR = -7.0, -7.0
_REPEATED_WORDS = 5
# A harmless form of a word takes its place if it sounds so much better.
_BETTER_FORM = 1.0


class Hearing(NamedTuple):
    """The rivals with another meaning, best first, and the harmless speech beside the words."""

    rivals: Sequence[Rival] = ()
    fillers: Sequence[Stretch] = ()


class RivalFinder:
    """Finds the rivals of one grammar's hypotheses."""

    def __init__(
        self, grammar: Grammar, checks: SentenceChecks, topology: Topology, frame_seconds: float
    ) -> None:
        self._grammar, self._topology, self._frame_seconds = grammar, topology, frame_seconds
        self._harmless, self._priors = Harmless(grammar, checks), RivalPriors(grammar, checks)
        self._word_tree = lru_cache(4096)(self._tree_of)

    def warm_up(self) -> None:
        common_words(self._grammar.language, self._topology)
        if ngram := self._priors.ngram:
            ngram.log_probability(())

    def hear(self, scores: FrameScores, hypothesis: Hypothesis, *, in_doubt: bool) -> Hearing:
        """Unless the fit is `in_doubt`, no word can sound better, and only negations are tried."""
        lexicon = common_words(self._grammar.language, self._topology) if in_doubt else None
        forms: list[tuple[Pronunciation, ...]]
        forms = [(word.pronunciation or (),) for word in hypothesis.words]
        search = self._search(scores, hypothesis, forms, lexicon)
        if self._grammar.ngram:
            found = search.rivals(Candidates(lexicon, _LEAST_ODDS, -math.inf)) if lexicon else ()
            own = tuple(word.word for word in hypothesis.words)
            return Hearing(self._priors.of_sentences(own, found))
        rivals, better = self._sorted_out(hypothesis, search, lexicon)
        # A rival must not be credited with what a harmless form of the word gains too.
        if better and rivals:
            forms = [(*known, *better.get(place, ())) for place, known in enumerate(forms)]
            search = self._search(scores, hypothesis, forms, lexicon)
            rivals, _ = self._sorted_out(hypothesis, search, lexicon)
        known = {rival.words for rival in rivals}
        rivals += [
            rival
            for rival in (search.rivals(self._negations) if self._negations else ())
            if rival.words not in known
            and (rival.gain > 0 or self._priors.replaces_filler(hypothesis, rival))
            and not self._harmless.keeps_meaning(hypothesis, rival.words, rival.edits)
        ]
        return Hearing(self._priors.of_commands(hypothesis, rivals, lexicon), search.fillers)

    def _sorted_out(
        self, hypothesis: Hypothesis, search: RivalSearch, lexicon: WordTree | None
    ) -> tuple[list[Rival], dict[int, tuple[Pronunciation, ...]]]:
        """The rivals that count, and for each word the harmless forms that sound better."""
        rivals: list[Rival] = []
        better: dict[int, tuple[Pronunciation, ...]] = {}
        found = search.rivals(Candidates(lexicon, _LEAST_ODDS, _LEAST_GAIN)) if lexicon else ()
        for rival in found:
            first, stop, words = rival.edits[0]
            if not self._harmless.keeps_meaning(hypothesis, rival.words, rival.edits):
                rivals.append(rival)
            elif rival.gain > _BETTER_FORM and stop - first == len(words) == len(rival.edits) == 1:
                better.setdefault(first, self._grammar.pronounce(words[0]))
        return rivals, better

    def _search(
        self,
        scores: FrameScores,
        hypothesis: Hypothesis,
        forms: Sequence[tuple[Pronunciation, ...]],
        lexicon: WordTree | None,
    ) -> RivalSearch:
        # A rule's words cost nothing. Those that any other word could replace pay as the rivals do.
        is_open = bool(self._grammar.ngram)
        priors = [
            lexicon.prior(w.word) if lexicon and (is_open or w.wildcard) else 0.0
            for w in hypothesis.words
        ]
        forward, backward = ([Step(gap, True)] for gap in self._gaps)
        if not is_open:
            forward += [Step(self._beginnings(hypothesis.words), True), forward[0]]
        words = list(zip(forms, priors, strict=True))
        for variants, prior in words:
            forward += [Step(self._word_tree(variants, prior, False)), forward[0]]
        for variants, prior in reversed(words):
            backward += [Step(self._word_tree(variants, prior, True)), backward[0]]
        return RivalSearch(scores, hypothesis.words, priors, forward, backward)

    @cached_property
    def _negations(self) -> Candidates | None:
        words = sorted(self._priors.negations)
        lexicon = self._grammar.any_lexicon()
        entries = [
            entry
            for word, variants in zip(words, lexicon.pronounce_all(words), strict=True)
            for entry in entries_of(word, variants, self._topology, _NEGATION_PRIOR)
        ]
        if not entries:
            return None
        least_odds = _LEAST_NEGATION_GAIN + _NEGATION_PRIOR
        return Candidates(WordTree(entries), least_odds, _LEAST_NEGATION_GAIN, loops=False)

    @cached_property
    def _gaps(self) -> tuple[WordTree, WordTree]:
        fillers = list(self._harmless.fillers(self._topology, self._frame_seconds))
        return WordTree(fillers), WordTree(fillers, backward=True)

    def _tree_of(self, variants: Sequence[Pronunciation], prior: float, backward: bool) -> WordTree:
        return WordTree(entries_of("", variants, self._topology, prior), backward=backward)

    def _beginnings(self, words: Sequence[TimedWord]) -> WordTree:
        """What a speaker who starts again may have said: the first words, broken off anywhere."""
        entries: list[Entry] = []
        names: list[str] = []
        phones: list[str] = []
        for word in words[:_REPEATED_WORDS]:
            for phone in word.pronunciation or ():
                phones.append(phone)
                name = " ".join([*names, "…"])
                entries.append(Entry(name, self._topology.chain(phones), -REPEAT_COST))
            names.append(word.display or word.word)
            entries[-1] = entries[-1]._replace(word=" ".join(names))
        return WordTree(entries)
