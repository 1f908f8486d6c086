"""Reading users' files, writing ours whole or not at all, and finding the bundled ones."""

import codecs
import logging
import os
import re
import unicodedata
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import BinaryIO

from hybrid._errors import InputError

StrPath = str | os.PathLike[str]

MAX_FILE_BYTES = 1 << 30

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PACKERS = {"gzip": rb"\x1f\x8b", "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8P)", "xz": rb"\xfd7zXZ\0"}
_UTF8_LETTER = re.compile(rb"\xc3[\x84\x96\x9c\x9f\xa4\xb6\xbc]")
_ENCODING_NAMES = {"jis": "iso2022_jp", "windows-31j": "cp932", "x-sjis": "cp932"}
_JIS_ESCAPE = re.compile(rb"\x1b\$[B@]")
# Two bytes of Western text often pass as one kanji, but not as kana or as a word of its own.
_JAPANESE_WORD = re.compile(
    "[\u3041-\u30fc]{2}|(?<![A-Za-z])[\u3041-\u30fc\u4e00-\u9fff]{3,}(?![A-Za-z])"
)
_WINDOWS_UMLAUT = re.compile(rb"[\xc4\xd6\xdc\xdf\xe4\xf6\xfc]")
# Mac Roman's ü, or its ä or ß after a small letter, would be Ÿ, Š and § in Windows-1252.
_MAC_UMLAUT = re.compile(rb"\x9f[a-z]|[a-z][\x8a\x9f]|[aeiou\x9a]\xa7(?![ \d]\d)")
_PERHAPS_GARBLED = re.compile(rb"\x9a[a-z]|[\x80\x86][a-z]{2}|[\x81-\xfe]{3}")


def bundled(*parts: str) -> Path:
    """A path under grammar/, lexicon/, models/ or demos/, in a wheel or in a checkout."""
    package = Path(__file__).parent
    in_wheel = package / "_data"
    return (in_wheel if in_wheel.is_dir() else package.parent).joinpath(*parts)


def file_error(error: OSError, path: StrPath) -> InputError:
    """An operating system error in a user's words."""
    if isinstance(error, FileNotFoundError):
        return InputError("no such file", path)
    if isinstance(error, IsADirectoryError):
        return InputError("is a folder, not a file", path)
    return InputError((error.strerror or str(error)).lower(), path)


def read_bytes(path: StrPath, *, limit: int = MAX_FILE_BYTES) -> bytes:
    """The content of a file, unpacked if it is packed with gzip, bzip2 or xz."""
    packer = None
    try:
        with open(path, "rb") as file:
            packer = next((p for p in _PACKERS if re.match(_PACKERS[p], file.peek(10))), None)
            stream = _unpacking(packer, file, path) if packer else file
            # In pieces, since read(limit) would reserve the whole limit at once.
            pieces, size = [], 0
            while size <= limit and (piece := stream.read(1 << 22)):
                pieces.append(piece)
                size += len(piece)
    except Exception as error:
        if isinstance(error, OSError) and (error.errno or not packer):
            raise file_error(error, path) from error
        if not packer or isinstance(error, InputError | MemoryError):
            raise
        # Each unpacker has errors of its own.
        raise InputError(f"the {packer} file is damaged or cut off", path) from error
    if size > limit:
        raise InputError(f"is larger than the limit of {limit >> 20} MB", path)
    return b"".join(pieces)


def _unpacking(packer: str, file: BinaryIO, path: StrPath) -> BinaryIO:
    try:
        return import_module({"bzip2": "bz2", "xz": "lzma"}.get(packer, packer)).open(file)
    except ImportError as error:
        raise InputError(f"this Python was built without {packer}: unpack it", path) from error


def read_text(
    path: StrPath, *, legacy: Sequence[str] = ("cp1252",), limit: int = MAX_FILE_BYTES
) -> str:
    """A text file as NFC with `\\n` line ends, however it was saved. See `decode_text`."""
    return decode_text(read_bytes(path, limit=limit), path, legacy=legacy)


def decode_text(data: bytes, source: StrPath, *, legacy: Sequence[str] = ("cp1252",)) -> str:
    """Decode UTF-8, UTF-16 or UTF-32, or else the first of the `legacy` encodings that fits."""
    text = _decode(data, source, legacy)
    if "\0" in text:
        raise InputError("is not a text file", source)
    text = text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text.rstrip("\x1a"))


def _decode(data: bytes, source: StrPath, legacy: Sequence[str]) -> str:
    wide = _wide_encoding(data)
    if not wide and b"\0" in data:
        raise InputError("is not a text file", source)
    if not wide and _JIS_ESCAPE.search(data):
        with suppress(UnicodeDecodeError):
            return data.decode("iso2022_jp")
    try:
        return data.decode(wide or "utf-8")
    except UnicodeDecodeError as error:
        if wide:
            raise InputError(f"is damaged or cut off {wide.upper()} text", source) from error
        line = data.count(b"\n", 0, error.start) + 1
    for encoding in legacy:
        # Any bytes pass as Windows-1252, which would garble the UTF-8 part of a mixed file.
        if encoding == "cp1252" and _UTF8_LETTER.search(data):
            raise InputError("mixes UTF-8 with another encoding: save it as UTF-8", source, line)
        with suppress(UnicodeError):
            return data.decode(_likeliest(data, source) if encoding == "cp1252" else encoding)
    raise InputError("is not text in a known encoding: save it as UTF-8", source, line)


def declared_encodings(name: bytes) -> tuple[str, ...]:
    """The `legacy` encodings to try for a file whose header names this one."""
    written = name.decode("ascii").lower()
    try:
        encoding = codecs.lookup(_ENCODING_NAMES.get(written, written)).name
        b" ".decode(encoding, "ignore")  # refuses the codecs that are not for text
    except (LookupError, UnicodeError):
        return ("cp1252",)
    # Files that say Latin-1 are mostly in its superset.
    is_default = encoding in ("iso8859-1", "ascii") or encoding.startswith("utf")
    return ("cp1252",) if is_default else ({"shift_jis": "cp932"}.get(encoding, encoding), "cp1252")


def _likeliest(data: bytes, source: StrPath) -> str:
    """Windows-1252, unless the text would be garbled in it in the way of another encoding."""
    for encoding in ("euc_jp", "cp932"):
        with suppress(UnicodeDecodeError):
            if _JAPANESE_WORD.search(data.decode(encoding)):
                return encoding
    if not _WINDOWS_UMLAUT.search(data):
        if _MAC_UMLAUT.search(data):
            return "mac_roman"
        if _PERHAPS_GARBLED.search(data):
            cause = "is read as Windows-1252, but may be in another encoding: save it as UTF-8"
            logging.getLogger("hybrid").warning("%s: %s", source, cause)
    return "cp1252"


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 4 and min(even, odd) == 0:
        return "utf-16-be" if even else "utf-16-le"
    return None


@contextmanager
def atomic_write(path: StrPath) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` only once it is complete."""
    target = Path(path)
    partial = target.with_name(f".{target.name}.{uuid.uuid4().hex[:8]}.partial")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with open(partial, "wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(partial, target)
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise InputError(f"cannot be written: {cause}", path) from error
    finally:
        with suppress(OSError):
            partial.unlink()


def file_stamps(files: Sequence[Path]) -> dict[Path, tuple[int, int] | None]:
    """What changes when a file is edited. A file that is missing has None."""
    stamps: dict[Path, tuple[int, int] | None] = dict.fromkeys(files)
    for file in files:
        with suppress(OSError):
            status = file.stat()
            stamps[file] = status.st_mtime_ns, status.st_size
    return stamps
