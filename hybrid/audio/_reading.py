"""Any recording as mono float32 samples at 16 kHz."""

import math
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import BinaryIO

import numpy as np
from numpy.typing import ArrayLike

from hybrid._errors import InputError
from hybrid._files import StrPath, file_error
from hybrid.audio._conversion import SAMPLE_RATE, Piece, Samples, as_frames, converted
from hybrid.audio._decoders import decoded
from hybrid.audio._file_parts import SoundBytes

# Only for telling recordings from other files by name: reading goes by the content.
AUDIO_SUFFIXES = (
    *(".wav", ".flac", ".mp3", ".ogg", ".oga", ".opus"),
    *(".m4a", ".aac", ".webm", ".aif", ".aiff", ".wma"),
)

_MIXING_SECONDS = 10


def read_audio(path: StrPath, *, max_seconds: float = math.inf, advice: str = "") -> Samples:
    """A whole recording. One longer than `max_seconds` is refused before it fills memory."""
    return gathered(audio_blocks(path), max_seconds, advice, path)


def gathered(
    blocks: Iterable[Samples], max_seconds: float, advice: str, path: StrPath | None
) -> Samples:
    kept, length = [], 0
    for block in blocks:
        kept.append(block)
        length += len(block)
        check_length(length, max_seconds, advice, path)
    if not length:
        raise InputError("the recording is empty: it has no samples", path)
    return np.concatenate(kept)


def check_length(count: int, max_seconds: float, advice: str, path: StrPath | None = None) -> None:
    if count > max_seconds * SAMPLE_RATE:
        cause = f"the recording is longer than the limit of {max_seconds:g} seconds"
        raise InputError(f"{cause}: {advice}" if advice else cause, path)


def audio_blocks(path: StrPath) -> Iterator[Samples]:
    """A recording of any length, some seconds at a time. The content decides the format."""
    try:
        with open(path, "rb") as file:
            yield from file_blocks(file, path)
    except OSError as error:
        raise file_error(error, path) from error


def file_blocks(file: BinaryIO, path: StrPath | None) -> Iterator[Samples]:
    """`audio_blocks` of an open file, which messages call `path`. A pipe is read to its end."""
    with ExitStack() as stack:
        if not file.seekable():
            piped, file = file, stack.enter_context(tempfile.TemporaryFile())
            shutil.copyfileobj(piped, file)
        sound = SoundBytes(file, path)
        if not sound.size:
            raise InputError("the file is empty", path)
        yield from converted(decoded(sound), _MIXING_SECONDS, path)


def prepare_samples(samples: ArrayLike, rate: float) -> Samples:
    """Integer or float samples, of shape (n,), (n, channels) or (channels, n), at any rate."""
    return np.concatenate(list(converted([Piece(as_frames(samples), rate)], _MIXING_SECONDS)))
