"""Speech without a grammar: `spot`, `align` and `dictate`.

Each takes audio as `Recognizer.understand` does, but of any length.
"""

import os
import threading
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from numpy.typing import ArrayLike

from hybrid._errors import HybridError
from hybrid._files import StrPath
from hybrid._result import Result, Word
from hybrid.acoustic._model import AcousticModel, load_model, model_path
from hybrid.audio._given import given_recording
from hybrid.pipeline._keyword_search import find_keywords
from hybrid.pipeline._registry import DEFAULT_KEYWORD_THRESHOLD, check_threshold
from hybrid.spotting._recording_alignment import align_recording

if TYPE_CHECKING:
    from hybrid.pipeline._transcriber import DictationSettings, Transcriber

Audio = StrPath | ArrayLike | bytes | BinaryIO | tuple[ArrayLike, float]

# What is loaded is kept for the next call, so threads take turns with it.
_TURN = threading.RLock()


@dataclass(frozen=True, slots=True)
class Phone:
    """A speech sound and its times in seconds."""

    phone: str
    start: float
    end: float


@dataclass(frozen=True, slots=True)
class SpokenWord(Word):
    """A word of a transcript with the phones that it was spoken with."""

    phones: tuple[Phone, ...] = ()


def spot(
    audio: Audio,
    keywords: str | Iterable[str],
    *,
    rate: float | None = None,
    model: StrPath = "de",
    threshold: float | None = None,
) -> tuple[Word, ...]:
    """Each occurrence of the keywords, which are words or phrases, in the order of time.

    `threshold` is the least confidence to report; by default that of `hybrid spot`.
    """
    threshold = DEFAULT_KEYWORD_THRESHOLD if threshold is None else threshold
    check_threshold(threshold)
    if not (named := [keywords] if isinstance(keywords, str) else list(keywords)):
        raise HybridError("give at least one keyword")
    with _TURN:
        blocks = given_recording(audio, rate)
        hits = find_keywords(_model(model), model_path(model), blocks, named, threshold)
    return tuple(Word(*hit) for hit in hits)


def align(
    audio: Audio, text: str, *, rate: float | None = None, model: StrPath = "de"
) -> tuple[SpokenWord, ...]:
    """The words of `text` as they are spoken, with their times and those of their phones."""
    path = audio if isinstance(audio, str | os.PathLike) else None
    with _TURN:
        timed, _ = align_recording(
            _model(model), lambda _: given_recording(audio, rate), text, path
        )
    return tuple(
        SpokenWord(*word, confidence, tuple(Phone(*phone) for phone in phones))
        for word, confidence, phones in timed
    )


def dictate(
    audio: Audio,
    *,
    rate: float | None = None,
    model: StrPath = "de",
    ngram: StrPath | None = None,
    vocabulary: StrPath | Iterable[str] | None = None,
) -> Result:
    """The words of a recording, by an n-gram model: the bundled one, or the file `ngram`.

    `vocabulary` limits the word forms; it is a file or the words.
    """
    from hybrid.pipeline._transcriber import DictationSettings

    if vocabulary is None or isinstance(vocabulary, str | os.PathLike):
        settings = DictationSettings(model_path(model), _name(ngram), _name(vocabulary))
    else:
        settings = DictationSettings(model_path(model), _name(ngram), tuple(vocabulary))
    stamps, blocks = _stamps(settings.model, ngram, vocabulary), given_recording(audio, rate)
    with _TURN:
        return _transcriber(settings, stamps).transcribe(blocks)


def _name(given: StrPath | None) -> str | Path | None:
    """Only a string can be a bundled name."""
    return given if given is None or isinstance(given, str) else Path(given)


def _stamps(*files: object) -> tuple[object, ...]:
    """What changes when one of these names comes to stand for other content."""
    found = (os.stat(f) for f in files if isinstance(f, str | os.PathLike) and os.path.isfile(f))
    return tuple((each.st_dev, each.st_ino, each.st_mtime_ns, each.st_size) for each in found)


def _model(name: StrPath) -> AcousticModel:
    path = model_path(name)
    return _loaded_model(path, _stamps(path))


@lru_cache(maxsize=2)
def _loaded_model(path: Path, stamps: object) -> AcousticModel:
    return load_model(path)


@lru_cache(maxsize=1)
def _transcriber(settings: "DictationSettings", stamps: object) -> "Transcriber":
    return settings.load()
