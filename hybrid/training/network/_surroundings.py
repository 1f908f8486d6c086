"""Recorded noises and room responses, from the folders that a recipe names."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from numpy.random import Generator

from hybrid._errors import InputError
from hybrid.audio._reading import AUDIO_SUFFIXES, SAMPLE_RATE, Samples, read_audio
from hybrid.training.network._noise import NOISE_SAMPLES

_LONGEST_RESPONSE = 2 * SAMPLE_RATE
# The direct sound is the first to reach this share of the peak, which may be a reflection.
_ONSET = 0.25
_BEFORE_ONSET = 16


def recorded_noises(folders: Sequence[str], count: int, rng: Generator) -> list[Samples]:
    """`count` stretches of eight seconds, spread evenly over the files. None without folders."""
    files = recordings_in(folders)
    shares = np.bincount(np.resize(rng.permutation(len(files)), count if files else 0))
    return [
        stretch
        for path, share in zip(files, shares, strict=False)
        if share
        for stretch in _stretches(_sound(path), share, rng)
    ]


def recorded_rooms(folders: Sequence[str]) -> list[Samples]:
    return [from_direct_sound(_sound(path)) for path in recordings_in(folders)]


def from_direct_sound(response: Samples) -> Samples:
    """A room response without its leading silence, which would shift speech against its labels."""
    onset = int(np.argmax(np.abs(response) >= _ONSET * np.abs(response).max()))
    cut = response[max(0, onset - _BEFORE_ONSET) :][:_LONGEST_RESPONSE]
    return cut / np.linalg.norm(cut)


def recordings_in(folders: Sequence[str]) -> list[Path]:
    found = []
    for folder in map(Path, folders):
        if not folder.is_dir():
            raise InputError("is not a folder of recordings", folder)
        files = sorted(path for path in folder.rglob("*") if path.suffix.lower() in AUDIO_SUFFIXES)
        if not files:
            raise InputError(f"holds no recordings ({', '.join(AUDIO_SUFFIXES)})", folder)
        found += files
    return found


def _sound(path: Path) -> Samples:
    samples = read_audio(path)
    if not samples.any():
        raise InputError("is silent, so it is neither a noise nor a room", path)
    return samples


def _stretches(samples: Samples, count: int, rng: Generator) -> Iterator[Samples]:
    for start in rng.integers(len(samples), size=count):
        yield samples.take(np.arange(start, start + NOISE_SAMPLES), mode="wrap")
