"""How well a hypothesis explains the speech, in measures that hold for any grammar and model.

Every decoder hands on the alignment of its words. Sums are over seconds, not frames.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.acoustic._phones import SILENCE, Pronunciation
from hybrid.acoustic._scores import Frame, FrameScores, Seconds
from hybrid.search._decoding import Hypothesis, Stretch, TimedWord
from hybrid.search._word_paths import path_states
from hybrid.spotting._alignment import Alignment, PhoneSpan, align
from hybrid.spotting._confidence import double_normalised, phone_means, posterior_sums
from hybrid.spotting._filler import loop_scores
from hybrid.spotting._garbage import best_run, by_phone, running_sums

Pronounce = Callable[[str], Sequence[Pronunciation]]

# What an accent costs the right words; only losses beyond it add up to a worst stretch or word.
_ACCENT_A_SECOND = 50.0
_ACCENT_A_PHONE = 1.0
_SHORTEST_SPEECH: Seconds = 0.06
_HESITATION_PHONES = frozenset((SILENCE, *"E E: e: @ 6 9 2: m n h AH AX EH ER M HH".split()))


class Measures(NamedTuple):
    """Square roots keep one extreme value from outweighing all the others."""

    # The double-normalised log posterior, by √ of the number of phones: few must fit the better.
    word_score: float
    # The log of the number of phones outside wildcards. Few phones fit by chance.
    length: float
    # The mean log posterior of the best phone, whichever it is: low in noise.
    clarity: float
    # √ of the mean log posterior that each frame's best state gains over the aligned one.
    state_margin: float
    # √ of what the free phone loop gains in the worst stretch. One wrong word hides in any mean.
    worst_stretch: float
    # The most that the best phones gain over those of one word.
    worst_word: float
    # √ of the seconds passed over between the words, hesitations apart.
    skipped_inside: float
    # The share of all speech that is passed over, by √ of the number of phones.
    skipped_share: float
    # The score's lead over the best other meaning.
    rival_margin: float


@dataclass(frozen=True)
class Evidence:
    """`word_scores` are double-normalised; `worst` is the stretch that fits least."""

    measures: Measures
    word_scores: tuple[float, ...]
    worst: Stretch


class FitMeter:
    """The phone posteriors of one utterance, against which hypotheses are measured."""

    def __init__(self, scores: FrameScores, pronounce: Pronounce) -> None:
        self._scores, self._pronounce = scores, pronounce
        self._phones = scores.topology.phones
        self._posteriors = by_phone(np.exp(scores.posteriors), scores.topology, np.add)
        self._speech = self._posteriors[:, self._phones.index(SILENCE)] < 0.5
        self.speech_frames = int(self._speech.sum())

    @property
    def hears_speech(self) -> bool:
        return self.speech_frames >= max(self._scores.frames(_SHORTEST_SPEECH), 1)

    def heard(self, start: Frame, end: Frame) -> str:
        """The best phones between two frames."""
        best = (self._phones[p] for p, _ in groupby(self._posteriors[start:end].argmax(axis=1)))
        return " ".join(phone for phone in best if phone != SILENCE)

    def sentence(self, hypothesis: Hypothesis, rival_margin: float) -> Evidence | None:
        """The evidence for a hypothesis of the whole utterance; None if it cannot be aligned."""
        skipped = np.zeros(len(self._scores), bool)
        for stretch in hypothesis.skipped:
            skipped[stretch.start : stretch.end] = True
        return self._measure(hypothesis.words, np.flatnonzero(~skipped), skipped, rival_margin)

    def island(self, island: Hypothesis) -> Evidence | None:
        """The evidence for a piece in its own frames, where it has no lead over other words."""
        frames = np.arange(island.words[0].start, min(island.words[-1].end, len(self._scores)))
        return self._measure(island.words, frames, np.zeros(len(self._scores), bool), 0.0)

    def _measure(
        self,
        words: Sequence[TimedWord],
        frames: NDArray[np.intp],
        skipped: NDArray[np.bool_],
        rival_margin: float,
    ) -> Evidence | None:
        scores, step = self._scores.part(frames), self._scores.frame_seconds
        alignment = self._handed_on(words, frames) or self._align(scores, words)
        if alignment is None:
            return None
        phones = [span for span in alignment.phones if span.word is not None]
        owners = np.array([span.word for span in phones])
        own, best = self._phone_scores(scores, phones)
        spoken = sum(span.end - span.start for span in phones)
        aligned = scores.posteriors[np.arange(len(frames)), alignment.states]
        state_gain = float((scores.posteriors.max(axis=1) - aligned).sum())
        loop_gains = loop_scores(self._scores)[frames] - alignment.frame_scores(scores)
        start, end, worst_gain = best_run(loop_gains - _ACCENT_A_SECOND * step)
        named = max(sum(not words[owner].wildcard for owner in owners), 1)
        passed_over = int((self._speech & skipped).sum())
        inside = self._word_sounds(skipped, frames[phones[0].start], frames[phones[-1].end - 1])
        measures = Measures(
            word_score=float(own.mean()) / math.sqrt(named),
            length=math.log(named),
            clarity=float(best.mean()),
            state_margin=math.sqrt(state_gain / spoken),
            worst_stretch=math.sqrt(worst_gain),
            worst_word=float(np.bincount(owners, best - own - _ACCENT_A_PHONE).max()),
            skipped_inside=math.sqrt(inside * step),
            skipped_share=passed_over / (passed_over + spoken) / math.sqrt(named),
            rival_margin=rival_margin,
        )
        worst = Stretch(int(frames[start]), int(frames[max(end - 1, start)]) + 1)
        return Evidence(measures, tuple(double_normalised(scores, alignment)), worst)

    def _phone_scores(
        self, scores: FrameScores, phones: Sequence[PhoneSpan]
    ) -> tuple[NDArray[np.floating], NDArray[np.floating]]:
        """For each span the mean log posterior of its own phone, and of its frames' best phones."""
        sums, index = posterior_sums(scores), scores.topology.phone_index
        spans = np.array([(index[span.phone], span.start, span.end) for span in phones])
        best = running_sums(np.diff(sums).max(axis=0, keepdims=True))
        return phone_means(sums, spans), phone_means(best, spans * (0, 1, 1))

    def _handed_on(self, words: Sequence[TimedWord], frames: NDArray[np.intp]) -> Alignment | None:
        """The alignment that the words came with, in these frames."""
        if not (words and all(word.states for word in words)):
            return None
        states = path_states(words, self._scores)[frames]
        owners = np.full(len(self._scores), -1)
        for number, word in enumerate(words):
            owners[word.start : word.end] = number
        owners, phones = owners[frames], self._scores.topology.state_phones[states]
        starts = [0, *(np.flatnonzero(np.diff(owners) | np.diff(phones)) + 1).tolist()]
        spans = tuple(
            PhoneSpan(self._phones[phones[at]], at, end, None if owners[at] < 0 else owners[at])
            for at, end in zip(starts, [*starts[1:], len(frames)], strict=True)
        )
        return Alignment(0.0, states.astype(np.int32), spans)

    def _align(self, scores: FrameScores, words: Sequence[TimedWord]) -> Alignment | None:
        variants = [
            [w.pronunciation] if w.pronunciation else self._pronounce(w.word) for w in words
        ]
        if not (len(scores) and variants and all(variants)):
            return None
        return align(scores, variants, durations="none")

    def _word_sounds(self, skipped: NDArray[np.bool_], start: Frame, end: Frame) -> int:
        """How many skipped frames between two others sound like no *äh* or *hm*."""
        best = self._posteriors[start:end][skipped[start:end]].argmax(axis=1)
        return sum(self._phones[phone] not in _HESITATION_PHONES for phone in best)
