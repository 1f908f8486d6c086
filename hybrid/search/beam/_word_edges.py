"""Approximate cross-word context: a word's edge phone scores as its best allophone.

The maximum over all neighbours never underrates a path, so the first pass stays admissible
(Lee, section 2.6).
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import product

import numpy as np
from numpy.typing import NDArray

from hybrid._kernel import kernel
from hybrid.acoustic._durations import DurationForm, Transitions
from hybrid.acoustic._phones import Pronunciation
from hybrid.acoustic._scores import Topology

# A state a character, since strings are joined and sorted many times faster than tuples.
Chain = str


def chain_of(states: Iterable[int]) -> Chain:
    return "".join(map(chr, states))


def states_of(chain: Chain) -> NDArray[np.int32]:
    """The code points of the characters, which UTF-32 stores as they are."""
    return np.frombuffer(chain.encode("utf-32-le", "surrogatepass"), "<i4").astype(np.int32)


class BundledStates:
    """The states of a topology, followed by bundles that stand for the best of several."""

    def __init__(self, topology: Topology) -> None:
        self._topology = topology
        self._bundles: dict[tuple[int, ...], int] = {(s,): s for s in range(topology.state_count)}
        self._variants: dict[tuple[str | None, str, str | None], list[Chain]] = {}
        self._plain = {p: chain_of(topology.states(None, p, None)) for p in topology.phones}

    def chains(self, phones: Pronunciation) -> list[Chain]:
        """The state chains of a word: several only where its edge allophones differ in length."""
        if self._topology.contexts is None:
            try:
                return ["".join([self._plain[phone] for phone in phones])]
            except KeyError:
                pass  # Below, the topology names the phone that it lacks.
        padded = (None, *phones, None)
        parts = [self._phone(*context) for context in zip(padded, phones, padded[2:], strict=False)]
        return ["".join(choice) for choice in product(*parts)]

    def members(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """The states of all bundles in one array, and where each bundle's begin."""
        states = np.array([state for bundle in self._bundles for state in bundle], np.int32)
        return states, np.cumsum([0, *map(len, self._bundles)]).astype(np.int32)

    def _phone(self, left: str | None, phone: str, right: str | None) -> list[Chain]:
        if (left, phone, right) not in self._variants:
            anything = (None, *self._topology.phones)
            by_length = defaultdict(set)
            for before, after in product(
                [left] if left else anything, [right] if right else anything
            ):
                states = self._topology.states(before, phone, after)
                by_length[len(states)].add(states)
            self._variants[left, phone, right] = [
                chain_of(self._bundle(column) for column in zip(*allophones, strict=True))
                for allophones in by_length.values()
            ]
        return self._variants[left, phone, right]

    def _bundle(self, states: tuple[int, ...]) -> int:
        return self._bundles.setdefault(tuple(sorted(set(states))), len(self._bundles))


def bundle_scores(
    scores: NDArray[np.float32], states: NDArray[np.int32], offsets: NDArray[np.int32]
) -> NDArray[np.float32]:
    """Scores of shape (rows, states) as (rows, bundles)."""
    scores = np.ascontiguousarray(scores, np.float32)
    return scores if len(offsets) - 1 == scores.shape[1] else _maxima(scores, states, offsets)


def bundle_transitions(
    topology: Topology, form: DurationForm, states: NDArray[np.int32], offsets: NDArray[np.int32]
) -> Transitions:
    """The transitions of each bundle: the best of its states'."""
    tables = topology.transitions(form)
    return Transitions._make(bundle_scores(table.T, states, offsets).T.copy() for table in tables)


@kernel
def _maxima(
    scores: NDArray[np.float32], states: NDArray[np.int32], offsets: NDArray[np.int32]
) -> NDArray[np.float32]:
    """maxima[r, b] = max of scores[r, s] over the `states[offsets[b] : offsets[b + 1]]`."""
    maxima = np.empty((len(scores), len(offsets) - 1), np.float32)
    for row in range(len(scores)):
        for bundle in range(len(offsets) - 1):
            best = scores[row, states[offsets[bundle]]]
            for member in range(offsets[bundle] + 1, offsets[bundle + 1]):
                best = max(best, scores[row, states[member]])
            maxima[row, bundle] = best
    return maxima
