"""The phonetic typewriter (Singer and Takami): phone sequences under phonotactics alone."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.acoustic._durations import DurationForm
from hybrid.acoustic._model import AcousticModel
from hybrid.acoustic._phones import SILENCE
from hybrid.acoustic._scores import FrameScores, Topology
from hybrid.language.pronunciation._phonotactics import Phonotactics, phonotactics
from hybrid.search._decoding import Hypothesis, TimedWord
from hybrid.search._tuning import PHONE_BEAM
from hybrid.search.typewriter._typewriter_kernel import NONE, TOKEN, PhoneGraph, type_phones

_BIGRAM_WEIGHT = 0.7
_START = "start"


class _Arc(NamedTuple):
    """From a junction, through an allophone of `phone`, to another junction."""

    source: Hashable
    left: str
    phone: str
    allophone: int
    target: Hashable


class Typewriter:
    """`weights[left, phone]` adds to each step; the paper has none."""

    def __init__(
        self,
        topology: Topology,
        successors: Phonotactics,
        weights: NDArray[np.floating] | None = None,
        *,
        beam: float = PHONE_BEAM,
        durations: DurationForm = "hazard",
    ) -> None:
        self._topology, self._beam = topology, beam
        self._transitions = topology.transitions(durations)
        phones = topology.phones
        allowed = {left: [p for p in phones if p in successors.get(left, ())] for left in phones}
        # Two pauses in a row are one pause.
        allowed[SILENCE] = [phone for phone in allowed[SILENCE] if phone != SILENCE]
        steps = np.zeros((len(phones),) * 2) if weights is None else weights
        self._graph = _graph(topology, allowed, steps)

    @classmethod
    def of(cls, model: AcousticModel, *, bigram: bool = True) -> "Typewriter":
        """With the phone bigram of the model's training data, if it has one."""
        weights = model.extras.get("phone_bigram") if bigram else None
        scaled = None if weights is None else _BIGRAM_WEIGHT * weights
        return cls(model.topology, phonotactics(model.language), scaled)

    def decode(self, scores: FrameScores, *, nbest: int = 1) -> list[Hypothesis]:
        """The best different sequences, whose words are phones. Silences are left out."""
        graph = self._graph
        grids = _no_tokens(2, len(graph.states), nbest)
        junctions, results = _no_tokens(len(graph.may_end), nbest), _no_tokens(nbest)
        trace = type_phones(
            graph, scores.likelihoods, *self._transitions, grids, junctions, results, self._beam
        )
        return [
            Hypothesis(self._phones(trace, token["trace"]), float(token["score"]))
            for token in results
            if token["score"] > -np.inf
        ]

    def _phones(self, trace: NDArray[np.int32], row: int) -> tuple[TimedWord, ...]:
        phones = []
        while row != NONE:
            phone, end, row = trace[row].tolist()
            start = int(trace[row, 1]) if row != NONE else 0
            if phone != self._graph.silence:
                phones.append(TimedWord(self._topology.phones[phone], start, end))
        return tuple(reversed(phones))


def _no_tokens(*shape: int) -> np.ndarray:
    tokens = np.zeros(shape, TOKEN)
    tokens["score"] = -np.inf
    return tokens


def _arcs(topology: Topology, allowed: dict[str, list[str]]) -> Iterator[_Arc]:
    """A junction is the phone that has ended and, if the model has contexts, the one to come."""
    steps = [(_START, SILENCE, phone) for phone in (SILENCE, *allowed[SILENCE])]
    steps += [("", left, phone) for left, phones in allowed.items() for phone in phones]
    for start, left, phone in steps:
        if topology.contexts is None:
            source = start or (left, None)
            yield _Arc(source, left, phone, topology.allophone(None, phone, None), (phone, None))
            continue
        for right in dict.fromkeys((*allowed[phone], *[SILENCE] * (phone == SILENCE))):
            allophone = topology.allophone(left, phone, right)
            yield _Arc(start or (left, phone), left, phone, allophone, (phone, right))


def _graph(
    topology: Topology, allowed: dict[str, list[str]], weights: NDArray[np.floating]
) -> PhoneGraph:
    index = topology.phone_index
    junctions: dict[Hashable, int] = {_START: 0}
    chains: dict[tuple[int, Hashable], int] = {}
    nodes: list[tuple[int, int, int]] = []
    entries: dict[Hashable, list[tuple[int, float]]] = defaultdict(list)
    for arc in _arcs(topology, allowed):
        target = junctions.setdefault(arc.target, len(junctions))
        if (arc.allophone, arc.target) not in chains:
            chains[arc.allophone, arc.target] = len(nodes)
            *inner, final = topology.allophones[arc.allophone]
            nodes += [(state, index[arc.phone], NONE) for state in inner]
            nodes.append((final, index[arc.phone], target))
        unweighted = arc.left == arc.phone == SILENCE
        weight = 0.0 if unweighted else weights[index[arc.left], index[arc.phone]]
        entries[arc.source].append((chains[arc.allophone, arc.target], weight))
    arcs = [entry for junction in junctions for entry in entries[junction]]
    endings = {(p, None) for p in allowed if p == SILENCE or SILENCE in allowed[p]}
    endings_in_context = {(phone, SILENCE) for phone in allowed}
    states, phones, exits = np.array(nodes, np.int32).T.copy()
    return PhoneGraph(
        states,
        phones,
        exits,
        first_entry=np.array([0, *accumulate(len(entries[j]) for j in junctions)], np.int32),
        entries=np.array([node for node, _ in arcs], np.int32),
        weights=np.array([weight for _, weight in arcs], np.float64),
        may_end=np.array([j in endings or j in endings_in_context for j in junctions]),
        silence=index[SILENCE],
    )
