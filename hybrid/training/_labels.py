"""The state of every training frame, on disk, and the statistics that a model takes from it."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hybrid._errors import InputError
from hybrid._files import atomic_write
from hybrid.acoustic._durations import Durations
from hybrid.acoustic._phones import PHONE_SETS, SILENCE
from hybrid.acoustic._scores import FrameScores, Topology
from hybrid.spotting._alignment import Transcript, align
from hybrid.training.corpora._store import LeftOut, Store

States = NDArray[np.integer]

_SMOOTHING = 0.5
# A wrong transcript scores far below the frames' best states: this many median deviations
# more than is usual in its corpus, and at least twice as much.
_OUTLIER_DEVIATIONS = 7.0
_HARMLESS_MISFIT = 0.5
# Added to the length of the speech, so that one odd phone does not condemn a short word.
_LENIENCE_SECONDS = 0.7


def phone_topology(language: str, states_per_phone: int) -> Topology:
    """Context-free phones. Silence, phone 0, has no course in time and so only state 0."""
    phones = PHONE_SETS[language]
    count = 1 + (len(phones) - 1) * states_per_phone
    chains = np.arange(1, count).reshape(-1, states_per_phone).tolist()
    return Topology(phones, ((0,), *map(tuple, chains)), Durations.flat(count))


class Labels:
    """One alignment of a store. `kept` lists the clips that have one."""

    def __init__(self, store: Store, stem: Path) -> None:
        index = json.loads(stem.with_suffix(".json").read_bytes())
        self.store = store
        self.left_out = [LeftOut(store.source.path, *entry) for entry in index["left_out"]]
        self.kept: list[int] = index["kept"]
        self._starts: list[int] = index["starts"]
        self._file = stem.with_suffix(".states")

    def states(self, clip_number: int) -> States:
        start, end = self._starts[clip_number : clip_number + 2]
        return np.fromfile(self._file, np.int16, end - start, offset=2 * start)


def align_store(
    store: Store, scores: Iterable[FrameScores], stem: Path, *, drop_misfits: bool
) -> Labels:
    """Viterbi-align each clip with its scores, which come in the clips' order."""
    starts, misfits = [0], []
    with atomic_write(stem.with_suffix(".states")) as file:
        for clip, heard in zip(store.clips, scores, strict=True):
            states, misfit = _aligned(heard, store.transcript(clip))
            file.write(states.astype(np.int16).tobytes())
            starts.append(starts[-1] + len(states))
            misfits.append(misfit)
    limit = _misfit_limit(misfits) if drop_misfits else np.finfo(float).max
    kept = [number for number, misfit in enumerate(misfits) if misfit <= limit]
    left_out = [
        (clip.id, "too short for its text" if misfit == np.inf else "does not sound like its text")
        for clip, misfit in zip(store.clips, misfits, strict=True)
        if misfit > limit
    ]
    if not kept:
        raise InputError("every recording is too short for its text", store.source.path)
    with atomic_write(stem.with_suffix(".json")) as file:
        file.write(json.dumps({"starts": starts, "kept": kept, "left_out": left_out}).encode())
    return Labels(store, stem)


def _aligned(scores: FrameScores, transcript: Transcript) -> tuple[States, float]:
    """The states, and how far they fall behind each frame's best, per frame of speech."""
    alignment = align(scores, transcript, durations="none")
    if alignment is None:
        return np.zeros(0, np.int16), np.inf
    states = alignment.states
    behind = scores.likelihoods.max(axis=1) - scores.likelihoods[np.arange(len(states)), states]
    speech = sum(span.end - span.start for span in alignment.phones if span.phone != SILENCE)
    return states, float(behind.sum()) / (speech + scores.frames(_LENIENCE_SECONDS))


def _misfit_limit(misfits: Sequence[float]) -> float:
    finite = np.array([misfit for misfit in misfits if misfit < np.inf] or [0.0])
    usual = float(np.median(finite))
    deviation = float(np.median(np.abs(finite - usual)))
    return max(usual + _OUTLIER_DEVIATIONS * deviation, 2 * usual, _HARMLESS_MISFIT)


@dataclass(frozen=True, eq=False)
class Statistics:
    """Of one language. `phone_bigram[i, j]` is log P(phone j | phone i)."""

    topology: Topology
    log_priors: NDArray[np.float32]
    phone_bigram: NDArray[np.float32]

    @cached_property
    def transitions(self) -> NDArray[np.float64]:
        """P(state j | state i) at [i, j], staying included."""
        firsts = [chain[0] for chain in self.topology.allophones]
        lasts = [chain[-1] for chain in self.topology.allophones]
        onward = np.eye(self.topology.state_count, k=1)
        onward[lasts] = 0
        onward[np.ix_(lasts, firsts)] = np.exp(self.phone_bigram)
        leave = 1 / self.topology.durations.mean.astype(np.float64)
        return np.diag(1 - leave) + onward * leave[:, None]


def estimate_statistics(topology: Topology, alignments: Iterable[States]) -> Statistics:
    """Priors, bigrams, and the Gamma durations' means and variances (paper, footnote 1)."""
    count = topology.state_count
    moments = np.zeros((3, count))
    changes = np.zeros((count, count))
    for states in alignments:
        starts = np.flatnonzero(np.diff(states, prepend=-1))
        visited, lengths = states[starts], np.diff(starts, append=len(states))
        for power in range(3):
            moments[power] += np.bincount(visited, lengths**power, count)
        np.add.at(changes, (visited[:-1], visited[1:]), 1)
    # Two made-up visits of one and three frames give unseen states a distribution.
    visits, frames, squares = moments + np.array([[2], [4], [10]])
    mean = frames / visits
    durations = Durations(
        mean.astype(np.float32), (squares / visits - mean**2).astype(np.float32), weight=1.0
    )

    firsts = [chain[0] for chain in topology.allophones]
    lasts = [chain[-1] for chain in topology.allophones]
    successions = changes[np.ix_(lasts, firsts)] + _SMOOTHING
    bigram = successions / successions.sum(axis=1, keepdims=True)
    return Statistics(
        replace(topology, durations=durations),
        np.log(frames / frames.sum()).astype(np.float32),
        np.log(bigram).astype(np.float32),
    )
