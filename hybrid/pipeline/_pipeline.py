"""One way through: samples, frame scores, decoder, confidence, result."""

import copy
import logging
import threading
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import filterfalse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hybrid._cache import cached
from hybrid._errors import HybridError
from hybrid._files import StrPath
from hybrid._result import Result
from hybrid._stack import deep_stack
from hybrid.acoustic._model import AcousticModel, bundled_models, load_model, model_path
from hybrid.acoustic._scores import FrameScores, Seconds
from hybrid.audio._endpointing import Segment, is_steady
from hybrid.audio._reading import SAMPLE_RATE, Samples
from hybrid.audio._utterances import check_utterance, sample_utterances
from hybrid.confidence._calibration import calibration_file, load_calibration
from hybrid.confidence._judge import Judge
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._loading import load_grammar, with_lists
from hybrid.pipeline._listening import results_of_stream
from hybrid.pipeline._registry import (
    DEFAULT_DECODER,
    DEFAULT_GRAMMAR,
    MOST_ALTERNATIVES,
    build_decoder,
    check_threshold,
)
from hybrid.pipeline._results import make_result, typed_result
from hybrid.search._decoding import NO_SPEECH, Trace

if TYPE_CHECKING:
    from hybrid.pipeline._sketching import Sketcher
    from hybrid.search._rescoring import Rescorer


_GUESSES_NAMED = 8


@dataclass(frozen=True)
class Settings:
    """What a user chooses. See `Recognizer` for the meaning of each."""

    grammar: StrPath = DEFAULT_GRAMMAR
    model: StrPath | None = None
    decoder: str = DEFAULT_DECODER
    strategy: Any = None
    vocabulary: StrPath | Iterable[str] | None = None
    lists: StrPath | Mapping[str, Any] | None = None
    threshold: float | None = None
    rescore: bool = False
    # A resume file names a job by its `repr`, and tells the language by the model's file.
    language: str | None = field(default=None, repr=False)

    def load(self) -> "Pipeline":
        return Pipeline(self)

    def load_grammar(self, model: AcousticModel | None = None, *, quiet: bool = False) -> Grammar:
        """A model that is named decides the language of a grammar that states none."""
        if model is None and self.model is not None:
            model = load_model(self.model)
        return load_grammar(
            self.grammar,
            lists=self.lists,
            vocabulary=self.vocabulary,
            language=self.language,
            model_language=model.language if model else None,
            quiet=quiet,
        )

    def model_file(self, grammar: Grammar) -> Path:
        if self.model is None and grammar.language not in bundled_models():
            raise HybridError(f"no model is bundled for {grammar.language!r}: name a model file")
        return model_path(grammar.language if self.model is None else self.model)

    def files(self) -> list[Path]:
        """The files that the results depend on."""
        grammar = self.load_grammar(quiet=True)
        own_strategy = Path(str(self.strategy).rpartition(":")[0])
        model_file = self.model_file(grammar)
        named = (*grammar.files, own_strategy, model_file, calibration_file(model_file))
        return [path for path in named if path.is_file()]


