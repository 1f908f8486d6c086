"""Walks the pages of an Ogg file (RFC 3533), to find the recordings that are chained in it."""

import zlib
from typing import NamedTuple

from hybrid.audio.files._file_parts import CUT_OFF, FilePart, SoundBytes

_MARK = b"OggS\0"
_HEADER_BYTES = 27
_BEGINS_STREAM, _ENDS_STREAM = 2, 4
_REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


class _Page(NamedTuple):
    start: int
    end: int
    flags: int
    stream: bytes
    number: int


def ogg_parts(sound: SoundBytes, start: int) -> list[FilePart]:
    pages = _pages(sound, start)
    if not pages or not pages[-1].flags & _ENDS_STREAM:
        raise sound.error(CUT_OFF)
    if _MARK.startswith(sound.at(pages[-1].end, len(_MARK)) or b"none"):
        raise sound.error(CUT_OFF)
    links = [[pages[0]]]
    for page in pages[1:]:
        # The streams of one link, such as sound and picture, all begin before any goes on.
        if page.flags & _BEGINS_STREAM and not links[-1][-1].flags & _BEGINS_STREAM:
            links.append([])
        links[-1].append(page)
    return [_part(sound, link) for link in links]


def _part(sound: SoundBytes, link: list[_Page]) -> FilePart:
    """libsndfile is faster, but only FFmpeg reads on behind a page that is missing."""
    expected: dict[bytes, int] = {}
    gaps = []
    for page in link:
        if page.number != expected.get(page.stream, page.number):
            gaps.append(page.start)
        expected[page.stream] = page.number + 1
    if not link[-1].flags & _ENDS_STREAM:
        gaps.append(link[-1].end)
    if gaps:
        sound.warn_of_damage(gaps[0])
    return FilePart(link[0].start, link[-1].end, "ogg", libsndfile_first=not gaps)


def _pages(sound: SoundBytes, position: int) -> list[_Page]:
    """The pages that are whole and have the right checksum."""
    pages = []
    while position < sound.size:
        if (page := _page(sound, position)) is None:
            position = next(sound.places_of(_MARK, position + 1), sound.size)
        else:
            pages.append(page)
            position = page.end
    return pages


def _page(sound: SoundBytes, start: int) -> _Page | None:
    header = sound.at(start, _HEADER_BYTES)
    if len(header) < _HEADER_BYTES or not header.startswith(_MARK):
        return None
    segment_sizes = sound.at(start + _HEADER_BYTES, header[26])
    size = _HEADER_BYTES + header[26] + sum(segment_sizes)
    content = sound.at(start, size)
    if _checksum(content[:22] + bytes(4) + content[26:]) != header[22:26]:
        return None
    number = int.from_bytes(header[18:22], "little")
    return _Page(start, start + size, header[5], header[14:18], number)


def _checksum(content: bytes) -> bytes:
    """Ogg's CRC is zlib's with the bits in reverse order, and without its two inversions."""
    mirrored = zlib.crc32(content.translate(_REVERSED_BITS), 0xFFFFFFFF) ^ 0xFFFFFFFF
    return mirrored.to_bytes(4, "big").translate(_REVERSED_BITS)
