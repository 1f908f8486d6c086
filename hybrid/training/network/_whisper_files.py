"""The encoder's weights from a Whisper checkpoint, under the names of `_encoder_weights`.

Two files are read: faster-whisper's `model.bin` and Hugging Face's `model.safetensors`.
"""

import math
import struct
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from hybrid._errors import InputError
from hybrid._files import file_error
from hybrid.acoustic.encoder._encoder_weights import checked_trunk, quantised

Weights = dict[str, NDArray[np.float32]]

_CTRANSLATE_MARK = b"WhisperSpec"
_CTRANSLATE_TYPES = {0: "<f4", 4: "<f2"}
# Each of a layer's parts: our name, CTranslate2's and Hugging Face's.
_PARTS = (
    ("norm1", "self_attention/layer_norm", "self_attn_layer_norm"),
    ("attend", "self_attention/linear_0", "self_attn.qkv"),
    ("merge", "self_attention/linear_1", "self_attn.out_proj"),
    ("norm2", "ffn/layer_norm", "final_layer_norm"),
    ("expand", "ffn/linear_0", "fc1"),
    ("project", "ffn/linear_1", "fc2"),
)
_ENDS = (("first", "conv1"), ("second", "conv2"), ("norm", "layer_norm"))


def is_checkpoint(path: Path) -> bool:
    """Whether the file is in one of the two formats, whatever network it holds."""
    try:
        with path.open("rb") as file:
            opening = file.read(32)
    except OSError:
        return False
    return _CTRANSLATE_MARK in opening or opening[8:10] == b'{"'


def read_whisper(path: Path) -> Weights:
    try:
        with path.open("rb") as file:
            converted = _CTRANSLATE_MARK in file.read(32)
            file.seek(0)
            weights = _from_ctranslate(file, path) if converted else _from_safetensors(path)
        for name in ("first.weight", "second.weight"):
            weights[name] = weights[name].transpose(0, 2, 1).reshape(len(weights[name]), -1)
        if not all(np.isfinite(array).all() for array in weights.values()):
            raise ValueError("not finite")
        checked_trunk(quantised(weights))
    except OSError as error:
        raise file_error(error, path) from error
    except (struct.error, LookupError, ValueError) as error:
        cause = "is cut off, damaged, or not a Whisper model with 80 mel bands"
        raise InputError(cause, path) from error
    return weights


def _from_ctranslate(file: BinaryIO, path: Path) -> Weights:
    """After a version, a name and a revision come counted arrays, all little-endian."""
    size = path.stat().st_size

    def number(code: str) -> int:
        return struct.unpack(f"<{code}", file.read(struct.calcsize(code)))[0]

    def text() -> str:
        return file.read(number("H"))[:-1].decode()

    number("I"), text(), number("I")
    found: Weights = {}
    for _ in range(number("I")):
        name, shape = text(), [number("I") for _ in range(number("B"))]
        kind, length = number("B"), number("I")
        if file.tell() + length > size:
            raise ValueError("cut off")
        if not name.startswith("encoder/") or math.prod(shape) == 1:
            file.seek(length, 1)
        elif kind in _CTRANSLATE_TYPES:
            array = np.frombuffer(file.read(length), _CTRANSLATE_TYPES[kind]).reshape(shape)
            name = name.replace("/gamma", "/weight").replace("/beta", "/bias")
            found[name.removeprefix("encoder/")] = array.astype(np.float32)
        else:
            raise InputError("is quantised: training needs its float16 or float32 form", path)
    layers = sum(name.endswith("/ffn/linear_0/bias") for name in found)
    names = [
        (f"layers.{n}.{own}", f"layer_{n}/{name}") for n in range(layers) for own, name, _ in _PARTS
    ]
    return _renamed(found, [*_ENDS, *names], "/")


def _from_safetensors(path: Path) -> Weights:
    from safetensors import SafetensorError, safe_open

    try:
        with safe_open(path, "pt") as file:
            found = {
                name.partition("encoder.")[2]: file.get_tensor(name).float().numpy()
                for name in file.keys()  # noqa: SIM118
                if "encoder." in name
            }
    except SafetensorError as error:
        raise ValueError(error) from error
    layers = sum(name.endswith(".fc1.bias") for name in found)
    for attention in (f"layers.{layer}.self_attn" for layer in range(layers)):
        # The keys have no bias, since it would change no attention weight.
        found[f"{attention}.k_proj.bias"] = np.zeros_like(found[f"{attention}.q_proj.bias"])
        for part in ("weight", "bias"):
            parts = [found[f"{attention}.{letter}_proj.{part}"] for letter in "qkv"]
            found[f"{attention}.qkv.{part}"] = np.concatenate(parts)
    names = [
        (f"layers.{n}.{own}", f"layers.{n}.{name}")
        for n in range(layers)
        for own, _, name in _PARTS
    ]
    return _renamed(found, [*_ENDS, *names], ".")


def _renamed(found: Weights, names: list[tuple[str, str]], separator: str) -> Weights:
    return {
        f"{own}.{part}": found[f"{name}{separator}{part}"]
        for own, name in names
        for part in ("weight", "bias")
    }
