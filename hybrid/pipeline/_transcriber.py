"""Dictation from samples to a `Result`."""

from dataclasses import dataclass, replace
from pathlib import Path
from statistics import fmean

from hybrid._result import Result
from hybrid.acoustic._model import load_model, model_path
from hybrid.acoustic._scores import Seconds
from hybrid.audio._reading import Samples
from hybrid.language.grammar.words._vocabulary_file import read_vocabulary
from hybrid.language.ngram._ngram_files import load_ngram, ngram_path
from hybrid.pipeline._results import make_result
from hybrid.search._decoding import Verdict
from hybrid.search._tuning import DICTATION
from hybrid.search.lattice._lattice import trellis_lattice
from hybrid.search.lattice._slf import write_slf
from hybrid.search.two_pass._dictation import DEFAULT_WORDS, DictationDecoder

NO_WORDS = "no words were heard"

_LATTICE_BEAM = 10.0


@dataclass(frozen=True)
class DictationSettings:
    """What a user chooses. `model` and `ngram` are bundled names or paths."""

    model: str | Path = "de"
    ngram: str | Path | None = None
    vocabulary: str | Path | None = None
    size: int = DEFAULT_WORDS
    weight: float = DICTATION.ngram_weight
    penalty: float = DICTATION.word_penalty

    def load(self) -> "Transcriber":
        return Transcriber(self)

    def files(self) -> list[Path]:
        """The files that the results depend on."""
        ngram = ngram_path(self.ngram or load_model(self.model).language)
        named = (model_path(self.model), ngram, self.vocabulary)
        return [Path(name) for name in named if name and Path(name).is_file()]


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
