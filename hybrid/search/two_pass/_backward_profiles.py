"""Backward scores of a word sequence for each frame at which it may start: Lee's g(W, t).

Cross-word context is exact. The first phone is scored only once the phone before it is known.
"""

from collections.abc import Sequence
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.acoustic._durations import DurationForm
from hybrid.acoustic._phones import SILENCE, Pronunciation
from hybrid.acoustic._scores import Frame, FrameScores, Topology
from hybrid.spotting._spotter_kernels import INSIDE, Chains, Tables, prepend_best

Scores = NDArray[np.float64]
# A first phone that waits for its left neighbour, with its right one. None: nothing waits.
Waiting = tuple[str | None, str | None]
_NOTHING: Waiting = (None, None)


class BackwardProfile(NamedTuple):
    """For each waiting phone, the scores of all that follows it, from the boundary `first` on."""

    first: Frame
    fronts: dict[Waiting, Scores]


class BackwardScanner:
    """Grows profiles leftwards over one utterance."""

    def __init__(self, scores: FrameScores, durations: DurationForm) -> None:
        self._frames = len(scores)
        self._topology = scores.topology
        self._tables = Tables.of(scores, durations)

    def end(self) -> BackwardProfile:
        """The profile of no words."""
        return BackwardProfile(self._frames, {_NOTHING: np.zeros(1)})

    def prepend(
        self, variants: Sequence[Pronunciation], profile: BackwardProfile, first: Frame, last: Frame
    ) -> BackwardProfile:
        """A word and an optional pause before `profile`, within the boundaries first to last."""
        paused = self.paused(profile, first, last)
        grown = [self._prepend(phones, paused) for phones in variants if phones]
        return reduce(_best_of, grown)

    def estimate(self, profile: BackwardProfile) -> Scores:
        """The scores of starting at each boundary, after whichever phone suits them best."""
        return self._closed(None, profile)

    def total(self, profile: BackwardProfile, last: Frame) -> float:
        """The score of the whole utterance, if the words start by the boundary `last`."""
        return float(self._closed(SILENCE, self.paused(profile, 0, last))[0])

    def paused(self, profile: BackwardProfile, first: Frame, last: Frame) -> BackwardProfile:
        """An optional pause before `profile`, within the boundaries first to last."""
        fronts = {
            waiting: window(scores, profile.first, first, last + 1 - first)
            for waiting, scores in profile.fronts.items()
        }
        direct = BackwardProfile(first, fronts)
        return _best_of(direct, self._prepend((SILENCE,), direct))

    def _prepend(self, phones: Pronunciation, profile: BackwardProfile) -> BackwardProfile:
        first = profile.first
        if self._topology.contexts is None:
            scores = self._scan(None, phones, None, first, profile.fronts[_NOTHING])
            return BackwardProfile(first, {_NOTHING: scores})
        grown = []
        for (phone, right), scores in profile.fronts.items():
            if phone:
                scores = self._scan(phones[-1], (phone,), right, first, scores)
            following = phone or SILENCE
            scores = self._scan(phones[0], phones[1:], following, first, scores)
            grown.append(BackwardProfile(first, {(phones[0], (*phones, following)[1]): scores}))
        return reduce(_best_of, grown)

    def _closed(self, left: str | None, profile: BackwardProfile) -> Scores:
        closed = [
            self._scan(left, (phone,), right, profile.first, scores) if phone else scores
            for (phone, right), scores in profile.fronts.items()
        ]
        return reduce(np.maximum, closed)

    def _scan(
        self,
        left: str | None,
        phones: Pronunciation,
        right: str | None,
        first: Frame,
        after: Scores,
    ) -> Scores:
        assert 0 <= first <= self._frames + 1 - len(after), "the kernel checks no bounds"
        chains = _chains(self._topology, left, phones, right)
        return prepend_best(self._tables, chains, first, after)


@lru_cache(1 << 14)
def _chains(
    topology: Topology, left: str | None, phones: Pronunciation, right: str | None
) -> Chains:
    """The distinct state chains of `phones` after `left`, or after any phone if that is None."""
    lefts = topology.phones if left is None and topology.contexts is not None else (left,)
    chains = {tuple(topology.chain(phones, before, right)) for before in lefts}
    states = np.array([state for chain in chains for state in chain], np.int32)
    offsets = np.cumsum([0, *map(len, chains)], dtype=np.int32)
    return Chains(states, np.full(len(states), INSIDE, np.int8), offsets)


def window(scores: Scores, origin: Frame, first: Frame, length: int) -> Scores:
    """`scores`, which begin at `origin`, cut or padded to `length` boundaries from `first` on."""
    moved = np.full(length, -np.inf)
    low, high = max(origin, first), min(origin + len(scores), first + length)
    if low < high:
        moved[low - first : high - first] = scores[low - origin : high - origin]
    return moved


def _best_of(one: BackwardProfile, other: BackwardProfile) -> BackwardProfile:
    fronts = dict(one.fronts)
    for waiting, scores in other.fronts.items():
        fronts[waiting] = np.maximum(fronts[waiting], scores) if waiting in fronts else scores
    return BackwardProfile(one.first, fronts)
