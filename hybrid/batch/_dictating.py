"""The batch job behind `dictate`, which takes recordings of any length."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from hybrid._result import Result
from hybrid.audio._reading import audio_blocks
from hybrid.batch._job import Work
from hybrid.pipeline._transcriber import DictationSettings, Transcriber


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
        lattices = self.lattices / path.stem if self.lattices else None
        return transcriber.transcribe(audio_blocks(path), nbest=self.nbest, lattices=lattices)
