"""From any rate, sample type and number of channels to mono float32 at 16 kHz."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np
import soxr
from numpy.typing import ArrayLike, NDArray

from hybrid._errors import InputError
from hybrid._files import StrPath
from hybrid.audio._clipping import Declipper

Samples = NDArray[np.float32]

SAMPLE_RATE = 16_000

_MOST_CHANNELS = 64
_LOWEST_RATE, _HIGHEST_RATE = 4_000, 768_000


class Piece(NamedTuple):
    """Audio as it was recorded. `frames` has the shape (frames, channels); full scale is 1."""

    frames: NDArray[np.float32]
    rate: float


def check_rate(rate: object, path: StrPath | None = None) -> None:
    if not isinstance(rate, int | float | np.number) or not _LOWEST_RATE <= rate <= _HIGHEST_RATE:
        cause = f"the sample rate {rate!r} is not between {_LOWEST_RATE} and {_HIGHEST_RATE} Hz"
        raise InputError(cause, path)


def as_frames(samples: ArrayLike, channels: int | None = None) -> NDArray[np.float32]:
    """Numbers as (frames, channels). Unless `channels` tells, the longer axis is time."""
    try:
        array = np.asarray(samples)
    except ValueError as error:
        raise InputError("the samples are not a regular array of numbers") from error
    if array.dtype.kind not in "iuf" or array.ndim not in (1, 2):
        raise InputError("the samples must be an array of numbers, one column a channel")
    if array.size == 0:
        raise InputError("there are no samples")
    if array.dtype.kind != "f":
        # Python's integers arrive as int64 but are 16-bit audio.
        half = 2.0 ** (15 if array.itemsize == 8 else 8 * array.itemsize - 1)
        array = (array - (half if array.dtype.kind == "u" else 0.0)) / half
    columns = array.reshape(len(array), -1)
    if channels not in columns.shape:
        channels = min(columns.shape)
    return (columns if columns.shape[1] == channels else columns.T).astype(np.float32, copy=False)


def converted(
    pieces: Iterable[Piece], mixing_seconds: float, path: StrPath | None = None
) -> Iterator[Samples]:
    """The pieces declipped, mixed and resampled. Where they were cut has no effect.

    Several channels are weighed anew every `mixing_seconds`, and are held back for that long.
    The rate and the number of channels may change on the way, as they do in joined files.
    """
    for (rate, channels), alike in groupby(_checked(pieces, path), key=_layout):
        blocks = _declipped((piece.frames for piece in alike), Declipper(rate, channels))
        if channels == 1:
            mono = (block[:, 0] for block in blocks)
            yield from _resampled(mono, rate)
        else:
            size = min(round(mixing_seconds * rate), (1 << 22) // channels)
            yield from _resampled(_mixed(_in_blocks(blocks, size)), rate)


def _layout(piece: Piece) -> tuple[float, int]:
    return piece.rate, piece.frames.shape[1]


def _checked(pieces: Iterable[Piece], path: StrPath | None) -> Iterator[Piece]:
    seconds = 0.0
    for piece in pieces:
        check_rate(piece.rate, path)
        if piece.frames.shape[1] > _MOST_CHANNELS:
            raise InputError(f"more than {_MOST_CHANNELS} channels", path)
        sound = np.abs(piece.frames) < 1e12
        if not sound.all():
            seconds += int(np.argmin(sound.all(axis=1))) / piece.rate
            raise InputError(f"a sample at {seconds:.2f} s is NaN or infinite", path)
        seconds += len(piece.frames) / piece.rate
        yield piece


def _declipped(blocks: Iterable[Samples], declipper: Declipper) -> Iterator[Samples]:
    for block in blocks:
        yield declipper.feed(block)
    yield declipper.feed(block[:0], last=True)


def _in_blocks(pieces: Iterable[Samples], size: int) -> Iterator[Samples]:
    """The same frames in blocks of `size`, and a shorter one at the end."""
    held: list[Samples] = []
    count = 0
    for piece in pieces:
        held.append(piece)
        count += len(piece)
        if count >= size:
            joined, whole = np.concatenate(held), count // size * size
            yield from (joined[start : start + size] for start in range(0, whole, size))
            held, count = [joined[whole:]], count - whole
    if count:
        yield np.concatenate(held)


def _mixed(blocks: Iterable[Samples]) -> Iterator[Samples]:
    covariance = np.zeros((1, 1))
    for block in blocks:
        centred = block - block.mean(axis=0, dtype=np.float64)
        covariance = covariance + centred.T @ centred
        yield block @ _mixing_weights(covariance)


def _mixing_weights(covariance: NDArray[np.float64]) -> NDArray[np.float32]:
    """The mean of the channels that carry sound, with inverted ones turned back.

    `covariance` has the shape (channels, channels), and the weights (channels,).
    """
    power = np.diag(covariance)
    loudest = int(np.argmax(power))
    signs = np.where(covariance[loudest] < -0.3 * np.sqrt(power * power[loudest]), -1, 1)
    live = power >= 1e-4 * power[loudest]
    # The first live channel keeps its sign, or the sum would flip whenever another is loudest.
    return (signs * signs[np.argmax(live)] * live / live.sum()).astype(np.float32)


def _resampled(blocks: Iterable[Samples], rate: float) -> Iterator[Samples]:
    if rate == SAMPLE_RATE:
        yield from filter(len, blocks)
        return
    resampler = soxr.ResampleStream(rate, SAMPLE_RATE, 1)
    for block in filter(len, blocks):
        yield resampler.resample_chunk(np.ascontiguousarray(block))
    yield resampler.resample_chunk(np.zeros(0, np.float32), last=True)
