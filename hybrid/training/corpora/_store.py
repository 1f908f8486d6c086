"""Decoded training audio on disk, from which training reads one clip at a time."""

import copy
import hashlib
import json
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from hybrid._errors import InputError
from hybrid._files import atomic_write, read_bytes
from hybrid.acoustic._phones import Pronunciation
from hybrid.audio._reading import SAMPLE_RATE, Samples, read_audio
from hybrid.language.lexicon._lexicon import pronouncer
from hybrid.language.text._words import spoken_words
from hybrid.training._progress import track
from hybrid.training._recipe import DataSource
from hybrid.training.corpora._corpora import Recording, read_corpus
from hybrid.training.corpora._synthesis import synthetic_speech

LONGEST_CLIP_SECONDS = 120


class Clip(NamedTuple):
    """`start` and `length` count samples in the store; `words` are separated by spaces."""

    id: str
    speaker: str
    words: str
    start: int
    length: int


class LeftOut(NamedTuple):
    corpus: str
    id: str
    reason: str


Item = tuple[Recording, Samples | str]


class Store:
    """One corpus. Samples are read without a memory map, which would count as memory in use."""

    def __init__(self, source: DataSource, stem: Path) -> None:
        index = json.loads(stem.with_suffix(".json").read_bytes())
        self.source = source
        self.key = stem.name
        self.clips = [Clip(*clip) for clip in index["clips"]]
        self.left_out = [LeftOut(source.path, *entry) for entry in index["left_out"]]
        self.guessed_words: list[str] = index["guessed"]
        self._variants = {
            word: tuple(tuple(variant.split()) for variant in variants)
            for word, variants in index["pronunciations"].items()
        }
        self._audio = stem.with_suffix(".pcm")
        if self._audio.stat().st_size != 2 * sum(clip.length for clip in self.clips):
            raise ValueError("the audio does not fit the index")

    @property
    def hours(self) -> float:
        return sum(clip.length for clip in self.clips) / SAMPLE_RATE / 3600

    def subset(self, numbers: Iterable[int]) -> "Store":
        """The same audio, with only these clips and a key of its own."""
        part = copy.copy(self)
        part.clips = [self.clips[number] for number in numbers]
        part.key = hashlib.sha256(repr((self.key, part.clips)).encode()).hexdigest()[:16]
        return part

    def samples(self, clip: Clip) -> Samples:
        stored = np.fromfile(self._audio, np.int16, clip.length, offset=2 * clip.start)
        return stored * np.float32(1 / 32768)

    def transcript(self, clip: Clip) -> list[tuple[Pronunciation, ...]]:
        return [self._variants[word] for word in clip.words.split()]


def open_store(source: DataSource, folder: Path, seed: int) -> Store:
    """The store of a source, decoded into `folder` unless it is there already."""
    path = Path(source.path)
    key = hashlib.sha256(source.language.encode())
    items: Iterable[Item]
    if source.synthesise:
        key.update(read_bytes(path) + f"{source.synthesise} {seed}".encode())
        rng = np.random.default_rng(seed)
        speech = synthetic_speech(path, source.language, source.synthesise, rng)
        items = (
            (Recording(f"espeak-{number}", path, text, "espeak"), samples)
            for number, (text, samples) in enumerate(speech)
        )
        count = source.synthesise
    else:
        recordings = read_corpus(path)
        for recording in recordings:
            key.update(f"{recording}{_file_size(recording.path)}".encode())
        items, count = decoded(recordings), len(recordings)
    stem = folder / key.hexdigest()[:16]
    with suppress(OSError, ValueError, KeyError, TypeError):
        return Store(source, stem)
    return write_store(source, stem, track(items, f"Reading {path.name}", count))


def write_store(source: DataSource, stem: Path, items: Iterable[Item]) -> Store:
    """Store each usable item; a text in place of its samples says what is wrong with it."""
    speaker = pronouncer(source.language)
    clips: list[Clip] = []
    left_out, pronunciations = [], {}
    with atomic_write(stem.with_suffix(".pcm")) as audio:
        for recording, samples in items:
            words = spoken_words(recording.text, source.language)
            for word in words:
                if word not in pronunciations:
                    pronunciations[word] = [" ".join(v) for v in speaker.pronounce(word)]
            mute = [word for word in words if not pronunciations[word]]
            if isinstance(samples, str):
                left_out.append((recording.id, samples))
            elif problem := _problem(samples, words, mute):
                left_out.append((recording.id, problem))
            else:
                start = _append(audio, samples)
                text = " ".join(words)
                clips.append(Clip(recording.id, recording.speaker, text, start, len(samples)))
    if not clips:
        name, reason = left_out[0]
        raise InputError(f"none of its recordings can be used ({name}: {reason})", source.path)
    guessed = sorted(word for word in pronunciations if not speaker.knows(word))
    index = dict(clips=clips, left_out=left_out, pronunciations=pronunciations, guessed=guessed)  # noqa: C408
    with atomic_write(stem.with_suffix(".json")) as file:
        file.write(json.dumps(index).encode())
    return Store(source, stem)


def decoded(recordings: Sequence[Recording]) -> Iterator[Item]:
    # Segments of one long file follow each other.
    read_latest = lru_cache(maxsize=1)(read_audio)
    for recording in recordings:
        if recording.problem:
            yield recording, recording.problem
            continue
        try:
            limit = math.inf if recording.span else LONGEST_CLIP_SECONDS
            samples = read_latest(recording.path, max_seconds=limit)
        except InputError as error:
            yield recording, str(error)
            continue
        start, end = recording.span or (0, None)
        last = None if end is None else round(end * SAMPLE_RATE)
        yield recording, samples[round(start * SAMPLE_RATE) : last]


def _problem(samples: Samples, words: list[str], mute: list[str]) -> str | None:
    if not words:
        return "it has no transcript"
    if mute:
        return f"no pronunciation for {mute[0]!r}"
    if len(samples) > LONGEST_CLIP_SECONDS * SAMPLE_RATE:
        return f"it is longer than the limit of {LONGEST_CLIP_SECONDS} seconds"
    if len(samples) < SAMPLE_RATE // 10 or np.ptp(samples) == 0:
        return "it is silent or shorter than 0.1 seconds"
    return None


def _append(audio: BinaryIO, samples: Samples) -> int:
    start = audio.tell() // 2
    centred = samples - samples.mean()
    audio.write(np.rint(centred * (30000 / np.abs(centred).max())).astype(np.int16).tobytes())
    return start


def _file_size(path: Path) -> int:
    try:
        return path.stat().st_size
    except (OSError, ValueError):
        return -1
