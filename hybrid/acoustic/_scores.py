"""The seam between acoustic models and decoders: frame scores, and the states of each phone."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hybrid._errors import HybridError
from hybrid.acoustic._durations import DurationForm, Durations, Transitions
from hybrid.acoustic._phones import SILENCE

Frame = int
Seconds = float


@dataclass(frozen=True, eq=False)
class Topology:
    """Maps a phone in context to its left-to-right chain of states, which has no skips.

    `allophones[a]` lists the states of allophone a. `contexts[left, phone, right]` is the
    allophone, where index `len(phones)` stands for an unknown neighbour. With no `contexts`,
    allophone p is phone p. A state belongs to one phone.
    """

    phones: tuple[str, ...]
    allophones: tuple[tuple[int, ...], ...]
    durations: Durations
    contexts: NDArray[np.int32] | None = None
    _transitions: dict[str, Transitions] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def monophones(
        cls, phones: Sequence[str], states_per_phone: int, durations: Durations | None = None
    ) -> "Topology":
        """Context-free phones, in which phone p has the states from p * states_per_phone on."""
        count = len(phones) * states_per_phone
        chains = np.arange(count).reshape(len(phones), states_per_phone).tolist()
        return cls(tuple(phones), tuple(map(tuple, chains)), durations or Durations.flat(count))

    @property
    def state_count(self) -> int:
        return len(self.durations.mean)

    @cached_property
    def phone_index(self) -> dict[str, int]:
        return {phone: index for index, phone in enumerate(self.phones)}

    @cached_property
    def state_phones(self) -> NDArray[np.int32]:
        """The index of each state's phone."""
        owners = np.zeros(self.state_count, np.int32)
        for phone in range(len(self.phones)):
            variants = [phone] if self.contexts is None else np.unique(self.contexts[:, phone])
            for allophone in variants:
                owners[list(self.allophones[allophone])] = phone
        return owners

    def allophone(self, left: str | None, phone: str, right: str | None) -> int:
        """The allophone of `phone` between two neighbours, of which None is unknown."""
        index = self.phone_index
        if phone not in index:
            raise HybridError(f"the model has no phone {phone!r}: is it for another language?")
        if self.contexts is None:
            return index[phone]
        unknown = len(self.phones)
        before, after = index.get(left or "", unknown), index.get(right or "", unknown)
        return int(self.contexts[before, index[phone], after])

    def states(self, left: str | None, phone: str, right: str | None) -> tuple[int, ...]:
        return self.allophones[self.allophone(left, phone, right)]

    def chain(
        self, phones: Sequence[str], left: str | None = None, right: str | None = None
    ) -> list[int]:
        """The states of a phone sequence between two neighbours."""
        padded = (left, *phones, right)
        return [
            state
            for position, phone in enumerate(phones)
            for state in self.states(padded[position], phone, padded[position + 2])
        ]

    def transitions(self, form: DurationForm = "hazard") -> Transitions:
        if form not in self._transitions:
            silent = self.state_phones == self.phone_index.get(SILENCE, -1)
            self._transitions[form] = self.durations.transitions(form, memoryless=silent)
        return self._transitions[form]


@dataclass(frozen=True, eq=False)
class FrameScores:
    """One utterance as a model hears it. Both arrays have the shape (frames, states).

    `likelihoods` are what paths sum: log scaled likelihoods, weighted by the model so that a
    language model's natural logs add to them at a weight near 1. `posteriors` are the log state
    posteriors, for confidences.
    """

    likelihoods: NDArray[np.float32]
    posteriors: NDArray[np.float32]
    topology: Topology
    frame_seconds: Seconds = 0.01

    @classmethod
    def from_likelihoods(
        cls, likelihoods: NDArray[np.floating], topology: Topology, frame_seconds: Seconds = 0.01
    ) -> "FrameScores":
        """Scores whose posteriors follow from equal state priors."""
        matrix = np.ascontiguousarray(likelihoods, np.float32)
        return cls(matrix, log_softmax(matrix), topology, frame_seconds)

    def __len__(self) -> int:
        return len(self.likelihoods)

    def part(self, frames: slice | NDArray[np.intp]) -> "FrameScores":
        return replace(
            self, likelihoods=self.likelihoods[frames], posteriors=self.posteriors[frames]
        )

    def seconds(self, frame: Frame) -> Seconds:
        return round(frame * self.frame_seconds, 3)

    def frames(self, seconds: Seconds) -> Frame:
        return round(seconds / self.frame_seconds)


def log_softmax(scores: NDArray[np.float32]) -> NDArray[np.float32]:
    """Each row as log probabilities."""
    shifted = scores - scores.max(axis=1, keepdims=True)
    return shifted - np.log(np.exp(shifted).sum(axis=1, keepdims=True))
