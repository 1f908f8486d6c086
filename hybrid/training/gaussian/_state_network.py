"""A network of states that grows by the split which gains most likelihood.

Each state serves one phone between two classes of neighbours, and an allophone is the path through
the states that accept its neighbours. Decision trees and successive state splitting differ only in
the splits that they propose.
"""

import heapq
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.acoustic._contexts import with_unknown_neighbours
from hybrid.acoustic._durations import Durations
from hybrid.acoustic._phones import SILENCE
from hybrid.acoustic._scores import Topology
from hybrid.acoustic.gaussian._mixtures import with_squares
from hybrid.audio._features import Features
from hybrid.training.gaussian._frames import UNUSED, Alignments, TrainingFrames, groups
from hybrid.training.gaussian._mixture_estimation import VARIANCE_FLOOR

LEFT, RIGHT = 0, 1
LEAST_FRAMES_A_STATE = 40

Mask = NDArray[np.bool_]
# Along the last axis: the sums of x, of x² and of 1.
Moments = NDArray[np.float64]

_MOST_FRAMES_AT_ONCE = 100_000


@dataclass(frozen=True, eq=False)
class SplitState:
    """`accepts[side, phone]` gives its context classes, and `places` its frames in their order."""

    phone: int
    accepts: Mask
    places: NDArray[np.intp]


class Split(NamedTuple):
    """The two states stand side by side or, with `in_time`, one after the other."""

    gain: float
    first: SplitState
    second: SplitState
    in_time: bool = False


class Tokens:
    """The spoken phones of a monophone alignment. Before and after a clip there is silence."""

    def __init__(self, frames: TrainingFrames, states: Alignments, monophones: Topology) -> None:
        self.frames, self.phones = frames, monophones.phones
        self.silence = monophones.phone_index[SILENCE]
        firsts = [chain[0] for chain in monophones.allophones]
        begins = np.isin(states, firsts) & (np.diff(states, prepend=UNUSED) != 0)
        begins[frames.bounds[:-1]] = True
        starts = np.flatnonzero(begins)
        self.of_frame = np.cumsum(begins, dtype=np.int32) - 1
        self.lengths = np.diff(starts, append=len(states))
        self.spoken = np.where(
            states[starts] == UNUSED, UNUSED, monophones.state_phones[states[starts]]
        )
        opens = np.isin(starts, frames.bounds)
        self.neighbours = np.stack([np.roll(self.spoken, 1), np.roll(self.spoken, -1)])
        self.neighbours[LEFT, opens] = self.neighbours[RIGHT, np.roll(opens, -1)] = self.silence
        self._places = groups(states, monophones.state_count)
        self._chains = monophones.allophones

    def monophone_states(self, phone: int) -> list[SplitState]:
        anything = np.ones((2, len(self.phones)), bool)
        return [SplitState(phone, anything, self._places[state]) for state in self._chains[phone]]

    def rows(self, places: NDArray[np.intp]) -> Features:
        return with_squares(self.frames.rows[places])

    def moments_by_neighbour(self, state: SplitState) -> Moments:
        """Shape (sides, phones, moments)."""
        sums = np.zeros((2, len(self.phones), 2 * len(self.frames.mean) + 1))
        for start in range(0, len(state.places), _MOST_FRAMES_AT_ONCE):
            places = state.places[start : start + _MOST_FRAMES_AT_ONCE]
            beside = self.neighbours[:, None, self.of_frame[places]]
            sums += (beside == np.arange(len(self.phones))[:, None]) @ self.rows(places)
        return sums

    def gaussians(self, sums: Moments) -> tuple[Moments, Moments]:
        """The means and variances of frames with these moments."""
        means, squares = np.split(sums[..., :-1] / np.maximum(sums[..., -1:], 1), 2, axis=-1)
        return means, np.maximum(squares - means**2, VARIANCE_FLOOR * self.frames.variance)

    def likelihood(self, sums: Moments) -> Moments:
        """Of frames under their own Gaussian, but for a constant for each frame."""
        return -0.5 * sums[..., -1] * np.log(self.gaussians(sums)[1]).sum(axis=-1)

    def best_contextual_split(
        self, state: SplitState, sums: Moments, classes: Sequence[Mask]
    ) -> Split | None:
        """The best division by a class of neighbours. `classes[side]` has one in each row."""
        whole, best = sums[LEFT].sum(axis=0), None
        for side in (LEFT, RIGHT):
            inside = classes[side] @ sums[side]
            gains = self.likelihood(inside) + self.likelihood(whole - inside)
            gains[
                np.minimum(inside[:, -1], whole[-1] - inside[:, -1]) < LEAST_FRAMES_A_STATE
            ] = -np.inf
            gain = float(gains.max(initial=-np.inf) - self.likelihood(whole))
            if gain > (best.gain if best else 0):
                chosen = classes[side][gains.argmax()]
                first, second = (self._within(state, side, c) for c in (chosen, ~chosen))
                best = Split(gain, first, second)
        return best

    def _within(self, state: SplitState, side: int, neighbours: Mask) -> SplitState:
        accepts = state.accepts.copy()
        accepts[side] &= neighbours
        kept = neighbours[self.neighbours[side, self.of_frame[state.places]]]
        return replace(state, accepts=accepts, places=state.places[kept])


