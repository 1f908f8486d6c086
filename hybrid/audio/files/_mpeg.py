"""Walks the frames of MP3 and AAC files, which have no container that knows their length."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from hybrid.audio.files._file_parts import CUT_OFF, FilePart, SoundBytes

# Kilobits a second for the indices 1 to 14, by whether it is MPEG-1 and by layer (ISO 11172-3).
_LOW_BITRATES = (8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160)
_BITRATES = {
    (True, 1): tuple(range(32, 449, 32)),
    (True, 2): (32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384),
    (True, 3): (32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320),
    (False, 1): (32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256),
    (False, 2): _LOW_BITRATES,
    (False, 3): _LOW_BITRATES,
}
_RATES = {3: (44100, 48000, 32000), 2: (22050, 24000, 16000), 0: (11025, 12000, 8000)}
# Enough of a frame to hold its header, its side information and the count of a Xing header.
_HEAD_BYTES = 56
# So many frames in a row are no accident.
_CONVINCING_RUN = 4
_LARGEST_FREE_FRAME = 6000
_MOST_LEADING_BYTES = 1 << 16
_TRAILING_TAGS = (b"TAG", b"APETAGEX", b"LYRICSBEGIN", b"ID3")
# A file with less than this share of the frames that it declares is refused, not just named.
_LEAST_SHARE = 0.9


class _Frame(NamedTuple):
    """One recording's frames are of one `kind`. FFmpeg has no demuxer for the free format."""

    size: int
    demuxer: str | None
    kind: tuple[int, ...]


@dataclass
class _Run:
    """The frames of one recording. `declared` is their number according to a Xing header."""

    start: int
    end: int
    first: _Frame
    declared: int | None
    count: int = 0


def after_tags(sound: SoundBytes, position: int) -> int:
    """The position behind any ID3v2 tags that begin here."""
    while len(head := sound.at(position, 10)) == 10 and head[:3] == b"ID3" and 2 <= head[3] <= 4:
        # The size has seven bits a byte, and leaves out the header and the optional footer.
        size = sum(byte << 7 * place for place, byte in enumerate(reversed(head[6:])))
        position += size + (20 if head[5] & 0x10 else 10)
    return position


def has_sync_word(head: bytes) -> bool:
    return len(head) >= 2 and head[0] == 0xFF and head[1] >= 0xE0


def begins_run(
    sound: SoundBytes, position: int, free_size: int = 0, *, may_end: bool = False
) -> bool:
    """Whether several frames of one kind follow each other here, or fill the file's rest."""
    kinds = set()
    for _ in range(_CONVINCING_RUN):
        if (frame := _frame(sound.at(position, 6), free_size)) is None:
            return False
        kinds.add(frame.kind)
        position += frame.size
        if may_end and position >= sound.size:
            break
    return len(kinds) == 1


def mpeg_parts(sound: SoundBytes, start: int) -> list[FilePart]:
    """The recordings from `start` on. There are none if no frames begin near it."""
    free_size = _free_size(sound, start)
    if not begins_run(sound, start, free_size, may_end=True):
        start = _next_run(sound, start, start + _MOST_LEADING_BYTES)
    runs = _runs(sound, start, free_size)
    if len(runs) == 1 and runs[0].count < _LEAST_SHARE * (runs[0].declared or 0):
        raise sound.error(CUT_OFF)
    if runs and runs[-1].end > sound.size and len(runs) == runs[0].count == 1:
        raise sound.error(CUT_OFF)
    # Writers differ in whether they count the frame that holds the Xing header.
    if any(run.end > sound.size or run.count < (run.declared or 0) for run in runs):
        sound.warn(CUT_OFF)
    return [_part(run, sound.size) for run in runs if run.count > 1]


def _part(run: _Run, size: int) -> FilePart:
    if run.first.demuxer:
        return FilePart(run.start, min(run.end, size), run.first.demuxer)
    # libsndfile prints a line of its own when a Xing header does not fit the file.
    is_misleading = run.declared and (run.end > size or run.count < run.declared)
    return FilePart(
        run.start + run.first.size * bool(is_misleading), min(run.end, size), None, True
    )


