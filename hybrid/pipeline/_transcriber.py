"""Dictation from samples to a `Result`."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from statistics import fmean

import numpy as np

from hybrid._result import Result
from hybrid.acoustic._model import load_model, model_path
from hybrid.acoustic._scores import Seconds
from hybrid.audio._reading import SAMPLE_RATE, Samples
from hybrid.language.grammar.words._vocabulary_file import read_vocabulary
from hybrid.language.ngram._ngram_files import load_ngram, ngram_path
from hybrid.pipeline._listening import results_of_stream
from hybrid.pipeline._results import make_result
from hybrid.search._decoding import Verdict
from hybrid.search._tuning import DICTATION
from hybrid.search.lattice._lattice import trellis_lattice
from hybrid.search.lattice._slf import write_slf
from hybrid.search.two_pass._dictation import DEFAULT_WORDS, DictationDecoder

NO_WORDS = "no words were heard"

_LATTICE_BEAM = 10.0
# An n-gram models one sentence, and a longer recording is likely to hold several.
_LONGEST_UNSPLIT: Seconds = 20


@dataclass(frozen=True)
class DictationSettings:
    """What a user chooses. `model` and `ngram` are bundled names or paths."""

    model: str | Path = "de"
    ngram: str | Path | None = None
    vocabulary: str | Path | tuple[str, ...] | None = None
    size: int = DEFAULT_WORDS
    weight: float = DICTATION.ngram_weight
    penalty: float = DICTATION.word_penalty

    def load(self) -> "Transcriber":
        return Transcriber(self)

    def files(self) -> list[Path]:
        """The files that the results depend on."""
        ngram = ngram_path(self.ngram or load_model(self.model).language)
        named = (model_path(self.model), ngram, self.vocabulary)
        return [
            Path(name) for name in named if isinstance(name, str | Path) and Path(name).is_file()
        ]


class Transcriber:
    def __init__(self, settings: DictationSettings) -> None:
        self.model = load_model(settings.model)
        self.language = self.model.language
        self.decoder = DictationDecoder(
            self.model.topology,
            self.language,
            None if settings.ngram is None else load_ngram(settings.ngram),
            None if settings.vocabulary is None else read_vocabulary(settings.vocabulary),
            size=settings.size,
            # A user's n-gram says which words there are.
            requests=settings.ngram is None,
            tuning=replace(DICTATION, ngram_weight=settings.weight, word_penalty=settings.penalty),
        )

    def understand(
        self, samples: Samples, offset: Seconds = 0.0, *, nbest: int = 1, slf: Path | None = None
    ) -> Result:
        """One utterance, which starts `offset` into its recording. Its lattice goes to `slf`."""
        scores = self.model.score(samples)
        decoding, trellis = self.decoder.search(scores, nbest=nbest)
        if slf:
            write_slf(trellis_lattice(trellis, _LATTICE_BEAM, scores.frame_seconds), slf)
        if decoding.words:
            confidence = fmean(word.confidence or 0 for word in decoding.words)
            verdict = Verdict("understood", confidence, decoding)
        else:
            verdict = Verdict("rejected", 0, decoding, NO_WORDS)
        return make_result(verdict, scores, nbest=nbest, offset=offset)

    def transcribe(
        self, audio: Iterable[Samples], *, nbest: int = 1, lattices: Path | None = None
    ) -> Result:
        """A long recording is split at its pauses. Its lattices' paths begin with `lattices`."""

        def recognise(samples: Samples, start: Seconds | None = None) -> Result:
            ending = ".slf" if start is None else f"-{start:08.2f}.slf"
            slf = Path(f"{lattices}{ending}") if lattices else None
            return self.understand(samples, start or 0, nbest=nbest, slf=slf)

        blocks = iter(audio)
        head, length = [], 0
        for block in blocks:
            head.append(block)
            length += len(block)
            if length > _LONGEST_UNSPLIT * SAMPLE_RATE:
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
