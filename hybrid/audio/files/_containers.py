"""What a file's container says: its format, the recordings in it, and whether it is cut off.

Decoders guess at lengths and stop where the first recording ends, so none of them is asked.
"""

import io
import re
from collections.abc import Callable
from itertools import pairwise
from typing import Literal, NamedTuple

from hybrid.audio.files._file_parts import CUT_OFF, FilePart, SoundBytes
from hybrid.audio.files._mpeg import after_tags, begins_run, has_sync_word, mpeg_parts
from hybrid.audio.files._ogg import ogg_parts

# Sizes that programs write when a pipe keeps them from going back to the header.
_UNKNOWN_SIZE_FROM = 0x7F000000
_OPENING_BYTES = 16
_WAV = re.compile(rb"RIFF....WAVE", re.DOTALL)
_MPEG_IN_WAV = (0x50, 0x55)
# What follows a WAV file's samples is named only if it could hold a syllable.
_MOST_STRAY_BYTES = 1024
# By the mode in a frame's first byte (RFC 4867).
_AMR_FRAME_BYTES = {
    b"#!AMR": (13, 14, 16, 18, 20, 21, 27, 32, 6, 1, 1, 1, 1, 1, 1, 1),
    b"#!AMR-WB": (18, 24, 33, 37, 41, 47, 51, 59, 61, 6, 1, 1, 1, 1, 1, 1),
}
_MATROSKA_SEGMENT, _MATROSKA_CLUSTER = 0x18538067, 0x1F43B675


def parts_of(sound: SoundBytes) -> list[FilePart]:
    """The recordings in a file. A part without a demuxer is of no format that is known here."""
    start = after_tags(sound, 0)
    if start >= sound.size:
        raise sound.error(CUT_OFF if start > sound.size else "the file has a tag but no audio")
    head = sound.at(start, _OPENING_BYTES)
    if head.startswith(b"RIFF") and head[8:12] != b"AVI ":
        return _wav_parts(sound, start)
    if head.startswith(b"OggS"):
        return ogg_parts(sound, start)
    if head.startswith(b"fLaC"):
        return _flac_parts(sound, start)
    if (container := _container(head)) is not None:
        if container.declared_size(sound) > sound.size:
            if container.refused_if_cut_off:
                raise sound.error(CUT_OFF)
            sound.warn(CUT_OFF)
        return [FilePart(start, sound.size, container.demuxer, container.libsndfile_first)]
    if start or has_sync_word(head):
        return mpeg_parts(sound, start) or [FilePart(start, sound.size, None)]
    return [FilePart(start, sound.size, None, libsndfile_first=True)]


def is_sound_file(opening: bytes) -> bool:
    """Whether these bytes begin a sound file, by marks that raw samples do not have by chance."""
    sound = SoundBytes(io.BytesIO(opening), None)
    return bool(
        _WAV.match(opening)
        or opening.startswith((b"OggS", b"fLaC", b"ID3\x02\0", b"ID3\x03\0", b"ID3\x04\0"))
        or _container(opening) is not None
        or begins_run(sound, 0)
    )


def _flac_parts(sound: SoundBytes, start: int) -> list[FilePart]:
    # Each recording opens with a block of 34 bytes, which may be marked as the last block.
    openings = (b"fLaC\x00\0\0\x22", b"fLaC\x80\0\0\x22")
    later = [p for p in sound.places_of(b"fLaC", start + 1) if sound.at(p, 8) in openings]
    return [FilePart(a, b, "flac", True) for a, b in pairwise([start, *later, sound.size])]


def _wav_parts(sound: SoundBytes, start: int) -> list[FilePart]:
    parts = [_wav_part(sound, start)]
    while parts[-1].end < sound.size:
        parts.append(_wav_part(sound, parts[-1].end))
    return parts


def _wav_part(sound: SoundBytes, start: int) -> FilePart:
    """The WAV file that begins here, up to the next one or to the end."""
    whole_end = start + 8 + sound.number(start + 4, 4, "little")
    position, is_mpeg = start + 12, False
    while (name := sound.at(position, 4)) != b"data" or position + 8 > sound.size:
        if position + 8 > sound.size:
            if whole_end > sound.size:
                raise sound.error(CUT_OFF)
            return FilePart(start, sound.size, "wav", True)
        is_mpeg |= name == b"fmt " and sound.number(position + 8, 2, "little") in _MPEG_IN_WAV
        size = sound.number(position + 4, 4, "little")
        position += 8 + size + size % 2
    size = sound.number(position + 4, 4, "little")
    data_end = position + 8 + size
    if whole_end >= data_end and _WAV.match(sound.at(whole_end, 12)):
        return FilePart(start, whole_end, "wav", not is_mpeg)
    if size == 0 or (size >= _UNKNOWN_SIZE_FROM and data_end > sound.size):
        return FilePart(start, sound.size, "wav", not is_mpeg, (start + 4, position + 4))
    # One byte of slack for writers that count the padding they leave out.
    if data_end > sound.size + 1:
        raise sound.error(CUT_OFF)
    stray = sound.size - data_end
    if stray > _MOST_STRAY_BYTES and not re.match(rb"\0?[\w ]{3}", sound.at(data_end, 4)):
        sound.warn(f"the last {stray} bytes are not read: the WAV header says that the audio ends")
    return FilePart(start, sound.size, "wav", not is_mpeg)


