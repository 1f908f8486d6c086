"""Gaussian pruning: the k best of each codebook, from as few distances as may be (Lee, 4.4)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.acoustic.gaussian._mixtures import Matrix, Mixtures
from hybrid.audio._features import Features

# The paper's methods a to d. Model files store the position.
METHODS = ("safe", "previous-best", "heuristic", "beam")


class Pruned(NamedTuple):
    """`share` is the part of all Gaussians' distance components that was computed."""

    log_densities: Matrix
    share: float


@dataclass(frozen=True)
class GaussianPruning:
    """Keeps the `best` Gaussians of each codebook. `offset` is the width of the beam method."""

    method: str
    best: int
    offset: float

    def apply(self, mixtures: Mixtures, features: Features) -> Pruned:
        from hybrid.acoustic.gaussian._pruning_kernels import pruned_log_densities

        densities, components = pruned_log_densities(
            np.ascontiguousarray(features, np.float32),
            mixtures.means,
            np.float32(0.5) / mixtures.variances,
            mixtures.peaks,
            mixtures.codebooks,
            mixtures.weights,
            METHODS.index(self.method),
            min(self.best, mixtures.means.shape[1]),
            np.float32(self.offset),
        )
        return Pruned(densities, components / max(1, features.size * int(mixtures.present.sum())))

    def to_array(self) -> NDArray[np.float64]:
        return np.array([METHODS.index(self.method), self.best, self.offset], np.float64)

    @classmethod
    def from_array(cls, array: NDArray[np.floating]) -> "GaussianPruning":
        method, best, offset = array.tolist()
        if method < 0 or best < 1 or offset < 0:
            raise ValueError("inconsistent pruning")
        return cls(METHODS[int(method)], int(best), offset)
