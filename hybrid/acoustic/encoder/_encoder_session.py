"""Runs an encoder's trunk in onnxruntime.

The graph is written here, and a model file only fills in its numbers. So a file from a stranger
cannot choose what is computed, or name another file to read.
"""

import os
from collections.abc import Iterator
from typing import Any

import numpy as np

from hybrid._cache import cached
from hybrid._errors import HybridError
from hybrid.acoustic._model_file import Arrays
from hybrid.acoustic.encoder._encoder_weights import (
    HEAD_WIDTH,
    TAPS,
    checked_trunk,
    layer_count,
    positions,
)
from hybrid.audio._features import Features

_THREADS_VARIABLE = "HYBRID_THREADS"
_ERRORS_ONLY = 3


class EncoderSession:
    def __init__(self, weights: Arrays) -> None:
        trunk = checked_trunk(weights)
        self._width = len(trunk["first.bias"])
        self._positions = positions(0, self._width)
        self._session = _session(_graph_text(layer_count(trunk), self._width), trunk)

    def encode(self, features: Features) -> Features:
        """Shape (ceil(frames / 2), width), from features of shape (frames, bands)."""
        frames = np.arange(len(features), dtype=np.int64)[:, None] + np.arange(TAPS)
        count = len(frames[::2])
        if count > len(self._positions):
            self._positions = positions(count, self._width)
        inputs = {
            "features": features[None],
            "taps": frames,
            "halved_taps": np.ascontiguousarray(frames[::2]),
            "positions": self._positions[:count],
        }
        return self._session.run(None, inputs)[0][0]


def _graph_text(layers: int, width: int) -> str:
    """The trunk in ONNX's own text form. `taps` list the rows that a convolution's frame sees."""
    steps = [
        "one_frame = Constant <value = int64[6] {0, 1, 0, 0, 1, 0}> ()",
        "side_by_side = Constant <value = int64[3] {0, 0, -1}> ()",
        *_convolution("first", "features", "taps"),
        *_convolution("second", "first_out", "halved_taps"),
        "state_0 = Add(second_out, positions)",
        *(step for layer in range(layers) for step in _layer(layer, width // HEAD_WIDTH)),
        f"encoded = LayerNormalization(state_{layers}, norm_weight, norm_bias)",
    ]
    return (
        '<ir_version: 8, opset_import: ["": 17, "com.microsoft": 1]>\n'
        "encoder (float[1, T, B] features, int64[T, 3] taps, int64[F, 3] halved_taps,"
        " float[F, W] positions) => (float[1, F, W] encoded) {\n" + "\n".join(steps) + "\n}"
    )


def _convolution(name: str, source: str, taps: str) -> Iterator[str]:
    yield f"{name}_padded = Pad({source}, one_frame)"
    yield f"{name}_seen = Gather <axis = 1> ({name}_padded, {taps})"
    yield f"{name}_rows = Reshape({name}_seen, side_by_side)"
    yield _linear(name, f"{name}_rows")
    yield f"{name}_out = com.microsoft.Gelu({name})"


def _layer(layer: int, heads: int) -> Iterator[str]:
    """x += merge(attention(norm1(x))), then x += project(gelu(expand(norm2(x))))."""
    own, state = f"layers_{layer}", f"state_{layer}"
    yield f"{own}_norm1 = LayerNormalization({state}, {own}_norm1_weight, {own}_norm1_bias)"
    yield _linear(f"{own}_attend", f"{own}_norm1")
    parts = f"{own}_queries, {own}_keys, {own}_values"
    yield f"{parts} = Split <axis = 2> ({own}_attend)"
    yield f"{own}_heads = com.microsoft.MultiHeadAttention <num_heads = {heads}> ({parts})"
    yield _linear(f"{own}_merge", f"{own}_heads")
    yield f"{own}_half = Add({state}, {own}_merge)"
    yield f"{own}_norm2 = LayerNormalization({own}_half, {own}_norm2_weight, {own}_norm2_bias)"
    yield _linear(f"{own}_expand", f"{own}_norm2")
    yield f"{own}_active = com.microsoft.Gelu({own}_expand)"
    yield _linear(f"{own}_project", f"{own}_active")
    yield f"state_{layer + 1} = Add({own}_half, {own}_project)"


def _linear(name: str, source: str) -> str:
    arguments = f'{source}, {name}_levels, {name}_steps, "", {name}_bias'
    return f"{name} = com.microsoft.DynamicQuantizeMatMul({arguments})"


def _session(text: str, trunk: Arrays) -> Any:
    # The first must be set before the import, and the second covers a host that has imported it.
    os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
    import onnxruntime

    onnxruntime.disable_telemetry_events()
    arrays = {name.replace(".", "_"): array for name, array in trunk.items()}
    forms = repr([(name, array.shape, array.dtype.str) for name, array in arrays.items()])
    # Importing onnx takes longer than all else here, so its result is kept.
    graph = cached("encoder-graphs", [text, forms], lambda: _serialised(text, arrays))
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads, options.inter_op_num_threads = _threads(), 1
    options.log_severity_level = _ERRORS_ONLY
    options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_DISABLE_ALL
    # A plan for each length of input would be kept for ever.
    options.enable_mem_pattern = False
    values = [onnxruntime.OrtValue.ortvalue_from_numpy(array) for array in arrays.values()]
    options.add_external_initializers(list(arrays), values)
    return onnxruntime.InferenceSession(graph, options, providers=["CPUExecutionProvider"])


def _serialised(text: str, arrays: Arrays) -> bytes:
    """The graph with an empty place for each array."""
    import onnx.parser

    model = onnx.parser.parse_model(text)
    for name, array in arrays.items():
        place = model.graph.initializer.add(name=name, dims=array.shape)
        place.data_type = onnx.helper.np_dtype_to_tensor_dtype(array.dtype)
        place.data_location = onnx.TensorProto.EXTERNAL
        place.external_data.add(key="location", value="memory")
    return model.SerializeToString()


def _threads() -> int:
    asked = os.environ.get(_THREADS_VARIABLE) or "1"
    if not (asked.isascii() and asked.isdigit() and 1 <= int(asked) <= 256):
        raise HybridError(f"{_THREADS_VARIABLE} must be a number from 1 to 256, not {asked!r}")
    return int(asked)
