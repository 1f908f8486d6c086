"""The batch jobs that turn recordings into results, with a grammar or without."""

import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from hybrid._manifest import Utterance
from hybrid._result import Result
from hybrid.audio._reading import SAMPLE_RATE, Samples
from hybrid.audio._utterances import sample_utterances, samples_of
from hybrid.batch._job import Outcome, Work
from hybrid.language.text._words import spoken_words


class Engine(Protocol):
    @property
    def language(self) -> str: ...

    def understand(self, samples: Samples, *, nbest: int = 1) -> Result: ...


class EngineSettings(Protocol):
    """A frozen dataclass from which each worker builds its own engine."""

    def load(self) -> Engine: ...

    def files(self) -> Iterable[Path]: ...


@dataclass(frozen=True)
class Understanding:
    """Each outcome is a `Result` as JSON."""

    settings: EngineSettings
    nbest: int = 1

    def prepare(self) -> Work:
        engine = self.settings.load()

        def understand(utterance: Utterance) -> Outcome:
            return engine.understand(samples_of(utterance), nbest=self.nbest).to_json()

        return understand

    def files(self) -> Iterable[Path]:
        return self.settings.files()


@dataclass(frozen=True)
class Examination:
    """Each outcome has the fields of a `Trial`. Loading and reading files are not timed."""

    settings: EngineSettings

    def prepare(self) -> Work:
        engine = self.settings.load()
        for sample in sample_utterances():
            engine.understand(sample)

        def examine(utterance: Utterance) -> Outcome:
            samples = samples_of(utterance)
            started = time.thread_time()
            result = engine.understand(samples)
            return {
                "cpu_seconds": time.thread_time() - started,
                "audio_seconds": len(samples) / SAMPLE_RATE,
                "said": spoken_words(utterance.text, engine.language),
                "heard": spoken_words(result.text, engine.language),
                "status": result.status,
                "meaning": result.meaning,
                "reason": result.reason,
            }

        return examine

    def files(self) -> Iterable[Path]:
        return self.settings.files()