class Pipeline:
    """A loaded grammar, model and decoder. Threads may share it; they take turns."""

    def __init__(self, settings: Settings) -> None:
        check_threshold(settings.threshold)
        self.settings = settings
        named = None if settings.model is None else load_model(settings.model)
        self.grammar = settings.load_grammar(named)
        if settings.vocabulary is not None and not self.grammar.vocabulary():
            raise HybridError(f"the vocabulary has no word of the grammar {self.grammar.name}")
        model_file = settings.model_file(self.grammar)
        self.model = named or load_model(model_file)
        self._calibration = load_calibration(model_file)
        check_languages(self.grammar, self.model)
        self._rescorer = _rescorer(self.model) if settings.rescore else None
        self._lock = threading.RLock()
        self._sketcher: Sketcher | None = None
        self._use(settings, self.grammar)

    def set_lists(self, lists: StrPath | Mapping[str, Any] | None) -> None:
        """Replace all open lists between two utterances. After an error the old ones still hold."""
        self._use(replace(self.settings, lists=lists), with_lists(self.grammar, lists))

    def variant(self, grammar: Grammar | None = None, **changes: Any) -> "Pipeline":
        """A pipeline that shares this model, with another grammar, strategy or threshold."""
        settings, other = replace(self.settings, **changes), copy.copy(self)
        check_threshold(settings.threshold)
        check_languages(grammar or self.grammar, self.model)
        other._use(settings, grammar or self.grammar)
        return other

    @deep_stack()
    def _use(self, settings: Settings, grammar: Grammar) -> None:
        """Build all that depends on the grammar, and only then put it in place, at one stroke."""
        topology = self.model.topology
        decoder = build_decoder(settings.decoder, grammar, topology, strategy=settings.strategy)
        judge = Judge(grammar, self._calibration, threshold=settings.threshold)
        guessed = _guessed_words(grammar)
        with self._lock:
            self.settings, self.grammar, self.guessed_words = settings, grammar, guessed
            self._decoder, self._judge = decoder, judge
        _report_guesses(guessed)

    @property
    def language(self) -> str:
        return self.grammar.language

    @deep_stack()
    def understand(
        self,
        samples: Samples,
        offset: Seconds = 0.0,
        *,
        nbest: int = 1,
        trace: Trace | None = None,
        scores: FrameScores | None = None,
    ) -> Result:
        """`trace` gets each step of the search. Only the island decoder has steps.

        `scores` are those of the samples, if the caller has them already.
        """
        if not 1 <= nbest <= MOST_ALTERNATIVES:
            raise HybridError(f"nbest must be between 1 and {MOST_ALTERNATIVES}")
        check_utterance(samples)
        if is_steady(samples):
            # The features are normalised for level, so a model would hear words in anything.
            end = round(offset + len(samples) / SAMPLE_RATE, 3)
            return Result(status="rejected", reason=NO_SPEECH, start=offset, end=end)
        with self._lock:
            scores = self.model.score(samples) if scores is None else scores
            wanted = max(nbest, self._rescorer.nbest if self._rescorer else 1)
            traced: dict[str, Any] = {"trace": trace} if self.settings.decoder == "island" else {}
            decode = partial(self._decoder.decode, nbest=wanted, runners_up=self._judge.runners_up)
            decoding = decode(scores, **traced)
            if self._rescorer:
                decoding = self._rescorer.rescore(samples, decoding)
            verdict = self._judge.judge(scores, decoding, decode)
            return make_result(verdict, scores, nbest=nbest, offset=offset)

    @deep_stack()
    def parse(self, text: str) -> Result:
        with self._lock:
            return typed_result(self.grammar, text)

    @deep_stack()
    def parse_hypotheses(self, words: Iterable[Any], tolerance: Seconds) -> Result:
        from hybrid.pipeline._without_audio import hypotheses_result

        with self._lock:
            return hypotheses_result(self.grammar, words, self.settings.strategy, tolerance)

    def warm_up(self) -> None:
        """Load or compile the kernels now, so that the first utterance does not wait for it."""
        for samples in sample_utterances():
            self.understand(samples)
        with self._lock:
            self._judge.warm_up(self.model.score(samples))

    @deep_stack()
    def sketch(
        self, samples: Samples, offset: Seconds = 0.0, *, scores: FrameScores | None = None
    ) -> Result:
        """An interim result for an utterance that has not ended."""
        from hybrid.pipeline._sketching import Sketcher

        with self._lock:
            if self._sketcher is None or self._sketcher.grammar is not self.grammar:
                self._sketcher = Sketcher(self.grammar, self.model)
            scores = self.model.score(samples) if scores is None else scores
            return self._sketcher.sketch(scores, offset)

    def listen(
        self,
        chunks: Iterable[Samples],
        *,
        interim: bool = False,
        wake: str | None = None,
        wake_threshold: float | None = None,
    ) -> Iterator[Result]:
        """What the options need is loaded at once, so that the first speaker does not wait."""
        attention = None
        if wake is not None:
            from hybrid.pipeline._waking import Attention

            attention = Attention(wake, self.model, wake_threshold)
            attention.warm_up(Segment(0, sample_utterances()[0]))
        elif wake_threshold is not None:
            raise HybridError("a wake threshold needs a wake word")
        if interim:
            self.sketch(sample_utterances()[0])
        sketch = self.sketch if interim else None
        return results_of_stream(chunks, self.understand, sketch=sketch, attention=attention)


def _rescorer(model: AcousticModel) -> "Rescorer":
    from hybrid.search._rescoring import Rescorer

    return Rescorer(model)


def check_languages(grammar: Grammar, model: AcousticModel) -> None:
    if grammar.language != model.language:
        raise HybridError(
            f"the grammar {grammar.name} is for the language {grammar.language!r}, "
            f"but the model is for {model.language!r}"
        )


def _guessed_words(grammar: Grammar) -> tuple[str, ...]:
    lexicon = grammar.any_lexicon()
    words = [word for word in grammar.written_words() if word not in grammar.pronunciations]
    # Cached, since asking loads the morphology, which a warm start does not need otherwise.
    key = (lexicon.fingerprint, repr(words))
    return cached("guessed", key, lambda: tuple(filterfalse(lexicon.knows, words)))


def _report_guesses(words: tuple[str, ...]) -> None:
    if words:
        others = len(words) - _GUESSES_NAMED
        more = f" and {others} more" if others > 0 else ""
        named = ", ".join(words[:_GUESSES_NAMED])
        logging.getLogger("hybrid").info("guessed the pronunciation of %s%s", named, more)
