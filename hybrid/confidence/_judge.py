"""Whether to trust a decoding: its status, the probability that it is right, and the reason.

    confidence = σ(bias + weights · measures) × σ(rival margin)

The second factor leaves two meanings that tie at one half, however well they fit.
`benchmarks/rejection.py --refit` writes the bias and the weights to calibration.json.
"""

import json
import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path

from hybrid.acoustic._scores import FrameScores
from hybrid.confidence._acoustic_fit import Evidence, FitMeter, Measures
from hybrid.language.grammar._grammar import Grammar
from hybrid.parsing._diagnosis import diagnose
from hybrid.parsing._parser import parse
from hybrid.search._decoding import NO_SPEECH, Decoding, Hypothesis, RunnerUp, Verdict
from hybrid.search._tuning import tuning_for

DEFAULT_THRESHOLD = 0.4
CALIBRATION_FILE = Path(__file__).with_name("calibration.json")

_LEAST_TRUSTED_SHARE = 1 / 3
_MOST_PHONES_SHOWN = 30


@cache
def calibration() -> Mapping[str, float]:
    return json.loads(CALIBRATION_FILE.read_text(encoding="utf-8"))


def probability(measures: Measures) -> float:
    """That a hypothesis with these measures has the meaning that was said."""
    return _fit(measures) * _logistic(measures.rival_margin)


def _fit(measures: Measures) -> float:
    weights = calibration()
    terms = (weights[name] * value for name, value in measures._asdict().items())
    return _logistic(weights["bias"] + sum(terms))


def _logistic(value: float) -> float:
    return (1 + math.tanh(value / 2)) / 2


class Judge:
    """Judges the decodings of one grammar. It wants to see so many `runners_up`."""

    runners_up = 2

    def __init__(self, grammar: Grammar, *, threshold: float | None = None) -> None:
        self.threshold = DEFAULT_THRESHOLD if threshold is None else threshold
        self._grammar, self._searched = grammar, grammar.for_search()
        # A rival that the search did not find lies at least so far behind.
        self._rival_depth = tuning_for(grammar).rivals

    def judge(self, scores: FrameScores, decoding: Decoding) -> Verdict:
        listener = FitMeter(scores, self._grammar.pronounce)
        if not listener.hears_speech:
            return Verdict("rejected", 0.0, Decoding(stats=decoding.stats), NO_SPEECH)
        evidence = self.evidence(listener, decoding)
        if evidence is None:
            islands, trusted = self._judge_islands(listener, decoding)
            pieces = replace(decoding, hypotheses=(), islands=islands)
            if trusted:
                return Verdict("partial", 0.0, pieces, self._why_not_whole(pieces))
            heard = _phones(listener, 0, len(scores))
            return Verdict("rejected", 0.0, pieces, f"nothing in the grammar sounds like {heard}")
        best, *others = decoding.hypotheses
        whole = Decoding((_with_word_scores(best, evidence), *others), (), decoding.stats)
        confidence = probability(evidence.measures)
        if confidence >= self.threshold:
            return Verdict("understood", confidence, whole)
        reason = self._why_not_trusted(scores, listener, decoding, evidence)
        islands, trusted = self._judge_islands(listener, decoding)
        if trusted:
            return Verdict("partial", confidence, Decoding((), islands, decoding.stats), reason)
        return Verdict("rejected", confidence, whole, reason)

    def evidence(self, listener: FitMeter, decoding: Decoding) -> Evidence | None:
        """For the best hypothesis, if there is one, and speech to compare it with."""
        best, rival = decoding.best, self._rival(decoding)
        if best is None or not listener.hears_speech:
            return None
        lead = rival.behind if rival else math.inf
        return listener.sentence(best, min(max(lead, 0.0), self._rival_depth))

    def _rival(self, decoding: Decoding) -> RunnerUp | None:
        """The next sentence with another meaning; with no meanings, simply the next."""
        if (best := decoding.best) is None:
            return None
        for other in decoding.hypotheses[1:]:
            if other.meaning is None or other.meaning != best.meaning:
                return RunnerUp(tuple(other.text.split()), best.score - other.score)
        for sentence in decoding.runners_up:
            found = best.meaning is not None and parse(self._searched, sentence.words)
            if not found or found.meaning != best.meaning:
                return sentence
        return None

    def _judge_islands(
        self, listener: FitMeter, decoding: Decoding
    ) -> tuple[tuple[Hypothesis, ...], bool]:
        """The islands with word confidences, and whether enough of them is trusted.

        Some words fit any speech, so only phrases and words with a meaning count.
        """
        islands, trusted = [], 0
        for island in decoding.islands or decoding.find_islands():
            evidence = listener.island(island) if island.words else None
            islands.append(_with_word_scores(island, evidence) if evidence else island)
            telling = island.tree and (len(island.words) > 1 or island.meaning is not None)
            if telling and evidence and _fit(evidence.measures) >= self.threshold:
                trusted += sum(word.end - word.start for word in island.words)
        return tuple(islands), trusted > _LEAST_TRUSTED_SHARE * listener.speech_frames

    def _why_not_whole(self, decoding: Decoding) -> str:
        cause = diagnose(self._grammar, [word.word for word in decoding.words]).reason
        return f"only parts were understood: {cause}" if cause else "only parts were understood"

    def _why_not_trusted(
        self, scores: FrameScores, listener: FitMeter, decoding: Decoding, evidence: Evidence
    ) -> str:
        """A close rival or skipped speech, if that alone is to blame; else the worst stretch."""
        best, rival, measures = decoding.hypotheses[0], self._rival(decoding), evidence.measures
        if rival and _fit(measures._replace(rival_margin=self._rival_depth)) >= self.threshold:
            return 'could not tell "{}" from "{}"'.format(best.text, " ".join(rival.words))
        nearly = f'nearly heard "{best.text}", but'
        fit_alone = _fit(measures._replace(skipped_inside=0.0, skipped_share=0.0))
        if best.skipped and fit_alone >= self.threshold:
            longest = max(best.skipped, key=lambda stretch: stretch.end - stretch.start)
            heard = _phones(listener, longest.start, longest.end)
            return f"{nearly} also {heard} at {scores.seconds(longest.start):.1f} s"
        worst = evidence.worst
        words = [w for w in best.words if w.start < worst.end and w.end > worst.start]
        if not words or not measures.worst_stretch:
            return f"{nearly} it sounded like {_phones(listener, 0, len(scores))}"
        expected = " ".join(word.display or word.word for word in words)
        heard = _phones(listener, min(worst.start, words[0].start), max(worst.end, words[-1].end))
        return f'{nearly} "{expected}" sounded like {heard}'


def _with_word_scores(hypothesis: Hypothesis, evidence: Evidence) -> Hypothesis:
    pairs = zip(hypothesis.words, evidence.word_scores, strict=True)
    words = tuple(replace(word, confidence=math.exp(score)) for word, score in pairs)
    return replace(hypothesis, words=words)


def _phones(listener: FitMeter, start: int, end: int) -> str:
    phones = listener.heard(start, end).split()
    shown = phones[:_MOST_PHONES_SHOWN] + ["…"] * (len(phones) > _MOST_PHONES_SHOWN)
    return f"/{' '.join(shown)}/" if phones else "silence"