class StateNetwork:
    """`by_phone[p]` lists the states of phone p, every path in its order. Silence is not split."""

    def __init__(self, tokens: Tokens, by_phone: list[list[SplitState]]) -> None:
        self.tokens, self.by_phone = tokens, by_phone

    @property
    def states(self) -> list[SplitState]:
        return [state for states in self.by_phone for state in states]

    def grow(
        self,
        size: int,
        propose: Callable[[SplitState], Iterable[Split]],
        allowed: Callable[[Split], bool] = lambda split: True,
    ) -> None:
        """Make the best of the proposed splits, until there are `size` states or no splits."""
        heap: list[tuple[float, int, SplitState, Split]] = []
        serial = count()
        fresh = [state for state in self.states if state.phone != self.tokens.silence]
        for _ in range(size - len(self.states)):
            for state in fresh:
                for split in propose(state):
                    heapq.heappush(heap, (-split.gain, next(serial), state, split))
            while heap:
                *_, state, split = heapq.heappop(heap)
                siblings = self.by_phone[state.phone]
                if state in siblings and allowed(split):
                    break
            else:
                return
            place = siblings.index(state)
            siblings[place : place + 1] = fresh = [split.first, split.second]

    def paths(self, phone: int) -> Mask:
        """Shape (left, right, states of the phone): which states each context passes through."""
        accepts = np.stack([state.accepts for state in self.by_phone[phone]], axis=-1)
        return accepts[LEFT][:, None] & accepts[RIGHT]

    def alignments(self) -> Alignments:
        states = np.full(len(self.tokens.of_frame), UNUSED, np.int32)
        for number, state in enumerate(self.states):
            states[state.places] = number
        return states

    def topology(self) -> Topology:
        size = len(self.by_phone)
        known = np.zeros((size,) * 3, np.int32)
        allophones: list[tuple[int, ...]] = []
        first = 0
        for phone, states in enumerate(self.by_phone):
            paths = self.paths(phone).reshape(size * size, -1)
            distinct, numbers = np.unique(paths, axis=0, return_inverse=True)
            known[:, phone] = len(allophones) + numbers.reshape(size, size)
            allophones += [tuple((first + np.flatnonzero(path)).tolist()) for path in distinct]
            first += len(states)
        contexts = with_unknown_neighbours(known, self._context_counts())
        return Topology(self.tokens.phones, tuple(allophones), Durations.flat(first), contexts)

    def _context_counts(self) -> NDArray[np.float64]:
        tokens = self.tokens
        heard = tokens.spoken != UNUSED
        left, right = tokens.neighbours[:, heard]
        counts = np.full((len(tokens.phones),) * 3, 0.01)
        np.add.at(counts, (left, tokens.spoken[heard], right), 1)
        return counts
