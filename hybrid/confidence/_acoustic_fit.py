"""How well words explain the speech, in measures that hold for any grammar and decoder.

The words bring their alignment with them. Sums are over seconds, not frames.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.acoustic._phones import SILENCE
from hybrid.acoustic._scores import Frame, FrameScores, Seconds
from hybrid.search._decoding import Stretch, TimedWord
from hybrid.search._word_paths import path_scores, path_states
from hybrid.spotting._confidence import phone_means, posterior_sums
from hybrid.spotting._filler import loop_scores
from hybrid.spotting._garbage import best_run, running_sums

# What an accent costs the right words; only losses beyond it add up to a worst stretch or word.
_ACCENT_A_SECOND = 50.0
_ACCENT_A_PHONE = 1.0
# What the right words lose to the best states even in clear speech, at their boundaries.
_BLUR_A_SECOND = 15.0
_SHORTEST_SPEECH: Seconds = 0.06
_MOST_PHONES_SHOWN = 30


class Fit(NamedTuple):
    """The arrays have one value for each word. Scores are mean log posteriors of phones."""

    phones: NDArray[np.intp]
    # Double-normalised: of the word's own phones, and of the best phones, whichever they are.
    own_scores: NDArray[np.float64]
    best_scores: NDArray[np.float64]
    # The mean log posterior that each frame's best state gains over the aligned one.
    state_margin: float
    # The stretch in which the free phone loop gains most, and by how much.
    worst: Stretch
    worst_gain: float
    # The most that any states at all gain in one stretch. No rival word can gain more.
    doubt: float

    @property
    def losses(self) -> NDArray[np.float64]:
        """What the best phones gain over each word's, beyond an accent."""
        return (self.best_scores - self.own_scores - _ACCENT_A_PHONE) * self.phones


class FitMeter:
    """The phone posteriors of one utterance, against which words are measured."""

    def __init__(self, scores: FrameScores) -> None:
        self.scores = scores
        self._sums = posterior_sums(scores)
        posteriors = np.diff(self._sums)
        self._best_sums = running_sums(posteriors.max(axis=0, keepdims=True))
        self._best_phones = posteriors.argmax(axis=0)
        self.is_speech = posteriors[scores.topology.phone_index[SILENCE]] < math.log(0.5)
        self.speech_frames = int(self.is_speech.sum())

    @property
    def hears_speech(self) -> bool:
        return self.speech_frames >= max(self.scores.frames(_SHORTEST_SPEECH), 1)

    def phone_runs(
        self, start: Frame = 0, end: Frame | None = None
    ) -> Iterator[tuple[str, Frame, Frame]]:
        """The best phones between two frames, each with its own start and end."""
        for phone, frames in groupby(self._best_phones[start:end].tolist()):
            stop = start + len(list(frames))
            yield self.scores.topology.phones[phone], start, stop
            start = stop

    def heard(self, start: Frame = 0, end: Frame | None = None) -> str:
        """The best phones between two frames, for people to read."""
        phones = [phone for phone, _, _ in self.phone_runs(start, end) if phone != SILENCE]
        shown = phones[:_MOST_PHONES_SHOWN] + ["…"] * (len(phones) > _MOST_PHONES_SHOWN)
        return f"/{' '.join(shown)}/" if phones else "silence"

    def fit(self, words: Sequence[TimedWord], skipped: Sequence[Stretch]) -> Fit:
        """The fit of at least one word. Only `doubt` takes in the skipped stretches."""
        scores, step = self.scores, self.scores.frame_seconds
        states, counted = path_states(words, scores), np.ones(len(scores), bool)
        for stretch in skipped:
            counted[stretch.start : stretch.end] = False
        spans = [self._phone_spans(word, states) for word in words]
        phones, joined = np.array(list(map(len, spans))), np.concatenate(spans)
        firsts, every = np.cumsum(phones) - phones, np.arange(len(scores))
        state_gains = scores.posteriors.max(axis=1) - scores.posteriors[every, states]
        loop_gains = loop_scores(scores) - path_scores(states, scores)
        start, end, worst_gain = best_run((loop_gains - _ACCENT_A_SECOND * step) * counted)
        gains = scores.likelihoods.max(axis=1) - scores.likelihoods[every, states]
        return Fit(
            phones=phones,
            own_scores=np.add.reduceat(phone_means(self._sums, joined), firsts) / phones,
            best_scores=np.add.reduceat(phone_means(self._best_sums, joined * (0, 1, 1)), firsts)
            / phones,
            state_margin=float(state_gains[counted].sum()) / sum(len(w.states) for w in words),
            worst=Stretch(start, end),
            worst_gain=worst_gain,
            doubt=best_run(gains - _BLUR_A_SECOND * step)[2],
        )

    def _phone_spans(self, word: TimedWord, states: NDArray[np.intp]) -> NDArray[np.int64]:
        """Rows of a phone, its start and its end."""
        phones = self.scores.topology.state_phones[states[word.start : word.end]]
        edges = np.flatnonzero(np.diff(phones, prepend=-1, append=-1))
        return np.column_stack(
            [phones[edges[:-1]], *(word.start + e for e in (edges[:-1], edges[1:]))]
        )
