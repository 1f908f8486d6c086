"""Whatever the decoder, the words of a wildcard are dictated."""

from dataclasses import replace
from functools import lru_cache

from hybrid.acoustic._scores import FrameScores, Topology
from hybrid.language.ngram._ngram_files import bundled_ngram
from hybrid.language.pronunciation._kana import SYLLABLES
from hybrid.search._decoding import Hypothesis
from hybrid.search._tuning import DICTATION
from hybrid.search.two_pass._dictation import DictationDecoder

# A narrow wildcard may not take the words that the n-gram likes best.
_READINGS = 10
# A wildcard mostly holds a name, which must not fall apart into short words that sound like it.
_WORD_PENALTY = -4.0


def dictate_stretch(language: str, scores: FrameScores) -> tuple[Hypothesis, ...]:
    """The best readings of a stretch of speech."""
    return _decoder(language, scores.topology).decode(scores, nbest=_READINGS).hypotheses


@lru_cache(2)
def _decoder(language: str, topology: Topology) -> DictationDecoder:
    """Japanese has no n-gram, so it is spelt out in kana."""
    words = SYLLABLES if language == "ja" and not bundled_ngram(language) else None
    tuning = replace(DICTATION, word_penalty=_WORD_PENALTY)
    return DictationDecoder(topology, language, vocabulary=words, tuning=tuning)
