"""Audio that arrives in pieces: arrays, raw PCM, or a WAV file on a pipe."""

import io
import logging
import struct
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hybrid._errors import InputError
from hybrid._files import StrPath
from hybrid.audio._conversion import SAMPLE_RATE, Piece, Samples, as_frames, check_rate, converted
from hybrid.audio._reading import STDIN, file_blocks
from hybrid.audio.files._containers import is_sound_file
from hybrid.audio.files._mpeg import has_sync_word

Chunk = ArrayLike | bytes

_MOST_CHANNELS = 16
_MIXING_SECONDS = 0.02
_READ_BYTES = 1 << 18
_LONGEST_WAV_CHUNK = 1 << 24
_INTEGER_PCM, _EXTENSIBLE = 1, 0xFFFE
# Enough to tell the marks of a sound file from samples. MP3 has no mark but its frames.
_OPENING_BYTES, _MPEG_OPENING_BYTES = 12, 8192


@dataclass(frozen=True)
class PcmFormat:
    """Little-endian integer samples of `width` bytes; unsigned if that is 1."""

    rate: float = SAMPLE_RATE
    width: int = 2
    channels: int = 1

    def __post_init__(self) -> None:
        width, channels = self.width, self.channels
        check_rate(self.rate)
        if not isinstance(width, int) or not 1 <= width <= 4:
            raise InputError(f"the sample width {width!r} is not 1 to 4 bytes")
        if not isinstance(channels, int) or not 1 <= channels <= _MOST_CHANNELS:
            raise InputError(f"the channel count {channels!r} is not 1 to {_MOST_CHANNELS}")

    @property
    def frame_bytes(self) -> int:
        return self.width * self.channels

    def decode(self, data: bytes) -> NDArray[np.float32]:
        """The whole frames in `data`, shape (frames, channels)."""
        count = len(data) // self.frame_bytes * self.frame_bytes
        digits = np.frombuffer(data, np.uint8, count).reshape(-1, self.width)
        wide = np.zeros((len(digits), 4), np.uint8)
        wide[:, 4 - self.width :] = digits ^ 0x80 if self.width == 1 else digits
        return (wide.view("<i4") / np.float32(2**31)).astype(np.float32).reshape(-1, self.channels)


def mono_stream(chunks: Iterable[Chunk], pcm: PcmFormat) -> Iterator[Samples]:
    """Chunks at `pcm.rate` as mono at 16 kHz. They may be cut anywhere, also inside a sample."""
    return converted(_pieces(chunks, pcm), _MIXING_SECONDS)


def _pieces(chunks: Iterable[Chunk], pcm: PcmFormat) -> Iterator[Piece]:
    held, channels = b"", None
    for chunk in chunks:
        if isinstance(chunk, bytes | bytearray | memoryview):
            held += bytes(chunk)
            frames = pcm.decode(held)
            held = held[len(frames) * pcm.frame_bytes :]
        elif np.size(chunk):
            # A chunk may have fewer frames than channels, so the earlier ones tell the axes apart.
            frames = as_frames(chunk, channels if np.ndim(chunk) == 2 else 1)
        else:
            continue
        if len(frames):
            channels = frames.shape[1]
            yield Piece(frames, pcm.rate)


def chunked_audio(chunks: Iterable[Chunk], pcm: PcmFormat) -> Iterator[Samples]:
    """Like `mono_stream`, but bytes that begin as a sound file does are read as one."""
    rest, opening = iter(chunks), b""
    for chunk in rest:
        if not isinstance(chunk, bytes | bytearray | memoryview):
            rest = chain([chunk], rest)
            break
        opening += bytes(chunk)
        if len(opening) >= (_MPEG_OPENING_BYTES if has_sync_word(opening) else _OPENING_BYTES):
            break
    if is_sound_file(opening):
        pipe: Any = io.BufferedReader(_ChunkPipe(chain([opening], rest)))
        yield from _piped_file(pipe, None)
    else:
        yield from mono_stream(chain([opening], rest), pcm)


def piped_audio(pipe: io.BufferedReader, rate: float) -> Iterator[Samples]:
    """What a pipe delivers, as it comes: a sound file, or else raw 16-bit mono at `rate`."""
    opening = pipe.peek(_OPENING_BYTES)
    if not opening:
        raise InputError("no audio arrived", STDIN)
    if opening.startswith(b"RIFF") or is_sound_file(opening):
        return _piped_file(pipe, STDIN)
    return _piped_samples(pipe, PcmFormat(rate))


def _piped_file(pipe: io.BufferedReader, path: StrPath | None) -> Iterator[Samples]:
    if pipe.peek(4).startswith(b"RIFF"):
        return _piped_samples(pipe, _wav_header(pipe, path))
    notice = "only WAV and raw PCM are heard as they come: reading this audio to its end first"
    logging.getLogger("hybrid").info(notice)
    return file_blocks(pipe, path)


def _piped_samples(pipe: io.BufferedReader, pcm: PcmFormat) -> Iterator[Samples]:
    return mono_stream(iter(lambda: pipe.read1(_READ_BYTES), b""), pcm)


class _ChunkPipe(io.RawIOBase):
    """Chunks of bytes as a file that is read once."""

    def __init__(self, chunks: Iterator[Any]) -> None:
        self._chunks = filter(None, map(bytes, chunks))
        self._held = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        held = self._held or memoryview(next(self._chunks, b""))
        count = min(len(buffer), len(held))
        buffer[:count], self._held = held[:count], held[count:]
        return count


def _wav_header(pipe: io.BufferedReader, path: StrPath | None) -> PcmFormat:
    """Reads up to the first sample. The lengths in a piped header mean nothing."""
    pcm = None
    try:
        pipe.read(12)
        while (name := pipe.read(4)) != b"data":
            (size,) = struct.unpack("<I", pipe.read(4))
            body = pipe.read(min(size + size % 2, _LONGEST_WAV_CHUNK))
            if name == b"fmt ":
                tag, channels, rate, _, _, bits = struct.unpack_from("<HHIIHH", body)
                if tag == _EXTENSIBLE:
                    (tag,) = struct.unpack_from("<H", body, 24)
                if tag != _INTEGER_PCM:
                    raise InputError("is WAV without integer samples: pipe 16-bit PCM", path)
                pcm = PcmFormat(rate, (bits + 7) // 8, channels)
    except struct.error:
        pcm = None
    if pcm is None:
        raise InputError("the WAV header is damaged or cut off", path)
    pipe.read(4)
    return pcm
