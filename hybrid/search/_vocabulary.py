"""A grammar's words as the first pass and the spotter need them."""

from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np

from hybrid.acoustic._phones import Pronunciation
from hybrid.acoustic._scores import FrameScores, Topology
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._rules import WILDCARD
from hybrid.language.lexicon._lexicon import Lexicon, SpottedStem
from hybrid.language.ngram._ngram_files import load_ngram
from hybrid.parsing._backbone import backbone
from hybrid.search._bridging import WILDCARD_PHONES, with_fillers, with_wildcard
from hybrid.search._tuning import Tuning
from hybrid.search.beam._language_scores import LanguageScores
from hybrid.search.beam._network import PairTable, WordNetwork
from hybrid.search.requests._open_vocabulary import OpenVocabulary
from hybrid.spotting._spotter import Keywords

_REMEMBERED = 4096


class Vocabulary:
    """Words are numbered as in `language`. The wildcard, if there is one, is the last."""

    def __init__(self, grammar: Grammar, topology: Topology, tuning: Tuning) -> None:
        self._grammar, self._tuning = grammar, tuning
        self.topology = with_wildcard(topology) if grammar.has_wildcard else topology
        self.lexicon: Lexicon = grammar.any_lexicon()
        words, given = list(grammar.vocabulary()), grammar.pronunciations
        listed = iter(self.lexicon.pronounce_all([word for word in words if word not in given]))
        self.pronunciations = [given[word] if word in given else next(listed) for word in words]
        self._spoken = len(words)
        if grammar.has_wildcard:
            words.append(WILDCARD)
            self.pronunciations.append((WILDCARD_PHONES,))
        self._ngram = ngram = (
            load_ngram(grammar.ngram) if grammar.ngram and tuning.ngram_weight else None
        )
        # What lies beyond these words. Category pairs leave no room for more.
        self.open: OpenVocabulary | None = None
        if ngram and not (grammar.has_closed_vocabulary or tuning.pairs):
            self.open = OpenVocabulary(
                words, self.pronunciations, self.lexicon, ngram, self.topology, tuning
            )
            self.language = self.open.language
        else:
            weight, penalty = tuning.ngram_weight, tuning.word_penalty
            self.language = LanguageScores(words, ngram, weight=weight, penalty=penalty)
        self.keywords = lru_cache(_REMEMBERED)(self._keywords)
        self.keywords_of = lru_cache(_REMEMBERED)(self._keywords_of)

    def can_hear(self, word: str) -> bool:
        return word in (self.open or self.language.index)

    def variants(self, word: str) -> tuple[Pronunciation, ...]:
        """The pronunciations of a word that can be heard."""
        if self.open:
            return self.open.variants(word)
        return self.pronunciations[self.language.index[word]]

    def sentence_score(self, words: Sequence[str]) -> float:
        """The language score of a whole sentence of words that can be heard."""
        language = self.open.scores_of(words) if self.open else self.language
        return language.sentence([language.index[word] for word in words])

    def filled(self, scores: FrameScores, skip_cost: float | None = None) -> FrameScores:
        """The scores that these words are searched in: a model's, with the fillers."""
        skip_cost = skip_cost or self._tuning.skip_cost
        return with_fillers(scores, self.topology, skip_cost, self._tuning.wildcard_cost)

    @cached_property
    def loop(self) -> WordNetwork:
        """Any word after any other."""
        entries = [(word, 0) for word in range(self._spoken)]
        language, tuning = self.language, self._tuning
        if tuning.pairs:
            language = LanguageScores(
                language.words,
                self._ngram,
                weight=language.weight,
                penalty=language.penalty - tuning.loop_cost,
            )
        return self._network(language, entries, None)

    @cached_property
    def pairs(self) -> WordNetwork:
        """Words after one another as the grammar's category pairs allow."""
        pairs, index = backbone(self._grammar).pairs(), self.language.index
        entries = [(index[word], c) for c, words in enumerate(pairs.words) for word in words]
        follows = pairs.follows.copy()
        if (WILDCARD,) in pairs.words:
            # One wildcard takes the whole stretch, however many words it holds.
            follows[(pairs.words.index((WILDCARD,)),) * 2] = False
        first, last = np.flatnonzero(pairs.initial), np.flatnonzero(pairs.final)
        empty = self._grammar.accepts_empty
        return self._network(
            self.language,
            entries,
            PairTable.of(len(pairs.words), follows, first=first, last=last, empty=empty),
        )

    @cached_property
    def stems(self) -> "Stems":
        words, given = self.language.words[: self._spoken], self._grammar.pronunciations
        stems = self.lexicon.stems(word for word in words if word not in given)
        stems += [SpottedStem(word, given[word], (word,), True) for word in words if word in given]
        return Stems(stems, self.language, self.topology)

    def _keywords(self, words: tuple[int, ...]) -> Keywords:
        return Keywords(self.topology, [self.pronunciations[word] for word in words])

    def _keywords_of(self, words: tuple[str, ...]) -> Keywords:
        return Keywords(self.topology, map(self.variants, words))

    def _network(
        self, language: LanguageScores, entries: list[tuple[int, int]], pairs: PairTable | None
    ) -> WordNetwork:
        variants, durations = self.pronunciations, self._tuning.durations
        return WordNetwork(language, variants, self.topology, entries, pairs, durations=durations)


class Stems:
    """The stem and full-form lexica as one list of keywords, each with the words it stands for."""

    def __init__(self, stems: list[SpottedStem], language: LanguageScores, topology: Topology):
        self.keywords = Keywords(topology, [stem.pronunciations for stem in stems])
        self.words = [[language.index[word] for word in stem.words] for stem in stems]
        self.is_full_form = [stem.is_full_form for stem in stems]
        self.alone = lru_cache(_REMEMBERED)(
            lambda stem: Keywords(topology, [stems[stem].pronunciations])
        )
