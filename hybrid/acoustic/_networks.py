"""The networks that run on NumPy alone. Training has a torch twin of each."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from hybrid.acoustic._model_file import Arrays
from hybrid.acoustic._scores import log_softmax
from hybrid.audio._features import Features, log_mel, mfcc
from hybrid.audio._reading import Samples

Matrix = NDArray[np.float32]

NORM_EPSILON = 1e-5


@dataclass(frozen=True, eq=False)
class Network(ABC):
    """Estimates state posteriors; divided by `log_priors`, they are scaled likelihoods."""

    kind: ClassVar[str]
    subsampling: ClassVar[int]

    weights: Arrays

    def score(self, samples: Samples) -> tuple[Matrix, Matrix]:
        posteriors = self.posteriors(samples)
        return posteriors - self.weights["log_priors"], posteriors

    def posteriors(self, samples: Samples) -> Matrix:
        return log_softmax(self.linear("output", self.hidden(samples)))

    def arrays(self) -> Arrays:
        return {
            name: array.astype(np.float16) if array.ndim > 1 and array.dtype.kind == "f" else array
            for name, array in self.weights.items()
        }

    @abstractmethod
    def hidden(self, samples: Samples) -> Matrix:
        """The last hidden layer, one row a frame."""

    def linear(self, name: str, inputs: Matrix) -> Matrix:
        weight = self.weights[f"{name}.weight"]
        outputs = inputs @ weight.reshape(len(weight), -1).T
        outputs += self.weights[f"{name}.bias"]
        return outputs


class Perceptron(Network):
    """Beutler and Pfister, section 6.1: nine frames of MFCCs and two hidden layers."""

    kind = "perceptron"
    subsampling = 1
    context = 4

    def hidden(self, samples: Samples) -> Matrix:
        standard = mfcc(samples)
        standard -= self.weights["input_mean"]
        standard /= self.weights["input_deviation"]
        stacked = _windows(standard, 2 * self.context + 1).reshape(len(standard), -1)
        return np.tanh(self.linear("second", np.tanh(self.linear("first", stacked))))


class Residual(Network):
    """Two convolutions over time and frequency, then residual blocks, at 50 frames a second."""

    kind = "residual"
    subsampling = 2
    input_scale = 0.4

    def hidden(self, samples: Samples) -> Matrix:
        image = log_mel(samples)[:, :, None] * np.float32(self.input_scale)
        image = self._convolve("second", self._convolve("first", image, 2), 1)
        return residual_blocks(self, self.linear("entry", image.reshape(len(image), -1)))

    def _convolve(self, name: str, image: Features, time_step: int) -> Features:
        """Image and result are (time, frequency, channel); the frequency axis is halved."""
        size = self.weights[f"{name}.weight"].shape[1]
        padded = np.pad(image, ((size // 2,) * 2, (size // 2,) * 2, (0, 0)))
        patches = sliding_window_view(padded, (size, size, image.shape[2]))[::time_step, ::2]
        times, bands = patches.shape[:2]
        outputs = self.linear(name, patches.reshape(times * bands, -1))
        return np.maximum(outputs, 0, out=outputs).reshape(times, bands, -1)


def residual_blocks(network: Network, state: Matrix) -> Matrix:
    """A block is x + project(relu(expand(normalise(filter each channel of x over time))))."""
    for block in range(sum(name.endswith(".filter") for name in network.weights)):
        taps = network.weights[f"blocks.{block}.filter"]
        mixed = np.einsum("tck,kc->tc", _windows(state, len(taps)), taps)
        expanded = network.linear(f"blocks.{block}.expand", _normalise(mixed))
        state += network.linear(f"blocks.{block}.project", np.maximum(expanded, 0, out=expanded))
    return _normalise(state)


def _windows(rows: Matrix, width: int) -> Matrix:
    """Shape (frames, channels, width): each frame amid its neighbours, with zeros outside."""
    padded = np.zeros((len(rows) + width - 1, rows.shape[1]), np.float32)
    padded[width // 2 : width // 2 + len(rows)] = rows
    return sliding_window_view(padded, width, axis=0)


def _normalise(rows: Matrix) -> Matrix:
    mean_square = np.einsum("tc,tc->t", rows, rows) / rows.shape[1]
    return rows * ((mean_square + NORM_EPSILON) ** -0.5)[:, None]
