"""Word models on the cepstral-time matrix (Fissore, Laface and Ravera, sections 2 and 3)."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hybrid.acoustic._model_file import Arrays
from hybrid.acoustic.gaussian._mixtures import log_peaks
from hybrid.audio._features import CEPSTRA, Features

_PREFIX = "temporal/"


def cepstral_time_matrix(cepstra: Features, orders: int, coefficients: int) -> NDArray[np.float64]:
    """Equation 1, shape (orders, coefficients): a cosine transform of each cepstrum over time."""
    frames = len(cepstra)
    angles = np.outer(np.arange(1, orders + 1), np.arange(frames) + 0.5) * np.pi / frames
    return np.cos(angles) @ cepstra[:, :coefficients] / frames


@dataclass(frozen=True, eq=False)
class TemporalModels:
    """One Gaussian a word, and a last one for any word: shape (words + 1, orders, coefficients).

    `alpha` is the weight that rescoring leaves to the recogniser's own score.
    """

    words: tuple[str, ...]
    means: NDArray[np.float32]
    variances: NDArray[np.float32]
    alpha: float

    def __post_init__(self) -> None:
        count, _, coefficients = self.means.shape
        if not (
            count == len(self.words) + 1
            and coefficients <= CEPSTRA
            and self.variances.shape == self.means.shape
            and self.variances.min() > 0
            and 0 <= self.alpha <= 1
        ):
            raise ValueError("inconsistent temporal models")

    @classmethod
    def from_extras(cls, extras: Arrays) -> "TemporalModels | None":
        if not any(name.startswith(_PREFIX) for name in extras):
            return None
        words, means, variances, alpha = (
            extras[_PREFIX + name] for name in ("words", "means", "variances", "alpha")
        )
        return cls(tuple(words.tobytes().decode().split()), means, variances, float(alpha.item()))

    def extras(self) -> Arrays:
        return {
            f"{_PREFIX}words": np.frombuffer(" ".join(self.words).encode(), np.uint8),
            f"{_PREFIX}means": self.means,
            f"{_PREFIX}variances": self.variances,
            f"{_PREFIX}alpha": np.array([self.alpha]),
        }

    @cached_property
    def index(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.words)}

    def score(self, spoken: Iterable[tuple[str, Features]]) -> float:
        """Equation 2, summed over words with their cepstra.

        Each word counts relative to the model of any word, so that candidates of different
        lengths compare.
        """
        total = 0.0
        for word, cepstra in spoken:
            pair = [self.index[word], -1]
            means, variances = self.means[pair], self.variances[pair]
            distances = np.square(cepstral_time_matrix(cepstra, *means.shape[1:]) - means)
            own, general = (log_peaks(variances) - 0.5 * (distances / variances).sum(-1)).sum(-1)
            total += float(own - general)
        return total
