"""The names and shapes of an encoder's weights, and their form as small integers.

A matrix `NAME.weight` of shape (outputs, inputs) is stored as `NAME.levels`, int8 of shape
(inputs, outputs), and `NAME.steps`, the size of one level for each output. A convolution is a
matrix over three frames side by side.
"""

from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hybrid.acoustic._model_file import Arrays
from hybrid.audio._whisper_features import BANDS

HEAD_WIDTH = 64
TAPS = 3
# CPUs without VNNI add two products of a weight and a byte in 16 bits. 2 × 63 × 255 still fits,
# so these levels give the same sums on every CPU.
TOP_LEVEL = 63


def layer_count(weights: Arrays) -> int:
    return next(layer for layer in count() if f"layers.{layer}.merge.bias" not in weights)


def matrix_shapes(weights: Arrays) -> dict[str, tuple[int, int]]:
    """The (inputs, outputs) of each matrix, for the width and depth that the biases show."""
    width = len(weights["first.bias"])
    shapes = {"first": (TAPS * BANDS, width), "second": (TAPS * width, width)}
    for layer in range(layer_count(weights)):
        shapes[f"layers.{layer}.attend"] = width, 3 * width
        shapes[f"layers.{layer}.merge"] = width, width
        shapes[f"layers.{layer}.expand"] = width, 4 * width
        shapes[f"layers.{layer}.project"] = 4 * width, width
    return shapes


def norm_names(weights: Arrays) -> list[str]:
    layers = range(layer_count(weights))
    return [*(f"layers.{n}.{norm}" for n in layers for norm in ("norm1", "norm2")), "norm"]


def checked_trunk(weights: Arrays) -> dict[str, NDArray[Any]]:
    """The stored arrays of the trunk. Raises ValueError or KeyError unless they all fit."""
    width = len(weights["first.bias"])
    wanted: dict[str, tuple[tuple[int, ...], type]] = {}
    for name, shape in matrix_shapes(weights).items():
        wanted[f"{name}.levels"] = shape, np.int8
        wanted[f"{name}.steps"] = wanted[f"{name}.bias"] = shape[1:], np.float32
    for name in norm_names(weights):
        wanted[f"{name}.weight"] = wanted[f"{name}.bias"] = (width,), np.float32
    if (
        not width
        or width % HEAD_WIDTH
        or any(name.startswith("layers.") and name not in wanted for name in weights)
    ):
        raise ValueError("not an encoder")
    for name, form in wanted.items():
        array = weights[name]
        if (array.shape, array.dtype) != form:
            raise ValueError(f"{name} has the wrong form")
        if array.dtype == np.int8 and not -TOP_LEVEL <= array.min() <= array.max() <= TOP_LEVEL:
            raise ValueError(f"{name} could overflow")
    return {name: weights[name] for name in wanted}


def quantised(weights: Arrays) -> dict[str, NDArray[Any]]:
    """The weights with the trunk's matrices in their stored form."""
    stored = dict(weights)
    for name in matrix_shapes(weights):
        matrix = stored.pop(f"{name}.weight")
        steps = np.maximum(np.abs(matrix).max(axis=1), np.float32(1e-12)) / TOP_LEVEL
        stored[f"{name}.levels"] = np.ascontiguousarray(np.rint(matrix.T / steps), np.int8)
        stored[f"{name}.steps"] = steps
    return stored


def dequantised(stored: Arrays) -> dict[str, NDArray[Any]]:
    weights = dict(stored)
    for name in matrix_shapes(stored):
        weights[f"{name}.weight"] = (weights.pop(f"{name}.levels") * weights.pop(f"{name}.steps")).T
    return weights


def positions(frames: int, width: int) -> NDArray[np.float32]:
    """Whisper's sinusoids, shape (frames, width), which tell the layers where each frame is."""
    angles = np.outer(np.arange(frames), np.geomspace(1, 1e-4, width // 2))
    return np.hstack([np.sin(angles), np.cos(angles)]).astype(np.float32)
