"""A negation turns a command round, so the speech that is passed over is searched for one."""

from collections.abc import Iterator
from dataclasses import replace

from hybrid.acoustic._scores import FrameScores, Topology
from hybrid.language.lexicon._lexicon import Lexicon
from hybrid.search._decoding import Hypothesis, Stretch, TimedWord
from hybrid.spotting._alignment import Alignment
from hybrid.spotting._garbage import running_sums
from hybrid.spotting._spotter import Keywords, Match, Spotter

_NEGATIONS = {
    "de": ("nicht", "nichts", "kein", "keine", "keinen", "keinem", "keiner", "keins", "niemals"),
    "en": ("not", "don't", "no", "never", "without"),
}
# A negation may reach so far into the words around a skipped stretch.
_REACH_SECONDS = 0.12
# It must beat the alignment by this much and have this confidence, or noise would pass for one.
_LEAST_GAIN = 5.0
_LEAST_CONFIDENCE = -2.3


class Negations:
    def __init__(self, lexicon: Lexicon, language: str, topology: Topology) -> None:
        known = topology.phone_index.keys()
        self._words = _NEGATIONS.get(language, ())
        variants = (
            [v for v in own if known >= set(v)] for own in lexicon.pronounce_all(self._words)
        )
        self._keywords = Keywords(topology, variants)

    def restored(
        self, hypothesis: Hypothesis, alignment: Alignment, filled: FrameScores
    ) -> Hypothesis:
        """The hypothesis with a skipped negation among its words, and as what was `heard`."""
        match = max(self._heard(hypothesis, alignment, filled), key=lambda m: m.score, default=None)
        if match is None:
            return hypothesis
        word, start, end = self._words[match.keyword], match.start, match.end
        earlier = [w for w in hypothesis.words if w.start + w.end < 2 * start]
        later = [w for w in hypothesis.words if w.start + w.end > 2 * end]
        words = (
            *(replace(w, end=min(w.end, start), states=()) for w in earlier),
            TimedWord(word, start, end, pronunciation=match.pronunciation),
            *(replace(w, start=max(w.start, end), states=()) for w in later),
        )
        return replace(hypothesis, words=words, skipped=(Stretch(start, end, word),))

    def _heard(
        self, hypothesis: Hypothesis, alignment: Alignment, filled: FrameScores
    ) -> Iterator[Match]:
        path = running_sums(alignment.frame_scores(filled))
        spotter, reach = Spotter(filled, "none"), filled.frames(_REACH_SECONDS)
        for stretch in hypothesis.skipped:
            first = max(stretch.start - reach, 0)
            around = path[first : stretch.end + reach + 1]
            for match in spotter.spot_between(self._keywords, first, around, -around):
                if match.score > _LEAST_GAIN and match.confidence > _LEAST_CONFIDENCE:
                    yield match
