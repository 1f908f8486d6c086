"""Spotted words on one scale: the best sequence of words that each of them can be part of.

A match's bounds are not those that it has beside a neighbour. So each word is scored for all bounds
near its own, and two words meet at the frames that suit both. That takes the place of the paper's
tolerance τ: no frame between two words goes unscored, and none is scored twice.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.acoustic._phones import SILENCE
from hybrid.acoustic._scores import Frame
from hybrid.search._vocabulary import Vocabulary
from hybrid.search.island.spotted._junction_kernels import best_before, best_junctions
from hybrid.spotting._garbage import running_sums
from hybrid.spotting._spotter import KeywordPlace, Keywords, Spotter


class SpottedWord(NamedTuple):
    """A word that may start at the frames from `start` on, and end at those from `end` on."""

    word: int
    start: Frame
    end: Frame
    # (starts, ends): its acoustic score, less that of silence in the same frames.
    scores: NDArray[np.float64]
    # (ends,): the best score of the utterance up to each end, with this word last.
    leading: NDArray[np.float64]
    # (starts,): the best score from each start to the utterance's end, with this word first.
    trailing: NDArray[np.float64]
    # The best score of the whole utterance with this word.
    through: float


class Junction(NamedTuple):
    """The word numbered `first` ends at `end`, and `second` follows it from `start` on."""

    score: float
    first: int
    second: int
    end: Frame
    start: Frame


# The numbers of the two marks that stand for the ends of the utterance.
OPENING, CLOSING = 0, 1


class SpottedWords(list[SpottedWord]):
    """The words of one utterance, by number. Their estimates know unigrams and no grammar.

    `before` and `after` are α and β at each frame boundary, and `best` is the best whole score.
    All are relative to `silence`, the running sum of the scores of a pause.
    """

    def __init__(
        self, spotter: Spotter, vocabulary: Vocabulary, places: Sequence[KeywordPlace], slack: Frame
    ) -> None:
        self._spotter, self._vocabulary = spotter, vocabulary
        frames, boundary = len(spotter.scores), vocabulary.language.boundary
        self._slack, self.width = slack, min(2 * slack + 1, frames + 1)
        self.silence, self.pause = _pause_scores(spotter)

        words, starts, ends, scores = self._scored(places)
        weighted = scores + vocabulary.language.unigrams[words, None, None]
        self.before = best_before(starts, ends, weighted, frames, self.pause)
        # β is the α of the utterance played backwards.
        last = frames + 1 - self.width
        mirrored = weighted[:, ::-1, ::-1].transpose(0, 2, 1).copy()
        self.after = best_before(last - ends, last - starts, mirrored, frames, self.pause)[::-1]
        self.best = self.before.item(frames)

        never = np.full(self.width, -np.inf)
        at_first = np.append(0.0, never[1:])
        self.append(SpottedWord(boundary, 0, 0, never[:0], at_first, never, self.best))
        self.append(SpottedWord(boundary, last, last, never[:0], never, at_first[::-1], self.best))
        self._extend(words, starts, ends, scores)

    def add(self, place: KeywordPlace) -> int:
        """The number of a word that was spotted later. It leaves α and β as they are."""
        for number, known in enumerate(self):
            starts_there = known.start <= place.start < known.start + self.width
            if known.word == place.keyword and starts_there:
                return number
        self._extend(*self._scored([place]))
        return len(self) - 1

    def junctions(
        self, firsts: Sequence[int], seconds: Sequence[int], floor: float
    ) -> list[Junction]:
        """Where each of some words best meets each of some others, best first."""
        found = best_junctions(
            np.array([self[number].end for number in firsts]),
            np.array([self[number].leading for number in firsts]),
            np.array([self[number].start for number in seconds]),
            np.array([self[number].trailing for number in seconds]),
            self.pause,
            floor,
        )
        return [
            Junction(score, firsts[first], seconds[second], end, start)
            for score, first, second, end, start in sorted(found, reverse=True)
        ]

    def _scored(self, places: Sequence[KeywordPlace]) -> tuple[NDArray, NDArray, NDArray, NDArray]:
        """The fields `word`, `start`, `end` and `scores` of the places, each as one array."""
        rows = np.array([place[:3] for place in places], np.int64).reshape(-1, 3)
        words, keywords = np.unique(rows[:, 0], return_inverse=True)
        variants = [self._vocabulary.pronunciations[word] for word in words]
        starts, ends = np.clip(rows.T[1:] - self._slack, 0, len(self.silence) - self.width).copy()
        scores = self._spotter.score_bounds(
            Keywords(self._spotter.scores.topology, variants), keywords, starts, ends, self.width
        )
        scores += self._windows(self.silence, starts)[:, :, None]
        scores -= self._windows(self.silence, ends)[:, None, :]
        return rows[:, 0], starts, ends, scores

    def _extend(self, words: NDArray, starts: NDArray, ends: NDArray, scores: NDArray) -> None:
        weighted = scores + self._vocabulary.language.unigrams[words, None, None]
        leading = (weighted + self._windows(self.before, starts)[:, :, None]).max(axis=1)
        trailing = (weighted + self._windows(self.after, ends)[:, None, :]).max(axis=2)
        through = (leading + self._windows(self.after, ends)).max(axis=1)
        places = (words.tolist(), starts.tolist(), ends.tolist())
        self.extend(map(SpottedWord, *places, scores, leading, trailing, through.tolist()))

    def _windows(self, profile: NDArray[np.float64], firsts: NDArray) -> NDArray[np.float64]:
        return profile[firsts[:, None] + np.arange(self.width)]


def _pause_scores(spotter: Spotter) -> tuple[NDArray[np.float64], float]:
    """A pause from s to e scores sums[e] − sums[s] + a constant. Gives the sums and the constant.

    Silence has no memory, so this is exact where it has one state. Of several, the best counts.
    """
    scores, tables = spotter.scores, spotter.tables
    states = list(scores.topology.states(None, SILENCE, None))
    sums = running_sums((scores.likelihoods[:, states] + tables.stay[states]).max(axis=1))
    return sums, float((tables.lengths[states, 0] - tables.stay[states]).max())
