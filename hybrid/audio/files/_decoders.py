"""Decodes a sound file: with libsndfile where that is reliable, and otherwise with FFmpeg.

FFmpeg comes with PyAV, whose import costs a tenth of a second that WAV and FLAC do not pay.
"""

from collections.abc import Generator, Iterable, Iterator
from itertools import groupby
from typing import Any

import numpy as np
import soundfile

from hybrid.audio._conversion import Piece, as_frames
from hybrid.audio.files._containers import parts_of
from hybrid.audio.files._file_parts import CUT_OFF, FilePart, PartReader, SoundBytes
from hybrid.audio.files._mpeg import mpeg_parts

_PIECE_SECONDS = 10
_CODEC_FRAMES_A_PIECE = 64
# A telephone sends 20 ms of a pause as a frame this short, which FFmpeg does not decode.
_AMR_PAUSE_BYTES = 6
_UNKNOWN_FORMAT = "is not audio in a known format (WAV, FLAC, Ogg, MP3, AAC, M4A, WebM)"
# These formats are made to be picked up again behind a fault.
_RESUMING = ("mp3", "aac", "ogg")


def decoded(sound: SoundBytes) -> Iterator[Piece]:
    """All the audio in a file, some seconds at a time."""
    is_empty = True
    for part in parts_of(sound):
        for piece in _decoded_part(sound, part):
            is_empty = False
            yield piece
    if is_empty:
        raise sound.error("the recording is empty: it has no samples")


def _decoded_part(sound: SoundBytes, part: FilePart) -> Iterator[Piece]:
    """FFmpeg takes over where libsndfile gives up, as it does in some intact Opus files."""
    given_up_at = (yield from _by_libsndfile(sound, part)) if part.libsndfile_first else 0.0
    if given_up_at is None:
        return
    if part.demuxer is not None:
        yield from _without_first(given_up_at, _joined(_by_ffmpeg(sound, part)))
    elif parts := [p for p in mpeg_parts(sound, part.start) if p.demuxer]:
        # A capture of a broadcast begins in the middle of a frame.
        for found in parts:
            yield from _decoded_part(sound, found)
    else:
        raise sound.error(_UNKNOWN_FORMAT)


class _Sequential(soundfile.SoundFile):
    """Keeps soundfile from seeking after each read, which fails on piped FLAC."""

    def seekable(self) -> bool:
        return False


def _by_libsndfile(sound: SoundBytes, part: FilePart) -> Generator[Piece, None, float | None]:
    """Returns the second from which another decoder must go on, or None at the end."""
    try:
        file = _Sequential(PartReader(sound, part))
    except soundfile.LibsndfileError:
        return 0.0
    with file:
        size, count = min(file.samplerate * _PIECE_SECONDS, (1 << 22) // file.channels), 0
        try:
            while len(frames := file.read(size, "float32", always_2d=True)):
                count += len(frames)
                yield Piece(frames, file.samplerate)
        except soundfile.LibsndfileError as error:
            if part.demuxer != "ogg":
                raise sound.error("the recording is damaged or cut off") from error
            return count / file.samplerate
        # A piped FLAC declares no length, which libsndfile gives as a huge one.
        if file.format == "FLAC" and count < file.frames < 1 << 40:
            raise sound.error(CUT_OFF)
        return count / file.samplerate if part.demuxer == "ogg" and count < file.frames else None


def _by_ffmpeg(sound: SoundBytes, part: FilePart) -> Iterator[Piece]:
    import av

    # With the demuxer named and no protocol allowed, a file cannot make FFmpeg open another.
    try:
        with av.open(
            PartReader(sound, part),
            "r",
            format=part.demuxer,
            container_options={"protocol_whitelist": "none"},
            metadata_errors="ignore",
        ) as container:
            if not container.streams.audio:
                raise sound.error("has no sound track")
            stream = container.streams.audio[0]
            if stream.codec_context is None:
                raise sound.error("its audio is in a codec that cannot be read: convert it to WAV")
            yield from _decoded_packets(sound, part, container.demux(stream))
    except av.FFmpegError as error:
        raise sound.error(f"the recording is damaged or cut off ({error.strerror})") from error


def _decoded_packets(sound: SoundBytes, part: FilePart, packets: Iterable[Any]) -> Iterator[Piece]:
    """A bad packet means damage if good ones follow it, and otherwise a file that is cut off."""
    import av

    seconds, fault = 0.0, None
    for packet in packets:
        try:
            frames = packet.decode()
        except av.FFmpegError:
            codec = packet.stream.codec_context
            if codec.name.startswith("amr") and packet.size <= _AMR_PAUSE_BYTES:
                yield Piece(np.zeros((codec.sample_rate // 50, 1), np.float32), codec.sample_rate)
            else:
                fault = seconds
            continue
        if fault is not None and packet.size:
            cause, fault = f"the recording is damaged at {fault:.2f} s", None
            if part.demuxer not in _RESUMING:
                raise sound.error(cause)
            sound.warn(f"{cause}: some of its audio is missing")
        if packet.is_corrupt:
            fault = seconds
        for frame in frames:
            if frame.samples:
                seconds += frame.samples / frame.sample_rate
                yield _piece(frame)
    if fault is not None:
        if part.demuxer not in _RESUMING:
            raise sound.error(CUT_OFF)
        sound.warn(CUT_OFF)


def _piece(frame: Any) -> Piece:
    array, channels = frame.to_ndarray(), frame.layout.nb_channels
    columns = array.T if frame.format.is_planar else array.reshape(-1, channels)
    return Piece(as_frames(columns, channels), frame.sample_rate)


def _joined(pieces: Iterable[Piece]) -> Iterator[Piece]:
    """A codec's frames are so short that handling each alone would cost more than decoding it."""

    def batch(numbered: tuple[int, Piece]) -> tuple[float, int, int]:
        number, piece = numbered
        return piece.rate, piece.frames.shape[1], number // _CODEC_FRAMES_A_PIECE

    for (rate, _, _), group in groupby(enumerate(pieces), key=batch):
        yield Piece(np.concatenate([piece.frames for _, piece in group]), rate)


def _without_first(seconds: float, pieces: Iterable[Piece]) -> Iterator[Piece]:
    for frames, rate in pieces:
        skipped = min(len(frames), round(seconds * rate))
        seconds = max(0.0, seconds - skipped / rate)
        if skipped < len(frames):
            yield Piece(frames[skipped:], rate)
