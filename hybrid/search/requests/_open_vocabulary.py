"""Every word that a lexicon knows or can join. A first pass searches only the commonest."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache

from hybrid.acoustic._phones import Pronunciation
from hybrid.acoustic._scores import FrameScores, Topology
from hybrid.language.lexicon._lexicon import Lexicon
from hybrid.language.ngram._ngram import UNKNOWN, NGram
from hybrid.search._tuning import Tuning
from hybrid.search.beam._language_scores import LanguageScores, StandIn
from hybrid.search.beam._network import WordNetwork
from hybrid.search.requests._rare_words import RareWords, rare_cost
from hybrid.search.requests._stem_spotter import StemSpotter
from hybrid.search.requests._stem_tree import StemTree, stem_tree

_REMEMBERED = 4096


class OpenVocabulary:
    """`words` and `pronunciations` are those of the first pass, and `language` scores them."""

    def __init__(
        self,
        words: Sequence[str],
        pronunciations: Sequence[tuple[Pronunciation, ...]],
        lexicon: Lexicon,
        ngram: NGram,
        topology: Topology,
        tuning: Tuning,
    ) -> None:
        self.lexicon, self.tuning = lexicon, tuning
        self._pronunciations, self._ngram, self._topology = pronunciations, ngram, topology
        # Analysing all that a small n-gram lacks of the first pass would take seconds.
        self._plain = StandIn(UNKNOWN, -rare_cost(ngram))
        self.language = self._scores(words, lambda word: self._plain)
        self._stand_in = lru_cache(_REMEMBERED)(self._find_stand_in)
        self.other_endings = lru_cache(_REMEMBERED)(self._other_endings)

    def __contains__(self, word: str) -> bool:
        return word in self.language.index or bool(
            self.lexicon.analyse(word) and self.variants(word)
        )

    def variants(self, word: str) -> tuple[Pronunciation, ...]:
        number = self.language.index.get(word)
        return self.lexicon.pronounce(word) if number is None else self._pronunciations[number]

    def scores_of(self, words: Iterable[str]) -> LanguageScores:
        """The language scores of any words, numbered anew."""
        return self._scores(list(dict.fromkeys(words)), self._stand_in)

    def network_of(self, words: Iterable[str]) -> WordNetwork:
        """A loop of any words, for one utterance."""
        language = self.scores_of(words)
        variants = [self.variants(word) for word in language.words]
        return WordNetwork(language, variants, self._topology, durations=self.tuning.durations)

    def spotter(self, scores: FrameScores) -> StemSpotter:
        return StemSpotter(self._tree, scores, self.tuning, -self._plain.unigram)

    def _other_endings(self, word: str) -> tuple[str, ...]:
        """The other forms that the stem of a word has in the same part of speech."""
        readings = {(str(form.lemma), form.kind, form.stem) for form in self.lexicon.analyse(word)}
        forms = (
            form.word
            for lemma, kind, stem in readings
            if stem
            for form in self.lexicon.inflect(lemma)
            if (form.kind, form.stem) == (kind, stem) and " " not in form.word
        )
        return tuple(sorted(set(forms) - {word}))

    def _scores(self, words: Sequence[str], stand_in: Callable[[str], StandIn]) -> LanguageScores:
        weight, penalty = self.tuning.ngram_weight, self.tuning.word_penalty
        return LanguageScores(words, self._ngram, weight=weight, penalty=penalty, stand_in=stand_in)

    def _find_stand_in(self, word: str) -> StandIn:
        return self._plain if word in self.language.index else self._rare.stand_in(word)

    @cached_property
    def _rare(self) -> RareWords:
        return RareWords(self.lexicon, self._ngram, self._tree.compounding)

    @cached_property
    def _tree(self) -> StemTree:
        return stem_tree(self.lexicon, self._topology)
