"""Single utterances: how long one may be, and the bundled ones."""

import io
from functools import lru_cache
from pathlib import Path

from hybrid._errors import InputError
from hybrid._files import StrPath, bundled, file_error
from hybrid._manifest import Excerpt, Utterance
from hybrid.audio._reading import (
    SAMPLE_RATE,
    Samples,
    check_length,
    file_blocks,
    gathered,
    read_audio,
)

_LONGEST_SECONDS = 60
_ADVICE = "`listen` splits it into utterances at its pauses"
_SAMPLES = ("ziffern.flac", "fremd.flac")


def read_utterance(path: StrPath) -> Samples:
    return read_audio(path, max_seconds=_LONGEST_SECONDS, advice=_ADVICE)


def decode_utterance(content: bytes) -> Samples:
    """`read_utterance` of a file's content."""
    return gathered(file_blocks(io.BytesIO(content), None), _LONGEST_SECONDS, _ADVICE, None)


def samples_of(row: Utterance) -> Samples:
    """The recording of a row in a corpus, or the part of it that the row names."""
    if not isinstance(row, Excerpt):
        return read_utterance(row.path)
    try:
        whole = _latest_recording(row.path, row.path.stat().st_mtime_ns)
    except OSError as error:
        raise file_error(error, row.path) from error
    start, end = (None if time is None else round(time * SAMPLE_RATE) for time in row.span)
    samples = whole[start:end]
    if not len(samples):
        raise InputError(f"has no audio from {row.span[0]:g} s on, for {row.id!r}", row.path)
    check_length(len(samples), _LONGEST_SECONDS, _ADVICE, row.path)
    return samples


@lru_cache(maxsize=1)
def _latest_recording(path: Path, changed_at: int) -> Samples:
    """The excerpts of one long file follow each other, so it is decoded once for all."""
    return read_audio(path)


def check_utterance(samples: Samples) -> None:
    check_length(len(samples), _LONGEST_SECONDS, _ADVICE)


def sample_utterances() -> list[Samples]:
    """Short speech, with which to load or compile the kernels before time matters."""
    return [read_utterance(bundled("demos", "synthetic", name)) for name in _SAMPLES]
