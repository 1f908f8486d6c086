"""Any recording as mono float32 samples at 16 kHz."""

import io
import math
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import BinaryIO

import numpy as np
import soundfile
import soxr
from numpy.typing import ArrayLike, NDArray

from hybrid._errors import InputError
from hybrid._files import StrPath, file_error
from hybrid.audio._clipping import declipped
from hybrid.audio._containers import foreign_format, is_cut_off, with_finished_header

Samples = NDArray[np.float32]

SAMPLE_RATE = 16_000
# Only for telling recordings from other files by name: reading goes by the content.
AUDIO_SUFFIXES = (".wav", ".flac", ".mp3", ".ogg", ".opus", ".m4a", ".webm")

_BLOCK_SECONDS = 10
_MOST_CHANNELS = 64
_LOWEST_RATE, _HIGHEST_RATE = 4_000, 768_000
_KNOWN_OPENINGS = (b"RIFF", b"fLaC", b"OggS", b"ID3", b"\xff\xfb", b"\xff\xf3", b"\xff\xe3")
_CUT_OFF = "the recording is cut off: the file ends before its audio does"


def read_audio(path: StrPath, *, max_seconds: float = math.inf, advice: str = "") -> Samples:
    """A whole recording. One longer than `max_seconds` is refused before it fills memory."""
    blocks, length = [], 0
    for block in audio_blocks(path):
        blocks.append(block)
        length += len(block)
        check_length(length, max_seconds, advice, path)
    return np.concatenate(blocks)


def check_length(count: int, max_seconds: float, advice: str, path: StrPath | None = None) -> None:
    if count > max_seconds * SAMPLE_RATE:
        cause = f"the recording is longer than the limit of {max_seconds:g} seconds"
        raise InputError(f"{cause}: {advice}" if advice else cause, path)


def check_rate(rate: object, path: StrPath | None = None) -> None:
    if not isinstance(rate, int | float | np.number) or not _LOWEST_RATE <= rate <= _HIGHEST_RATE:
        cause = f"the sample rate {rate!r} is not between {_LOWEST_RATE} and {_HIGHEST_RATE} Hz"
        raise InputError(cause, path)


def audio_blocks(path: StrPath) -> Iterator[Samples]:
    """A recording of any length, some seconds at a time. The content decides the format."""
    try:
        with ExitStack() as stack:
            file = _readable_file(path, stack)
            sound = stack.enter_context(_open_sound(file, path))
            yield from _converted(_decoded_blocks(sound, path), sound.samplerate, path)
    except OSError as error:
        raise file_error(error, path) from error


def prepare_samples(samples: ArrayLike, rate: float) -> Samples:
    """Integer or float samples, of shape (n,), (n, channels) or (channels, n), at any rate."""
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
    if columns.shape[1] > columns.shape[0]:
        columns = columns.T
    return np.concatenate(list(_converted([columns.astype(np.float32)], rate, None)))


def _readable_file(path: StrPath, stack: ExitStack) -> BinaryIO:
    file: BinaryIO = stack.enter_context(open(path, "rb"))  # noqa: SIM115
    if not file.seekable():
        # With a name, since ffmpeg may have to open it.
        piped, file = file, stack.enter_context(tempfile.NamedTemporaryFile())  # type: ignore[assignment]  # noqa: SIM115
        shutil.copyfileobj(piped, file)
        file.seek(0)
    head = file.read(12)
    if not head:
        raise InputError("the file is empty", path)
    if foreign := foreign_format(head):
        converted = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        _convert_with_ffmpeg(file, path, *foreign, converted)
        file = converted
    if is_cut_off(file):
        raise InputError(_CUT_OFF, path)
    return with_finished_header(file)


