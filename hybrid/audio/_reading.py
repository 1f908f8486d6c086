"""Any recording as mono float32 samples at 16 kHz."""

import math
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import ArrayLike

from hybrid._errors import InputError
from hybrid._files import StrPath, file_error
from hybrid.audio._conversion import SAMPLE_RATE, Piece, Samples, as_frames, converted
from hybrid.audio.files._decoders import decoded
from hybrid.audio.files._file_parts import SoundBytes

Progress = Callable[[float], object]

# Only for telling recordings from other files by name: reading goes by the content.
AUDIO_SUFFIXES = (
    *(".wav", ".flac", ".mp3", ".ogg", ".oga", ".opus"),
    *(".m4a", ".aac", ".webm", ".aif", ".aiff", ".wma"),
)

# Stands for the standard input, which the commands call `-`.
STDIN = Path("<stdin>")

_MIXING_SECONDS = 10
_MOST_PIPED_GIGABYTES = 4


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


def audio_blocks(path: StrPath, progress: Progress | None = None) -> Iterator[Samples]:
    """A recording of any length, some seconds at a time. The content decides the format.

    `progress` is told the share of the file that has been read.
    """
    try:
        if path == STDIN:
            yield from file_blocks(_standard_input(), path, progress)
            return
        with open(path, "rb") as file:
            yield from file_blocks(file, path, progress)
    except OSError as error:
        raise file_error(error, path) from error


def file_blocks(
    file: BinaryIO, path: StrPath | None, progress: Progress | None = None
) -> Iterator[Samples]:
    """`audio_blocks` of an open file, which messages call `path`. A pipe is read to its end."""
    with ExitStack() as stack:
        if not file.seekable():
            piped, file = file, stack.enter_context(tempfile.TemporaryFile())
            _copy(piped, file, path)
        sound = SoundBytes(file, path)
        if not sound.size:
            raise InputError("the file is empty", path)
        for block in converted(decoded(sound), _MIXING_SECONDS, path):
            if progress:
                progress(sound.decoded / sound.size)
            yield block


def _standard_input() -> BinaryIO:
    if sys.stdin is None or sys.stdin.isatty():
        raise InputError("no audio arrives: pipe a recording in, or name a file", STDIN)
    return sys.stdin.buffer


def _copy(pipe: BinaryIO, file: BinaryIO, path: StrPath | None) -> None:
    while block := pipe.read(1 << 20):
        file.write(block)
        if path == STDIN and file.tell() > _MOST_PIPED_GIGABYTES << 30:
            raise InputError(f"is larger than the limit of {_MOST_PIPED_GIGABYTES} GB", path)


def prepare_samples(samples: ArrayLike, rate: float) -> Samples:
    """Integer or float samples, of shape (n,), (n, channels) or (channels, n), at any rate."""
    return np.concatenate(list(converted([Piece(as_frames(samples), rate)], _MIXING_SECONDS)))
