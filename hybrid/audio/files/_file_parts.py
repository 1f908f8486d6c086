"""A sound file as byte ranges that each decode alone, and what can be wrong with one."""

import io
import logging
import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO, Literal

from hybrid._errors import InputError
from hybrid._files import StrPath

CUT_OFF = "the recording is cut off: the file ends before its audio does"

_SEARCH_BYTES = 1 << 16


@dataclass(frozen=True)
class FilePart:
    """One recording in a file. Files that were joined end to end have several.

    `demuxer` is FFmpeg's name for the container, if it has one. `unknown_sizes` are the places
    in the file of four-byte size fields that their writer left unfinished.
    """

    start: int
    end: int
    demuxer: str | None
    libsndfile_first: bool = False
    unknown_sizes: tuple[int, ...] = ()


class SoundBytes:
    """The bytes of a sound file, with the name under which its faults are reported."""

    def __init__(self, file: BinaryIO, path: StrPath | None) -> None:
        self._file, self.path = file, path
        self.size = file.seek(0, os.SEEK_END)
        self._has_warned = False
        # How far the decoders have come.
        self.decoded = 0

    def at(self, position: int, count: int) -> bytes:
        if position >= self.size:
            return b""
        self._file.seek(position)
        return self._file.read(count)

    def number(self, position: int, width: int, order: Literal["little", "big"]) -> int:
        return int.from_bytes(self.at(position, width), order)

    def places_of(self, mark: bytes, start: int) -> Iterator[int]:
        """Each position from `start` on at which `mark` stands."""
        for offset in range(start, self.size, _SEARCH_BYTES):
            block, found = self.at(offset, _SEARCH_BYTES + len(mark) - 1), -1
            while (found := block.find(mark, found + 1)) >= 0:
                yield offset + found

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.path)

    def warn(self, cause: str) -> None:
        """Names a fault in spite of which the rest is read. The first one speaks for the file."""
        if not self._has_warned:
            logging.getLogger("hybrid").warning("%s", self.error(cause))
        self._has_warned = True

    def warn_of_damage(self, position: int) -> None:
        self.warn(f"the recording is damaged at byte {position}: some of its audio is missing")


class PartReader(io.RawIOBase):
    """A part as a file of its own. It has no name from whose ending a decoder could guess."""

    def __init__(self, sound: SoundBytes, part: FilePart) -> None:
        self._sound, self._part = sound, part
        self._position = part.start

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        position = offset + (self._part.start, self._position, self._part.end)[whence]
        # A damaged header can point anywhere, and an exception cannot cross a decoder's C code.
        if not self._part.start <= position < 1 << 62:
            return -1
        self._position = position
        return position - self._part.start

    def tell(self) -> int:
        return self._position - self._part.start

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        start = self._position
        content = bytearray(self._sound.at(start, max(0, min(len(buffer), self._part.end - start))))
        for field in self._part.unknown_sizes:
            for position in range(max(field, start), min(field + 4, start + len(content))):
                content[position - start] = 0xFF
        buffer[: len(content)] = content
        self._position += len(content)
        self._sound.decoded = self._position
        return len(content)
