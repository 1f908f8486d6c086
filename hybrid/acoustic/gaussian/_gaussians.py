"""The scorer of Gaussian models: features, mixtures and, if chosen, Gaussian pruning."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from hybrid.acoustic._model_file import Arrays
from hybrid.acoustic._scores import log_softmax
from hybrid.acoustic.gaussian._gaussian_pruning import GaussianPruning
from hybrid.acoustic.gaussian._mixtures import Matrix, Mixtures
from hybrid.audio._features import CEPSTRA, Features, mfcc, with_deltas
from hybrid.audio._htk_features import HtkKind, htk_features
from hybrid.audio._reading import Samples

# Features are named by HTK's parameter kinds, in which ours are user-defined.
OWN_FEATURES = "USER"
OWN_DIMENSIONS = 3 * (CEPSTRA + 1)

DEFAULT_SCALE = 0.1
DURATION_WEIGHT = 0.3

# The dimensions are not independent, so densities overstate the evidence of a frame.
_POSTERIOR_SCALE = np.float32(0.3)


@dataclass(frozen=True, eq=False)
class Gaussians:
    kind: ClassVar[str] = "gaussian"
    subsampling: ClassVar[int] = 1

    mixtures: Mixtures
    log_priors: Matrix
    feature_kind: str = OWN_FEATURES
    pruning: GaussianPruning | None = None

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "Gaussians":
        mixtures = Mixtures(*(arrays[n] for n in ("means", "variances", "codebooks", "weights")))
        pruning = GaussianPruning.from_array(arrays["pruning"]) if "pruning" in arrays else None
        return cls(mixtures, arrays["log_priors"], arrays["features"].tobytes().decode(), pruning)

    def arrays(self) -> Arrays:
        mixtures = self.mixtures
        return {
            "means": mixtures.means,
            "variances": mixtures.variances,
            "codebooks": mixtures.codebooks,
            "weights": mixtures.weights,
            "log_priors": self.log_priors,
            "features": np.frombuffer(self.feature_kind.encode(), np.uint8),
            **({"pruning": self.pruning.to_array()} if self.pruning else {}),
        }

    def features(self, samples: Samples) -> Features:
        return named_features(samples, self.feature_kind, self.mixtures.means.shape[2])

    def score(self, samples: Samples) -> tuple[Matrix, Matrix]:
        """Like a network's, the likelihoods are relative to the frame's overall density."""
        features = self.features(samples)
        if self.pruning:
            densities = self.pruning.apply(self.mixtures, features).log_densities
        else:
            densities = self.mixtures.log_densities(features)
        posteriors = log_softmax(densities * _POSTERIOR_SCALE + self.log_priors)
        return (posteriors - self.log_priors) / _POSTERIOR_SCALE, posteriors


def named_features(samples: Samples, kind: str, dimensions: int) -> Features:
    """Raises ValueError if there are no such features."""
    if kind != OWN_FEATURES:
        return htk_features(samples, HtkKind.parse(kind, dimensions))
    if dimensions != OWN_DIMENSIONS:
        raise ValueError(f"the features {kind} of {dimensions} dimensions are not hybrid's own")
    return with_deltas(mfcc(samples))
