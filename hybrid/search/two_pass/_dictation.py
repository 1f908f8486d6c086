"""The two-pass decoder with an n-gram and no grammar (Lee, chapter 2)."""

import logging
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from hybrid._errors import HybridError
from hybrid.acoustic._scores import FrameScores, Topology
from hybrid.language.lexicon._lexicon import load_lexicon
from hybrid.language.ngram._ngram import NGram
from hybrid.language.ngram._ngram_files import bundled_ngram
from hybrid.search._decoding import Decoding, Hypothesis
from hybrid.search._tuning import DICTATION, Tuning
from hybrid.search._word_paths import timed_words
from hybrid.search.beam._first_pass import Trellis
from hybrid.search.beam._language_scores import LanguageScores
from hybrid.search.beam._network import WordNetwork
from hybrid.search.requests._open_vocabulary import OpenVocabulary
from hybrid.search.two_pass._second_pass import AnyWords
from hybrid.search.two_pass._two_pass import two_passes
from hybrid.spotting._alignment import align

DEFAULT_WORDS = 60_000

_WORDS_NAMED = 5
_RIVAL_BEAM = 12.0
# Best-path scores are overconfident, so they are flattened before they count as probabilities.
_CONFIDENCE_SCALE = 0.6


class DictationDecoder:
    """Searches the words of `vocabulary`, or else the `size` likeliest of the n-gram.

    The default n-gram is the one bundled for `language`. With a vocabulary there need be none.
    With `requests` and no vocabulary, the spotter adds the lexicon's other words where they fit.
    """

    def __init__(
        self,
        topology: Topology,
        language: str,
        ngram: NGram | None = None,
        vocabulary: Iterable[str] | None = None,
        *,
        size: int = DEFAULT_WORDS,
        tuning: Tuning = DICTATION,
        requests: bool = False,
    ) -> None:
        ngram = ngram or bundled_ngram(language)
        if vocabulary is not None:
            words = sorted(set(vocabulary))
        elif ngram:
            words = list(ngram.index)[:size]
        else:
            raise HybridError(
                f"no n-gram is bundled for {language!r}: give one with --lm, or a --vocabulary"
            )
        self._lexicon = lexicon = load_lexicon(language)
        pronunciations = lexicon.pronounce_all(words)
        _report_unspeakable(words, pronunciations, language)
        self._open = None
        if requests and ngram and vocabulary is None and lexicon.inflects:
            self._open = OpenVocabulary(words, pronunciations, lexicon, ngram, topology, tuning)
            scores = self._open.language
        else:
            weight, penalty = tuning.ngram_weight, tuning.word_penalty
            scores = LanguageScores(words, ngram, weight=weight, penalty=penalty)
        self.network = WordNetwork(scores, pronunciations, topology, durations=tuning.durations)
        self._tuning = tuning

    def decode(self, scores: FrameScores, *, nbest: int = 1) -> Decoding:
        return self.search(scores, nbest=nbest)[0]

    def search(self, scores: FrameScores, *, nbest: int = 1) -> tuple[Decoding, Trellis]:
        """The decoding, its words with spelling and confidence, and the trellis behind it."""
        sentences, trellis, stats = two_passes(
            self.network, AnyWords(), scores, self._tuning, nbest, vocabulary=self._open
        )
        posteriors = _WordPosteriors(trellis)
        hypotheses = [self._aligned(each.words, trellis, scores, posteriors) for each in sentences]
        hypotheses.sort(key=lambda hypothesis: -hypothesis.score)
        return Decoding(tuple(hypotheses), stats=stats), trellis

    def _aligned(
        self,
        words: tuple[int, ...],
        trellis: Trellis,
        scores: FrameScores,
        posteriors: "_WordPosteriors",
    ) -> Hypothesis:
        network, language = trellis.network, trellis.network.language
        variants = [network.pronunciations[word] for word in words]
        alignment = align(scores, variants, durations=network.durations)
        assert alignment is not None
        spelt = timed_words([language.words[word] for word in words], alignment)
        timed = tuple(
            replace(
                each,
                confidence=posteriors.of(word, each.start, each.end),
                display=self._spelling(each.word),
            )
            for word, each in zip(words, spelt, strict=True)
        )
        return Hypothesis(timed, alignment.score + language.sentence(words))

    def _spelling(self, word: str) -> str:
        ngram = self.network.language.ngram
        readings = self._lexicon.analyse(word) if self._open and word not in ngram.index else ()
        return readings[0].spelling if readings else ngram.spelling(word)


class _WordPosteriors:
    """A word's share at a frame, where each word there counts with its best whole path."""

    def __init__(self, trellis: Trellis) -> None:
        self._spans = trellis.word_spans(_RIVAL_BEAM)
        self._words = trellis.network.entry_words[self._spans.entry]
        self._odds = np.exp(_CONFIDENCE_SCALE * (self._spans.through - trellis.score))

    def of(self, word: int, start: int, end: int) -> float:
        middle = (start + end) // 2
        there = np.flatnonzero((self._spans.start <= middle) & (middle < self._spans.end))
        rivals, best = np.unique(self._words[there], return_index=True)
        odds = self._odds[there[best]]
        # The best path has the odds 1 even where it has a pause.
        return float(odds[rivals == word].sum() / (odds.sum() + 1 - odds.max(initial=0)))


def _report_unspeakable(words: list[str], pronunciations: list, language: str) -> None:
    mute = [word for word, variants in zip(words, pronunciations, strict=True) if not any(variants)]
    if len(mute) == len(words):
        raise HybridError(f"no word to dictate has a pronunciation in the language {language!r}")
    if mute:
        logging.getLogger("hybrid").warning(
            "%d words have no pronunciation and cannot be recognised, such as %s",
            len(mute),
            ", ".join(mute[:_WORDS_NAMED]),
        )
