"""Growing and re-estimating Gaussian mixtures by expectation maximisation on aligned frames."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from hybrid.acoustic.gaussian._mixtures import (
    LOWEST_LOG_RATIO,
    Mixtures,
    linear_forms,
    with_squares,
)
from hybrid.audio._features import Features
from hybrid.training.gaussian._frames import Alignments, TrainingFrames, groups

# Of the variance of all frames.
VARIANCE_FLOOR = 0.01

_ITERATIONS_A_SIZE = 4
_LEAST_FRAMES_A_GAUSSIAN = 12
# Bounds time and memory: more frames would not change a codebook.
_MOST_FRAMES_A_CODEBOOK = 60_000
_SPLIT_DEVIATIONS = 0.2
# Frames' worth of the codebook's overall distribution in a Gaussian, and in a state's weights.
_GAUSSIAN_PRIOR = 3.0
_WEIGHT_PRIOR = 8.0


class _Codebook:
    """One codebook, the weights of its states, and their frames, sorted by state."""

    def __init__(self, frames: TrainingFrames, places: list[NDArray[np.intp]]) -> None:
        step = 1 + sum(map(len, places)) // _MOST_FRAMES_A_CODEBOOK
        places = [each[::step] for each in places]
        self._counts = np.array([len(each) for each in places])
        self._columns: Features = with_squares(frames.rows[np.concatenate(places)]).T.copy()
        self._floor = VARIANCE_FLOOR * frames.variance
        # One frame's worth of all speech gives a distribution to a state that was never heard.
        everything = np.concatenate([frames.mean, frames.variance + frames.mean**2, [1]])
        sums = self._columns.sum(axis=1, dtype=np.float64) + everything
        self._overall = sums / sums[-1]
        self.means, self.variances = self._gaussians(self._overall[None])
        self.weights: NDArray[np.floating] = np.ones((len(places), 1))

    def grow(self, size: int) -> None:
        """Split the heaviest Gaussians, at most doubling their number, and re-estimate, in turn."""
        size = min(size, self._counts.sum() // _LEAST_FRAMES_A_GAUSSIAN)
        while len(self.means) < size:
            heaviest = np.argsort(-(self._counts @ self.weights))[: size - len(self.means)]
            shift = _SPLIT_DEVIATIONS * np.sqrt(self.variances[heaviest])
            self.means = np.vstack([self.means, self.means[heaviest] + shift])
            self.means[heaviest] -= shift
            self.variances = np.vstack([self.variances, self.variances[heaviest]])
            self.weights[:, heaviest] /= 2
            self.weights = np.hstack([self.weights, self.weights[:, heaviest]])
            for _ in range(_ITERATIONS_A_SIZE):
                self.reestimate()

    def reestimate(self, *, weights_only: bool = False) -> None:
        bounds = np.cumsum([0, *self._counts]).tolist()
        forms = linear_forms(self.means, self.variances)
        occupancies = np.zeros(self.weights.shape)
        sums = np.zeros(forms.shape)
        for state, log_weights in enumerate(np.log(self.weights, dtype=np.float32)):
            columns = self._columns[:, bounds[state] : bounds[state + 1]]
            shares = forms @ columns + log_weights[:, None]
            shares -= shares.max(axis=0)
            np.exp(np.maximum(shares, LOWEST_LOG_RATIO, out=shares), out=shares)
            shares /= shares.sum(axis=0)
            moments = shares @ columns.T
            occupancies[state] = moments[:, -1]
            sums += moments
        shared = (sums[:, -1] + 1) / (sums[:, -1] + 1).sum()
        self.weights = occupancies + _WEIGHT_PRIOR * shared
        self.weights /= self.weights.sum(axis=1, keepdims=True)
        if not weights_only:
            self.means, self.variances = self._gaussians(sums + _GAUSSIAN_PRIOR * self._overall)

    def _gaussians(self, sums: NDArray[np.float64]) -> tuple[NDArray, NDArray]:
        means, squares = np.hsplit(sums[:, :-1] / sums[:, -1:], 2)
        return means, np.maximum(squares - means**2, self._floor)


def grow_mixtures(frames: TrainingFrames, states: Alignments, count: int, size: int) -> Mixtures:
    """A codebook of its own for each of `count` states, of `size` Gaussians if its frames allow."""

    def grown() -> Iterator[tuple[NDArray[np.intp], _Codebook]]:
        for state, places in enumerate(groups(states, count)):
            codebook = _Codebook(frames, [places])
            codebook.grow(size)
            yield np.array([state]), codebook

    return _assemble(grown(), np.arange(count, dtype=np.int32), size, frames)


def reestimate(
    frames: TrainingFrames,
    states: Alignments,
    mixtures: Mixtures,
    iterations: int,
    *,
    weights_only: bool = False,
) -> Mixtures:
    places = groups(states, len(mixtures.codebooks))

    def improved() -> Iterator[tuple[NDArray[np.intp], _Codebook]]:
        for number, members in enumerate(groups(mixtures.codebooks, len(mixtures.means))):
            codebook = _Codebook(frames, [places[state] for state in members])
            present = mixtures.present[number]
            codebook.means = mixtures.means[number, present]
            codebook.variances = mixtures.variances[number, present]
            codebook.weights = mixtures.weights[members][:, present]
            for _ in range(iterations):
                codebook.reestimate(weights_only=weights_only)
            yield members, codebook

    return _assemble(improved(), mixtures.codebooks, mixtures.means.shape[1], frames)


def _assemble(
    parts: Iterator[tuple[NDArray[np.intp], _Codebook]],
    codebooks: NDArray[np.int32],
    size: int,
    frames: TrainingFrames,
) -> Mixtures:
    shape = (codebooks.max() + 1, size, len(frames.mean))
    means, variances = np.zeros(shape, np.float32), np.ones(shape, np.float32)
    weights = np.zeros((len(codebooks), size), np.float32)
    for number, (members, codebook) in enumerate(parts):
        used = len(codebook.means)
        means[number, :used], variances[number, :used] = codebook.means, codebook.variances
        weights[members, :used] = codebook.weights
    return Mixtures(means, variances, codebooks, weights)
