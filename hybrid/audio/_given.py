"""Audio in the forms that Python callers give: a path, a file, its bytes, samples or chunks."""

import io
import os
from collections.abc import Iterator
from typing import Any

import numpy as np

from hybrid._errors import HybridError
from hybrid.audio._reading import Samples, audio_blocks, file_blocks, prepare_samples
from hybrid.audio._streams import PcmFormat, chunked_audio
from hybrid.audio._utterances import decode_utterance, read_utterance
from hybrid.audio.files._containers import is_sound_file


def given_utterance(audio: Any, rate: float | None) -> Samples:
    if isinstance(audio, str | os.PathLike):
        return read_utterance(audio)
    content = _file_or_samples(audio, rate)
    return decode_utterance(content) if isinstance(content, bytes) else content


def given_recording(audio: Any, rate: float | None) -> Iterator[Samples]:
    """What `given_utterance` takes, but of any length, in blocks."""
    if isinstance(audio, str | os.PathLike):
        return audio_blocks(audio)
    content = _file_or_samples(audio, rate)
    return file_blocks(io.BytesIO(content), None) if isinstance(content, bytes) else iter([content])


def given_stream(audio: Any, rate: float | None) -> Iterator[Samples]:
    if isinstance(audio, str | os.PathLike):
        return audio_blocks(audio)
    if isinstance(audio, bytes | bytearray) and is_sound_file(bytes(audio)):
        return file_blocks(io.BytesIO(audio), None)
    chunks = [audio] if isinstance(audio, np.ndarray | bytes | bytearray) else audio
    return chunked_audio(chunks, PcmFormat(_stated(rate)))


def _file_or_samples(audio: Any, rate: float | None) -> bytes | Samples:
    if rate is None and isinstance(audio, tuple) and len(audio) == 2:
        audio, rate = audio
    if isinstance(audio, io.RawIOBase | io.BufferedIOBase):
        audio = audio.read()
    if isinstance(audio, memoryview) and audio.format == "B" and is_sound_file(bytes(audio)):
        audio = bytes(audio)
    if isinstance(audio, bytes | bytearray):
        if is_sound_file(bytes(audio)):
            return bytes(audio)
        audio = PcmFormat().decode(bytes(audio))
    return prepare_samples(audio, _stated(rate))


def _stated(rate: float | None) -> float:
    if rate is None:
        raise HybridError("samples need their rate, as in understand(samples, rate=16000)")
    return rate