def _free_size(sound: SoundBytes, start: int) -> int:
    """The size of frames in the free format, which do not state it; otherwise 0."""
    opening = sound.at(start, _LARGEST_FREE_FRAME)
    if len(opening) < 6 or not has_sync_word(opening) or opening[2] >> 4:
        return 0
    for position in range(_HEAD_BYTES, len(opening) - 1):
        size = position - (opening[2] >> 1 & 1)
        if opening[position : position + 2] == opening[:2] and begins_run(sound, start, size):
            return size
    return 0


def _runs(sound: SoundBytes, start: int, free_size: int) -> list[_Run]:
    """A new recording begins behind a tag, at a Xing header, and where the rate changes."""
    runs: list[_Run] = []
    for position, frame, declared, follows_tag in _frames(sound, start, free_size):
        if not runs or follows_tag or declared is not None or frame.kind != runs[-1].first.kind:
            runs.append(_Run(position, position, frame, declared))
        runs[-1].end = position + frame.size
        runs[-1].count += 1
    return runs


def _frames(
    sound: SoundBytes, position: int, free_size: int
) -> Iterator[tuple[int, _Frame, int | None, bool]]:
    """Each frame with its position, the count that it declares, and whether a tag precedes it."""
    follows_tag = False
    while head := sound.at(position, _HEAD_BYTES):
        if (frame := _frame(head, free_size)) is not None:
            yield position, frame, _declared_count(head), follows_tag
            position, follows_tag = position + frame.size, False
        elif (behind := after_tags(sound, position)) > position:
            position, follows_tag = behind, True
        else:
            follows_tag = follows_tag or head.startswith(_TRAILING_TAGS)
            skipped, position = position, _next_run(sound, position + 1, sound.size)
            if position < sound.size and not follows_tag:
                sound.warn_of_damage(skipped)
            elif head[0] == 0xFF and len(head) < 6:
                sound.warn(CUT_OFF)


def _next_run(sound: SoundBytes, start: int, limit: int) -> int:
    for position in sound.places_of(b"\xff", start):
        if position >= limit:
            break
        if begins_run(sound, position):
            return position
    return sound.size


def _frame(head: bytes, free_size: int) -> _Frame | None:
    if len(head) < 6 or not has_sync_word(head):
        return None
    version, layer = head[1] >> 3 & 3, 4 - (head[1] >> 1 & 3)
    if layer == 4:
        # AAC in ADTS takes the layer number that MPEG audio leaves free, and states its size.
        size = int.from_bytes(head[3:6], "big") >> 5 & 0x1FFF
        is_sound = version >= 2 and size > 7 and head[2] >> 2 & 15 < 13
        return _Frame(size, "aac", (layer, head[2])) if is_sound else None
    bitrate_index, rate_index, padding = head[2] >> 4, head[2] >> 2 & 3, head[2] >> 1 & 1
    if version not in _RATES or rate_index == 3 or bitrate_index == 15:
        return None
    if bitrate_index == 0:
        return _Frame(free_size + padding, None, (version, rate_index, 0)) if free_size else None
    bits, rate = (
        1000 * _BITRATES[version == 3, layer][bitrate_index - 1],
        _RATES[version][rate_index],
    )
    if layer == 1:
        size = 4 * (12 * bits // rate + padding)
    else:
        size = (72 if layer == 3 and version != 3 else 144) * bits // rate + padding
    return _Frame(size, "mp3", (layer, rate))


def _declared_count(head: bytes) -> int | None:
    """The number of frames in a Xing, Info or VBRI header; 0 if that leaves it open."""
    if head[36:40] == b"VBRI":
        return int.from_bytes(head[50:54], "big")
    # The header follows the side information, whose size depends on version and channels.
    for place in (13, 21, 36):
        if head[place : place + 7] in (b"Xing\0\0\0", b"Info\0\0\0") and len(head) >= place + 12:
            return int.from_bytes(head[place + 8 : place + 12], "big") * (head[place + 7] & 1)
    return None
