"""The feature vectors of all training clips in one file, and their Viterbi alignment."""

import hashlib
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hybrid._files import atomic_write
from hybrid.acoustic._scores import Topology
from hybrid.acoustic.gaussian._gaussians import named_features
from hybrid.acoustic.gaussian._mixtures import Mixtures
from hybrid.audio._features import HOP, Features
from hybrid.spotting._alignment import transcript_graph
from hybrid.spotting._alignment_kernel import best_path
from hybrid.training._progress import report, track
from hybrid.training.corpora._store import Clip, Store

UNUSED = -1

Alignments = NDArray[np.int32]

_FRAMES_FOR_MOMENTS = 100_000


class TrainingFrames:
    """`rows` maps the file, so that a corpus need not fit into memory. Clips keep their order."""

    def __init__(
        self, stores: Sequence[Store], feature_kind: str, dimensions: int, folder: Path
    ) -> None:
        self.clips: list[tuple[Store, Clip]] = [(s, clip) for s in stores for clip in s.clips]
        self.bounds = np.cumsum([0, *(-(-clip.length // HOP) for _, clip in self.clips)])
        identity = repr((feature_kind, [(store.key, store.clips) for store in stores]))
        self.key = hashlib.sha256(identity.encode()).hexdigest()[:12]
        path, shape = folder / f"features-{self.key}", (int(self.bounds[-1]), dimensions)
        if not path.is_file() or path.stat().st_size != 4 * shape[0] * shape[1]:
            with atomic_write(path) as file:
                for store, clip in track(self.clips, "Computing features", len(self.clips)):
                    rows = named_features(store.samples(clip), feature_kind, dimensions)
                    file.write(rows.astype(np.float32).tobytes())
        self.rows: Features = np.asarray(np.memmap(path, np.float32, "r", shape=shape))
        sample = self.rows[:: 1 + len(self.rows) // _FRAMES_FOR_MOMENTS]
        self.mean = sample.mean(axis=0, dtype=np.float64)
        self.variance = sample.var(axis=0, dtype=np.float64) + 1e-6

    def spans(self) -> Iterator[slice]:
        return map(slice, self.bounds[:-1].tolist(), self.bounds[1:].tolist())

    def align(
        self, topology: Topology, mixtures: Mixtures, scale: float, former: Alignments
    ) -> Alignments:
        """The state of every frame. A clip is UNUSED if it was in `former`, or is too short."""
        states = np.full(len(self.rows), UNUSED, np.int32)
        transitions = topology.transitions("none")
        clips = zip(self.clips, self.spans(), strict=True)
        label = f"Aligning with {mixtures.present.sum()} Gaussians"
        for (store, clip), span in track(clips, label, len(self.clips)):
            if former[span.start] == UNUSED:
                continue
            # Only the transcript's states are scored: most of the cost of scoring all is saved.
            graph = transcript_graph(topology, store.transcript(clip))
            needed, columns = np.unique(graph.states, return_inverse=True)
            total, path = best_path(
                mixtures.log_densities(self.rows[span], needed) * np.float32(scale),
                *graph._replace(states=columns.astype(np.int32)),
                *(scores[needed] for scores in transitions),
            )
            if total > -np.inf:
                states[span] = graph.states[path]
            else:
                report(f"  {clip.id} is too short for its states, and sits out this round")
        return states


def groups(labels: NDArray[np.integer], count: int) -> list[NDArray[np.intp]]:
    """For each label from 0 to `count`, the places that have it."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.searchsorted(labels[order], np.arange(count + 1)))[1:-1]