def _convert_with_ffmpeg(
    file: BinaryIO, path: StrPath, name: str, demuxer: str, output: BinaryIO
) -> None:
    ffmpeg = shutil.which("ffmpeg")
    if ffmpeg is None:
        raise InputError(f"is {name}, which needs ffmpeg: install it, or convert to WAV", path)
    source = ["-protocol_whitelist", "file", "-f", demuxer, "-i", f"file:{file.name}"]
    target = ["-vn", "-ar", str(SAMPLE_RATE), "-c:a", "pcm_f32le", "-f", "wav", "-"]
    done = subprocess.run(
        [ffmpeg, "-nostdin", "-v", "error", "-xerror", *source, *target],
        stdout=output,
        stderr=subprocess.PIPE,
        check=False,
    )
    complaints = done.stderr.decode(errors="replace").strip().splitlines()
    if done.returncode or any("prematurely" in line for line in complaints):
        cause = complaints[0].rpartition("] ")[2] if complaints else "it gave no reason"
        raise InputError(f"is {name} that is damaged, cut off or mute (ffmpeg: {cause})", path)


def _open_sound(file: BinaryIO, path: StrPath) -> soundfile.SoundFile:
    head = file.read(4)
    file.seek(0)
    try:
        return _Sequential(_Nameless(file))
    except soundfile.LibsndfileError as error:
        if head.startswith(_KNOWN_OPENINGS):
            cause = f"the recording is damaged or cut off ({error.error_string.rstrip('.')})"
        else:
            cause = "is not audio in a known format (WAV, FLAC, Ogg, MP3, M4A, WebM)"
        raise InputError(cause, path) from error


class _Nameless:
    """Hides a file's name, from whose ending soundfile would guess the format."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.read, self.tell = file.read, file.tell

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        # A damaged header can point anywhere, and an exception cannot cross libsndfile.
        try:
            return self._file.seek(offset, whence)
        except (OSError, ValueError):
            return -1


class _Sequential(soundfile.SoundFile):
    """Keeps soundfile from seeking after each read, which garbles MP3 and fails on piped FLAC."""

    def seekable(self) -> bool:
        return False


def _decoded_blocks(sound: soundfile.SoundFile, path: StrPath) -> Iterator[Samples]:
    block_frames = min(sound.samplerate * _BLOCK_SECONDS, (1 << 22) // sound.channels)
    count = 0
    try:
        while len(block := sound.read(block_frames, "float32", always_2d=True)):
            count += len(block)
            yield block
    except soundfile.LibsndfileError as error:
        raise InputError("the recording is damaged or cut off", path) from error
    # An MP3's declared length may be an estimate, and a piped FLAC declares none.
    least = {"MP3": 0.9, "FLAC": 1.0}.get(sound.format, 0.0) * sound.frames
    if count < least and sound.frames < 1 << 40:
        raise InputError(_CUT_OFF, path)
    if count == 0:
        raise InputError("the recording is empty: it has no samples", path)


def _converted(blocks: Iterable[Samples], rate: float, path: StrPath | None) -> Iterator[Samples]:
    """Blocks of shape (n, channels), declipped, mixed to mono and resampled."""
    check_rate(rate, path)
    resampler = soxr.ResampleStream(rate, SAMPLE_RATE, 1) if rate != SAMPLE_RATE else None
    covariance, position = np.zeros((1, 1)), 0
    for block in blocks:
        if block.shape[1] > _MOST_CHANNELS:
            raise InputError(f"more than {_MOST_CHANNELS} channels", path)
        sound = np.abs(block) < 1e12
        if not sound.all():
            seconds = (position + int(np.argmin(sound.all(axis=1)))) / rate
            raise InputError(f"a sample at {seconds:.2f} s is NaN or infinite", path)
        position += len(block)
        block = np.column_stack([declipped(channel, rate) for channel in block.T])
        if block.shape[1] == 1:
            mono = block[:, 0]
        else:
            centred = block - block.mean(axis=0, dtype=np.float64)
            covariance = covariance + centred.T @ centred
            mono = block @ _mixing_weights(covariance)
        yield resampler.resample_chunk(np.ascontiguousarray(mono)) if resampler else mono
    if resampler:
        yield resampler.resample_chunk(np.zeros(0, np.float32), last=True)


def _mixing_weights(covariance: NDArray[np.float64]) -> NDArray[np.float32]:
    """The mean of the channels that carry sound, with inverted ones turned back."""
    power = np.diag(covariance)
    loudest = int(np.argmax(power))
    inverted = covariance[loudest] < -0.3 * np.sqrt(power * power[loudest])
    live = power >= 1e-4 * power[loudest]
    return (np.where(inverted, -1, 1) * live / live.sum()).astype(np.float32)
