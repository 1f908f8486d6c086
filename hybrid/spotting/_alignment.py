"""Forced alignment of known words, with their pronunciation variants and optional silences."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, chain, groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid._errors import HybridError
from hybrid.acoustic._durations import DurationForm
from hybrid.acoustic._phones import SILENCE, Pronunciation
from hybrid.acoustic._scores import Frame, FrameScores, Topology
from hybrid.spotting._alignment_kernel import best_path

Transcript = Sequence[Sequence[Pronunciation]]

_START = -1
_MOST_CELLS = 150_000_000


class PhoneSpan(NamedTuple):
    """`end` is exclusive; `word` is the word's position, or None for a silence between words."""

    phone: str
    start: Frame
    end: Frame
    word: int | None


@dataclass(frozen=True, eq=False)
class Alignment:
    """`score` sums likelihoods and transitions, the last exit included."""

    score: float
    states: NDArray[np.int32]
    phones: tuple[PhoneSpan, ...]

    @property
    def words(self) -> list[tuple[Frame, Frame]]:
        """Each word's first frame and the frame after its last."""
        return [(run[0].start, run[-1].end) for run in self._phones_by_word()]

    @property
    def pronunciations(self) -> list[Pronunciation]:
        """The variant that was chosen for each word."""
        return [tuple(span.phone for span in run) for run in self._phones_by_word()]

    def _phones_by_word(self) -> list[list[PhoneSpan]]:
        runs = groupby(self.phones, lambda span: span.word)
        return [list(spans) for word, spans in runs if word is not None]


class TranscriptGraph(NamedTuple):
    """Node n has `states[n]`, and follows `sources[first_arc[n]:first_arc[n + 1]]` (-1: start)."""

    states: NDArray[np.int32]
    first_arc: NDArray[np.int32]
    sources: NDArray[np.int32]
    finals: NDArray[np.int32]


def align(
    scores: FrameScores, words: Transcript, *, durations: DurationForm = "hazard"
) -> Alignment | None:
    """The best alignment, or None if the words do not fit into the frames."""
    builder = _GraphBuilder(scores.topology)
    graph = builder.build(words)
    if len(graph.states) * len(scores) > _MOST_CELLS:
        raise HybridError(
            f"{len(words)} words in {scores.seconds(len(scores)):.0f} s are too much to align at "
            "once: does the text belong to this recording?"
        )
    total, path = best_path(scores.likelihoods, *graph, *scores.topology.transitions(durations))
    if total == -np.inf:
        return None
    slots = np.array(builder.node_slots)[path]
    starts = [0, *(np.flatnonzero(np.diff(slots)) + 1).tolist()]
    phones = tuple(
        PhoneSpan(builder.slots[slots[start]][0], start, end, builder.slots[slots[start]][1])
        for start, end in zip(starts, [*starts[1:], len(path)], strict=True)
    )
    return Alignment(float(total), graph.states[path], phones)


def transcript_graph(topology: Topology, words: Transcript) -> TranscriptGraph:
    return _GraphBuilder(topology).build(words)


class _Exit(NamedTuple):
    """The last node of a phone, which was modelled for the `following` phone (None: any)."""

    node: int
    phone: str
    following: str | None


class _GraphBuilder:
    """Spells out each phone once for every pair of neighbours that the model tells apart."""

    def __init__(self, topology: Topology) -> None:
        self._topology = topology
        self._states: list[int] = []
        self._sources: list[Sequence[int]] = []
        self.slots: list[tuple[str, int | None]] = []
        self.node_slots: list[int] = []

    def build(self, words: Transcript) -> TranscriptGraph:
        exits = [_Exit(_START, SILENCE, None)]
        openings = [sorted({SILENCE, *(variant[0] for variant in word)}) for word in words]
        openings.append([SILENCE])
        exits += self._add_word(exits, (SILENCE,), openings[0], None)
        for position, variants in enumerate(words):
            following = openings[position + 1]
            exits = [e for v in variants for e in self._add_word(exits, v, following, position)]
            exits += self._add_word(exits, (SILENCE,), following, None)
        finals = [e.node for e in exits if e.node != _START and e.following in (None, SILENCE)]
        return TranscriptGraph(
            states=np.array(self._states, np.int32),
            first_arc=np.array([0, *accumulate(map(len, self._sources))], np.int32),
            sources=np.array(list(chain.from_iterable(self._sources)), np.int32),
            finals=np.array(finals, np.int32),
        )

    def _add_word(
        self, exits: list[_Exit], phones: Pronunciation, following: Sequence[str], word: int | None
    ) -> list[_Exit]:
        if self._topology.contexts is None:
            return self._add_without_contexts(exits, phones, word)
        for position, phone in enumerate(phones, start=1):
            exits = self._add_phone(
                exits, phone, phones[position : position + 1] or following, word
            )
        return exits

    def _add_without_contexts(
        self, exits: list[_Exit], phones: Pronunciation, word: int | None
    ) -> list[_Exit]:
        """One chain for all the phones."""
        states, places = _spelled(self._topology, phones)
        first_node, first_slot = len(self._states), len(self.slots)
        self._states += states
        self._sources.append([e.node for e in exits])
        self._sources += zip(range(first_node, len(self._states) - 1))
        self.slots += [(phone, word) for phone in phones]
        self.node_slots += [first_slot + place for place in places]
        return [_Exit(len(self._states) - 1, phones[-1], None)]

    def _add_phone(
        self, exits: list[_Exit], phone: str, following: Sequence[str], word: int | None
    ) -> list[_Exit]:
        self.slots.append((phone, word))
        topology = self._topology
        chains: dict[tuple[tuple[int, ...], str], list[int]] = {}
        for before in exits:
            if before.following in (None, phone):
                for right in following:
                    states = topology.states(before.phone, phone, right)
                    chains.setdefault((states, right), []).append(before.node)
        return [
            _Exit(self._add_chain(states, sources), phone, right)
            for (states, right), sources in chains.items()
        ]

    def _add_chain(self, states: Sequence[int], sources: Sequence[int]) -> int:
        for state in states:
            self._sources.append(sources)
            sources = (len(self._states),)
            self._states.append(state)
            self.node_slots.append(len(self.slots) - 1)
        return sources[0]


@lru_cache(1 << 14)
def _spelled(topology: Topology, phones: Pronunciation) -> tuple[list[int], list[int]]:
    """The states of phones that have no contexts, and for each state the place of its phone."""
    chains = [topology.states(None, phone, None) for phone in phones]
    return list(chain.from_iterable(chains)), [n for n, own in enumerate(chains) for _ in own]
