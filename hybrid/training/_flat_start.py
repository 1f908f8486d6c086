"""First alignments from audio and text alone: equal segments, then Viterbi re-estimation."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from hybrid.acoustic._scores import FrameScores, Topology
from hybrid.audio._features import CEPSTRA, FRAME_SECONDS, Features, mfcc, with_deltas
from hybrid.audio._reading import SAMPLE_RATE, Samples
from hybrid.spotting._alignment import Transcript, align
from hybrid.training._labels import States
from hybrid.training._progress import track
from hybrid.training.corpora._store import Store

_ITERATIONS = 8
# One Gaussian a state needs little data, and this keeps memory bounded.
_MOST_SECONDS = 2400
# Frames' worth of the overall distribution in each state's estimate.
_SHRINKAGE = 40.0
_SPEECH_LOG_ENERGY = -6.0
_SCALE = 0.3


def flat_start(
    stores: Sequence[Store], topology: Topology, subsampling: int, rng: np.random.Generator
) -> Callable[[Samples], FrameScores]:
    """A scorer with one full-covariance Gaussian a state, good enough to align with."""

    def features(samples: Samples) -> Features:
        rows = with_deltas(mfcc(samples), orders=1)[::subsampling]
        return np.column_stack([rows, np.ones(len(rows), np.float32)])

    def scores(rows: Features) -> FrameScores:
        likelihoods = _products(rows) @ weights
        return FrameScores.from_likelihoods(likelihoods, topology, FRAME_SECONDS * subsampling)

    examples = []
    for store in stores:
        seconds = 0.0
        for number in rng.permutation(len(store.clips)):
            clip = store.clips[number]
            examples.append((features(store.samples(clip)), store.transcript(clip)))
            seconds += clip.length / SAMPLE_RATE
            if seconds > _MOST_SECONDS / len(stores):
                break
    labels = [_equal_segments(rows, words, topology) for rows, words in examples]
    frames = np.concatenate([rows for rows, _ in examples])
    weights = _gaussians(frames, np.concatenate(labels), topology.state_count)
    for _ in track(range(_ITERATIONS), "Flat start", _ITERATIONS):
        for number, (rows, words) in enumerate(examples):
            if alignment := align(scores(rows), words, durations="none"):
                labels[number] = alignment.states
        weights = _gaussians(frames, np.concatenate(labels), topology.state_count)
    return lambda samples: scores(features(samples))


def _equal_segments(rows: Features, words: Transcript, topology: Topology) -> States:
    """The words' states spread evenly over the loud frames, and silence in the others."""
    chain = np.array(topology.chain([phone for variants in words for phone in variants[0]]))
    loud = np.convolve(rows[:, CEPSTRA] > _SPEECH_LOG_ENERGY, np.ones(5))[2:-2] > 0
    states = np.zeros(len(rows), np.int32)
    states[loud] = chain[np.arange(loud.sum()) * len(chain) // max(1, loud.sum())]
    return states


def _products(rows: Features) -> Features:
    """All products of two features. As the last feature is 1, a log density is linear in them."""
    return np.einsum("ti,tj->tij", rows, rows).reshape(len(rows), -1)


def _gaussians(frames: Features, states: States, count: int) -> NDArray[np.float32]:
    """Weights, shape (features², states), that turn `_products` into log densities."""
    overall = (frames.T @ frames).astype(np.float64) / len(frames)
    overall[:-1, :-1] += 1e-3 * np.eye(len(overall) - 1)
    columns = []
    for state in range(count):
        rows = frames[states == state].astype(np.float64)
        moments = (rows.T @ rows + _SHRINKAGE * overall) / (len(rows) + _SHRINKAGE)
        # For the moments M of (x, 1): (x, 1)' M⁻¹ (x, 1) = Mahalanobis² + 1, and |M| = |Σ|.
        form = np.linalg.inv(moments)
        form[-1, -1] += np.linalg.slogdet(moments)[1]
        columns.append(-0.5 * _SCALE * form.ravel())
    return np.array(columns, np.float32).T
