"""What the benchmarks share: outside data, test noise, synthetic speech, timing, cached scores."""

import hashlib
import os
import subprocess
import sys
import time
import zlib
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hybrid._cache import cache_folder
from hybrid._files import atomic_write
from hybrid._manifest import Utterance, read_manifest
from hybrid.acoustic._model import load_model, model_path
from hybrid.acoustic._scores import FrameScores
from hybrid.audio._reading import SAMPLE_RATE, read_audio

SHARED = Path(os.environ.get("HYBRID_SHARED", Path(__file__).resolve().parents[2] / "shared"))

_NOISE_FRAME = 2048
_PICO_VOICES = {"de": "de-DE", "en": "en-US"}


def shared(*parts: str) -> Path:
    """A path in the folder of outside data; ends the program if it is missing."""
    path = SHARED.joinpath(*parts)
    if not path.exists():
        sys.exit(f"This benchmark needs {path}. Set HYBRID_SHARED to the folder of outside data.")
    return path


def corpus(name: str, limit: int | None = None) -> list[Utterance]:
    """A set such as `de/kerstin-dev`, or `limit` utterances spread evenly over it."""
    utterances = read_manifest(shared("corpora", name, "manifest.tsv"))
    if not limit or limit >= len(utterances):
        return utterances
    return [utterances[index * len(utterances) // limit] for index in range(limit)]


def load(utterance: Utterance, snr: float | None = None) -> np.ndarray:
    """The samples of an utterance, in kitchen noise at `snr` dB if that is given."""
    samples = read_audio(utterance.path)
    return samples if snr is None else add_noise(samples, snr, zlib.crc32(utterance.id.encode()))


@cache
def kitchen_noise() -> np.ndarray:
    return read_audio(shared("corpora", "noise", "kitchen.opus"))


def add_noise(speech: np.ndarray, snr: float, seed: int = 0) -> np.ndarray:
    """Mix as Picovoice's benchmark does: `snr` compares the loudest frames of speech and noise."""
    kitchen = kitchen_noise()
    start = np.random.default_rng(seed).integers(max(len(kitchen) - len(speech), 1))
    noise = np.resize(kitchen[start:], len(speech))
    gain = np.sqrt(_loudest_frame(speech) / _loudest_frame(noise) / 10 ** (snr / 10))
    mixed = speech + gain * noise
    return (mixed / max(1.0, np.abs(mixed).max())).astype(np.float32)


def _loudest_frame(samples: np.ndarray) -> float:
    whole = len(samples) // _NOISE_FRAME * _NOISE_FRAME
    frames = samples[:whole].reshape(-1, _NOISE_FRAME) if whole else samples[None]
    return float(np.square(frames, dtype=np.float64).sum(axis=1).max())


def pico(text: str, language: str = "de", **voice: float) -> np.ndarray:
    """Synthetic speech at 16 kHz in a voice that no model is trained on. Takes speed and pitch."""
    from py_nanotts import NanoTTS

    pcm = NanoTTS().speak(text, voice=_PICO_VOICES[language], **voice)
    return np.frombuffer(pcm, "<i2").astype(np.float32) / 32768


class CpuTimer:
    """Adds up the CPU time of its `with` blocks in `seconds`."""

    def __init__(self) -> None:
        self.seconds = 0.0

    def __enter__(self) -> "CpuTimer":
        self._start = time.process_time()
        return self

    def __exit__(self, *error: object) -> None:
        self.seconds += time.process_time() - self._start


def scoring_factor(model, utterances: Sequence[Utterance]) -> float:
    """The real-time factor of features and network alone."""
    recordings = list(map(load, utterances))
    model.score(recordings[0])
    with CpuTimer() as timer:
        for samples in recordings:
            model.score(samples)
    return timer.seconds * SAMPLE_RATE / sum(map(len, recordings))


class Run(NamedTuple):
    cpu: float
    wall: float
    megabytes: float
    output: str


def run_hybrid(*arguments: object) -> Run:
    """One `hybrid` command as a process of its own: its seconds, peak memory and stdout."""
    call = [sys.executable, "-m", "hybrid", *map(str, arguments)]
    started = time.perf_counter()
    with subprocess.Popen(call, stdout=subprocess.PIPE, encoding="utf-8") as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(call)} failed")
    megabytes = usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
    return Run(usage.ru_utime + usage.ru_stime, time.perf_counter() - started, megabytes, output)


class ScoreCache:
    """A model whose frame scores are kept on disk, keyed on the content of model and audio.

    For accuracy figures and search times only: a whole real-time factor needs `model.score`.
    """

    def __init__(self, name_or_path: str | Path) -> None:
        self.model = load_model(name_or_path)
        digest = hashlib.sha256()
        for file in _files_behind_scores(name_or_path):
            digest.update(file.read_bytes())
        self._folder = cache_folder() / "benchmark-scores" / digest.hexdigest()[:16]

    def of(self, utterance: Utterance, snr: float | None = None) -> FrameScores:
        """The scores of `load(utterance, snr)`."""
        key = utterance.path.read_bytes() + f"{utterance.id} {snr and float(snr)}".encode()
        return self._cached(key, lambda: load(utterance, snr))

    def of_made(self, name: str, make: Callable[[], np.ndarray]) -> FrameScores:
        """The scores of samples that are made only if nothing is stored under this name."""
        return self._cached(name.encode(), make)

    def of_samples(self, samples: np.ndarray) -> FrameScores:
        return self._cached(samples.tobytes(), lambda: samples)

    def _cached(self, key: bytes, samples) -> FrameScores:
        path = self._folder / f"{hashlib.sha256(key).hexdigest()[:32]}.npy"
        try:
            likelihoods, posteriors = np.load(path)
        except (OSError, ValueError, EOFError):
            scores = self.model.score(samples())
            with atomic_write(path) as file:
                np.save(file, np.stack([scores.likelihoods, scores.posteriors]))
            return scores
        return FrameScores(likelihoods, posteriors, self.model.topology, self.model.frame_seconds)


def _files_behind_scores(model: str | Path) -> list[Path]:
    """The model's file and the code that turns samples into scores."""
    package = Path(sys.modules["hybrid"].__path__[0])
    return sorted(
        [model_path(model), *package.glob("acoustic/**/*.py"), *package.glob("audio/*_features.py")]
    )


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A Markdown table, ready for docs/."""
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