def _size_field(
    position: int, width: int, order: Literal["little", "big"], uncounted: int = 0
) -> Callable[[SoundBytes], int]:
    """Reads a file's size from its header, which leaves `uncounted` bytes out."""

    def declared_size(sound: SoundBytes) -> int:
        size = sound.number(position, width, order)
        return size + uncounted if size < _UNKNOWN_SIZE_FROM << 8 * (width - 4) else 0

    return declared_size


def _au_size(sound: SoundBytes) -> int:
    return _size_field(8, 4, "big", sound.number(4, 4, "big"))(sound)


def _sphere_size(sound: SoundBytes) -> int:
    header = sound.at(0, 1024)
    fields = dict(re.findall(rb"(\w+) -i (\d{1,18})", header))
    if b"embedded" in header:
        return 0
    names = (b"sample_count", b"channel_count", b"sample_n_bytes")
    count, channels, width = (int(fields.get(name, 0)) for name in names)
    return 1024 + count * channels * width


def _caf_size(sound: SoundBytes) -> int:
    position = 8
    while position < sound.size:
        size = sound.number(position + 4, 8, "big")
        if size >> 63:
            return 0
        position += 12 + size
    # libsndfile pads a last chunk of odd size.
    return 0 if position - size - 12 == sound.size - 1 else position


def _mp4_size(sound: SoundBytes) -> int:
    position = 0
    while re.fullmatch(rb"[\w ]{4}", sound.at(position + 4, 4)):
        size = sound.number(position, 4, "big")
        if size == 1:
            size = sound.number(position + 8, 8, "big")
        if size < 8:
            return 0
        position += size
    return position


def _matroska_size(sound: SoundBytes) -> int:
    """Browsers leave the sizes of segment and clusters open, so the blocks in them are walked."""
    position = 0
    while len(head := sound.at(position, 12)) > 0:
        # A name and a size are as many bytes long as they have leading zero bits, and one more.
        name_end = 9 - head[0].bit_length()
        if name_end > 4 or head[name_end : name_end + 1] == b"\0":
            return 0
        if name_end >= len(head):
            return sound.size + 1
        width = 9 - head[name_end].bit_length()
        unknown = (1 << 7 * width) - 1
        size = int.from_bytes(head[name_end : name_end + width], "big") & unknown
        name = int.from_bytes(head[:name_end], "big")
        position += name_end + width
        if size != unknown and name == _MATROSKA_SEGMENT:
            return position + size
        if size != unknown or name not in (_MATROSKA_SEGMENT, _MATROSKA_CLUSTER):
            position += size
    return position


def _asf_size(sound: SoundBytes) -> int:
    properties = sound.at(0, 1 << 16).find(bytes.fromhex("a1dcab8c47a9cf118ee400c00c205365"))
    return sound.number(properties + 40, 8, "little") if properties >= 0 else 0


def _amr_size(sound: SoundBytes) -> int:
    opening = sound.at(0, 9).partition(b"\n")[0]
    if opening not in _AMR_FRAME_BYTES:
        return 0
    position = len(opening) + 1
    while position < sound.size:
        position += _AMR_FRAME_BYTES[opening][sound.at(position, 1)[0] >> 3 & 15]
    return position


class _Container(NamedTuple):
    opening: bytes
    demuxer: str
    declared_size: Callable[[SoundBytes], int]
    libsndfile_first: bool = False
    refused_if_cut_off: bool = False


_CONTAINERS = (
    _Container(rb"....ftyp", "mov", _mp4_size, refused_if_cut_off=True),
    _Container(rb"\x1a\x45\xdf\xa3", "matroska", _matroska_size, refused_if_cut_off=True),
    _Container(rb"\x30\x26\xb2\x75\x8e\x66", "asf", _asf_size, refused_if_cut_off=True),
    _Container(rb"RIFF....AVI ", "avi", _size_field(4, 4, "little", 8), refused_if_cut_off=True),
    _Container(rb"#!AMR", "amr", _amr_size, refused_if_cut_off=True),
    _Container(rb"FORM....AIF[FC]", "aiff", _size_field(4, 4, "big", 7), True),
    _Container(rb"RIFX....WAVE", "wav", _size_field(4, 4, "big", 7), True),
    _Container(rb"RF64....WAVE", "wav", _size_field(20, 8, "little", 7), True),
    _Container(rb"riff\x2e\x91\xcf\x11", "w64", _size_field(16, 8, "little"), True),
    _Container(rb"\.snd\0", "au", _au_size, True),
    _Container(rb"caff\0\x01", "caf", _caf_size, True),
    _Container(rb"NIST_1A\n", "nistsphere", _sphere_size, True),
)


def _container(head: bytes) -> _Container | None:
    return next((c for c in _CONTAINERS if re.match(c.opening, head, re.DOTALL)), None)
