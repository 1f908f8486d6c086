"""Loading and saving n-grams: as ARPA text, or in the compact format that loads at once.

A compact file is gzipped. It holds SIGNATURE, a line of JSON with `version`, `counts` and
`words`, and then the arrays of `_layout`, each with its first bytes first, then its second bytes
and so on, which packs better. If the JSON has a `class_share`, each word's class follows, and then
the n-gram of the classes in the same form.
"""

import gzip
import io
import json
import os
from functools import cache
from pathlib import Path

import numpy as np

from hybrid._cache import cached
from hybrid._errors import InputError
from hybrid._files import StrPath, atomic_write, bundled, decode_text, read_bytes
from hybrid.language.ngram._ngram import MARKS, MAX_ORDER, NGram, WordClasses
from hybrid.language.ngram._ngram_kernels import Table

SUFFIX = ".ngram"
SIGNATURE = b"hybrid n-gram\n"
VERSION = 1

# Scores are stored as multiples of this: an error of 0.2% at most, and a range of e^±128.
_STEP = 1 / 256
_CLASS = "<u2"
# The binary n-grams of PocketSphinx, KenLM, Julius, SRILM and OpenFst; zip, Zstandard and 7-Zip.
_FOREIGN_OPENINGS = (
    *(b"Trie Language Model", b"mmap lm ", b"julius_bingram", b"SRILM_BINARY", b"\xd6\xfd\xb2\x7e"),
    *(b"PK\x03\x04", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf"),
)


def load_ngram(name_or_path: StrPath) -> NGram:
    """A bundled model by its language, or a file in either format."""
    if isinstance(name_or_path, str) and (model := bundled_ngram(name_or_path)):
        return model
    data = read_bytes(name_or_path)
    if data.startswith(SIGNATURE):
        return _unpack(data, name_or_path)
    if data.startswith(_FOREIGN_OPENINGS) or b"Darpa Trigram LM" in data[:32]:
        cause = "is an archive or another toolkit's binary n-gram: give ARPA text"
        raise InputError(f"{cause}, plain or packed with gzip, bzip2 or xz", name_or_path)
    from hybrid.language.ngram._arpa import parse_arpa

    return cached("arpa", [data], lambda: parse_arpa(decode_text(data, name_or_path), name_or_path))


@cache
def bundled_ngram(language: str) -> NGram | None:
    return load_ngram(ngram_path(language)) if language in _bundled_paths() else None


def ngram_path(name_or_path: StrPath) -> Path:
    """The file of a bundled model's name, or else the path itself."""
    return _bundled_paths().get(name_or_path, Path(name_or_path))


def _bundled_paths() -> dict[StrPath, Path]:
    return {path.stem: path for path in bundled("models").glob(f"*{SUFFIX}")}


def save_ngram(model: NGram, path: StrPath) -> None:
    """Compact if the name ends in SUFFIX. Else ARPA, which has no classes; gzipped for .gz."""
    from hybrid.language.ngram._arpa import arpa_lines

    suffix = Path(os.fspath(path).lower()).suffix
    data = _pack(model) if suffix == SUFFIX else "".join(arpa_lines(model)).encode()
    with atomic_write(path) as file:
        file.write(gzip.compress(data, 6, mtime=0) if suffix in (SUFFIX, ".gz") else data)


def _layout(counts: list[int]) -> list[tuple[str, int]]:
    """Type and length of: last words, probabilities, back-off weights, continuation counts."""
    nodes, histories = sum(counts), sum(counts[:-1])
    number = "<u2" if counts[0] < 1 << 16 else "<u4"
    return [(number, nodes), ("<i2", nodes), ("<i2", histories), (number, histories)]


def _pack(model: NGram) -> bytes:
    word, probability, backoff, children = model.table
    scores = (
        np.clip(np.round(x / _STEP), -(1 << 15), (1 << 15) - 1) for x in (probability, backoff)
    )
    header = {"version": VERSION, "counts": model.counts, "words": model.words}
    arrays = zip((word, *scores, np.diff(children)), _layout(list(model.counts)), strict=True)
    parts = [_planes(array[:length].astype(dtype)) for array, (dtype, length) in arrays]
    if model.classes:
        header["class_share"] = model.classes.share
        parts += [_planes(model.classes.of_word.astype(_CLASS)), _pack(model.classes.model)]
    return b"".join([SIGNATURE, json.dumps(header, ensure_ascii=False).encode(), b"\n", *parts])


def _planes(array: np.ndarray) -> bytes:
    return array[:, None].view(np.uint8).T.tobytes()


def _unpack(data: bytes, path: StrPath) -> NGram:
    stream = io.BytesIO(data)
    try:
        model = _read_model(stream, path)
        if stream.read(1):
            raise ValueError("more than a model")
    except (LookupError, TypeError, ValueError, OverflowError, RecursionError) as error:
        raise InputError("the n-gram file is damaged or cut off", path) from error
    return model


def _read_model(stream: io.BytesIO, path: StrPath) -> NGram:
    if stream.readline() != SIGNATURE:
        raise ValueError("not a model")
    header = json.loads(stream.readline())
    if header["version"] > VERSION:
        raise InputError("the n-gram is from a newer hybrid: upgrade hybrid", path)
    counts, classes = header["counts"], None
    table = _table(counts, *(_read_array(stream, *shape) for shape in _layout(counts)))
    if "class_share" in header:
        of_word = _read_array(stream, _CLASS, counts[0]).astype(np.int32)
        classes = WordClasses(_read_model(stream, path), of_word, float(header["class_share"]))
    model = NGram(tuple(header["words"]), tuple(counts), table, classes)
    if not _is_sound(model):
        raise ValueError("its parts do not fit")
    return model


def _read_array(stream: io.BytesIO, dtype: str, length: int) -> np.ndarray:
    size = np.dtype(dtype).itemsize
    planes = np.frombuffer(stream.read(size * length), np.uint8).reshape(size, length)
    return np.column_stack(tuple(planes)).view(dtype).ravel()


def _table(counts: list[int], *arrays: np.ndarray) -> Table:
    word, probability, backoff, fan_out = arrays
    children = np.pad(fan_out.astype(np.int32), (1, counts[-1]))
    children[0] = counts[0]
    return Table(
        word.astype(np.int32),
        probability * np.float32(_STEP),
        np.pad(backoff, (0, counts[-1])) * np.float32(_STEP),
        np.cumsum(children, out=children),
    )


def _is_sound(model: NGram) -> bool:
    """The kernels index without bounds checks, so nothing may point outside its table."""
    word, children = model.table.word, model.table.children
    ends, classes = np.cumsum(model.counts), model.classes
    if classes and not (0 < classes.share < 1 and classes.of_word.max() < classes.model.counts[0]):
        return False
    return bool(
        model.order <= MAX_ORDER
        and min(model.counts) > 0
        and model.words[: len(MARKS)] == MARKS
        and len(model.words) == model.counts[0]
        and set(map(type, model.words)) == {str}
        and 0 <= word.min() <= word.max() < len(model.words)
        and (children[1:] >= children[:-1]).all()
        and (children[ends] == [*ends[1:], ends[-1]]).all()
    )
