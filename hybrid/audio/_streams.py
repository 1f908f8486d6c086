"""Audio that arrives in pieces: arrays, raw PCM, or a WAV file on a pipe."""

import io
import struct
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hybrid._errors import InputError
from hybrid.audio._conversion import SAMPLE_RATE, Piece, Samples, as_frames, check_rate, converted

Chunk = ArrayLike | bytes

_MOST_CHANNELS = 16
_MIXING_SECONDS = 0.02
_READ_BYTES = 1 << 18
_INTEGER_PCM, _EXTENSIBLE = 1, 0xFFFE
_PACKED_FORMATS = (b"OggS", b"fLaC", b"ID3\x03", b"ID3\x04", b"\x1a\x45\xdf\xa3")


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


def piped_audio(pipe: io.BufferedReader, rate: float) -> Iterator[Samples]:
    """What a pipe delivers, as it comes: WAV, or else raw 16-bit mono at `rate`."""
    head = pipe.peek(4)[:4]
    if not head:
        raise InputError("no audio arrived", "stdin")
    if head in _PACKED_FORMATS:
        raise InputError("is compressed audio: name the file, or pipe WAV or raw PCM", "stdin")
    pcm = _wav_header(pipe) if head == b"RIFF" else PcmFormat(rate)
    return mono_stream(iter(lambda: pipe.read1(_READ_BYTES), b""), pcm)


def _wav_header(pipe: io.BufferedReader) -> PcmFormat:
    """Reads up to the first sample. The lengths in a piped header mean nothing."""
    pcm = None
    try:
        pipe.read(12)
        while (name := pipe.read(4)) != b"data":
            (size,) = struct.unpack("<I", pipe.read(4))
            body = pipe.read(min(size + size % 2, _READ_BYTES))
            if name == b"fmt ":
                tag, channels, rate, _, _, bits = struct.unpack_from("<HHIIHH", body)
                if tag == _EXTENSIBLE:
                    (tag,) = struct.unpack_from("<H", body, 24)
                if tag != _INTEGER_PCM:
                    raise InputError("is WAV without integer samples: pipe 16-bit PCM", "stdin")
                pcm = PcmFormat(rate, (bits + 7) // 8, channels)
    except struct.error:
        pcm = None
    if pcm is None:
        raise InputError("the WAV header is damaged or cut off", "stdin")
    pipe.read(4)
    return pcm
