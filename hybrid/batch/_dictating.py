"""The batch job behind `dictate`, which takes recordings of any length."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from statistics import fmean

import numpy as np

from hybrid._result import Result
from hybrid.acoustic._scores import Seconds
from hybrid.audio._reading import SAMPLE_RATE, Samples, audio_blocks
from hybrid.batch._job import Work
from hybrid.pipeline._listening import results_of_stream
from hybrid.pipeline._transcriber import NO_WORDS, DictationSettings, Transcriber

# An n-gram models one sentence, and a longer recording is likely to hold several.
LONGEST_UNSPLIT: Seconds = 20


@dataclass(frozen=True)
class Dictating:
    """Each outcome is a `Result` as JSON. Lattices are written to the folder `lattices`."""

    settings: DictationSettings
    nbest: int = 1
    lattices: Path | None = None

    def prepare(self) -> Work:
        transcriber = self.settings.load()
        return lambda utterance: self._transcribe(transcriber, utterance.path).to_json()

    def files(self) -> Iterable[Path]:
        return self.settings.files()

    def _transcribe(self, transcriber: Transcriber, path: Path) -> Result:
        """A long recording is split at its pauses as it is read."""

        def recognise(samples: Samples, start: Seconds | None = None) -> Result:
            name = path.stem if start is None else f"{path.stem}-{start:08.2f}"
            slf = self.lattices / f"{name}.slf" if self.lattices else None
            return transcriber.understand(samples, start or 0, nbest=self.nbest, slf=slf)

        blocks = iter(audio_blocks(path))
        head, length = [], 0
        for block in blocks:
            head.append(block)
            length += len(block)
            if length > LONGEST_UNSPLIT * SAMPLE_RATE:
                return _joined(list(results_of_stream(chain(head, blocks), recognise)))
        return recognise(np.concatenate(head))


def _joined(parts: list[Result]) -> Result:
    spoken = [part for part in parts if part.words]
    if not spoken:
        return Result(status="rejected", reason=NO_WORDS)
    words = tuple(word for part in spoken for word in part.words)
    stats = {name: sum(part.stats[name] for part in parts) for name in parts[0].stats}
    return replace(
        spoken[0],
        text=" ".join(part.text for part in spoken),
        confidence=round(fmean(word.confidence or 0 for word in words), 4),
        end=spoken[-1].end,
        words=words,
        alternatives=(),
        stats=stats | {"finished": stats["finished"] == len(parts)},
    )
