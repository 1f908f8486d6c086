"""The public front: speech or text in, a `Result` out."""

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, BinaryIO

from numpy.typing import ArrayLike

from hybrid._files import StrPath
from hybrid._result import Result, Word
from hybrid.audio._given import given_stream, given_utterance
from hybrid.audio._streams import Chunk
from hybrid.pipeline._pipeline import Pipeline, Settings
from hybrid.pipeline._registry import DEFAULT_DECODER, DEFAULT_GRAMMAR

if TYPE_CHECKING:
    from hybrid.search.island._strategy import Strategy

__all__ = ["Recognizer"]


class Recognizer:
    """Understands what a grammar allows. Build it once; threads may share it.

    `grammar` and `model` are bundled names or paths, and the default model is the one for the
    grammar's language. `vocabulary` limits the word forms, and `lists` fills the grammar's open
    lists; each is a file or its content. `threshold` is the least confidence that counts as
    understood. `rescore` uses the model's temporal word models on the best candidates.
    `language` is that of a grammar which does not state its own.

    Bad input raises `HybridError`; not understanding is a result.
    """

    def __init__(
        self,
        grammar: StrPath = DEFAULT_GRAMMAR,
        *,
        model: StrPath | None = None,
        decoder: str = DEFAULT_DECODER,
        strategy: "str | type[Strategy] | None" = None,
        vocabulary: StrPath | Iterable[str] | None = None,
        lists: StrPath | Mapping[str, Any] | None = None,
        threshold: float | None = None,
        rescore: bool = False,
        language: str | None = None,
    ) -> None:
        settings = Settings(
            grammar, model, decoder, strategy, vocabulary, lists, threshold, rescore, language
        )
        self._pipeline = Pipeline(settings)

    @property
    def guessed_words(self) -> tuple[str, ...]:
        """The grammar's words that are in no lexicon, and whose pronunciation is a guess."""
        return self._pipeline.guessed_words

    def set_lists(self, lists: StrPath | Mapping[str, Any] | None) -> None:
        """Take these lists in place of all earlier ones, as if they had been given at the start.

        Any thread may call it, also while `listen` runs: each utterance is understood wholly with
        the old lists or wholly with the new. If it raises, the old lists still hold.
        """
        self._pipeline.set_lists(lists)

    def understand(
        self,
        audio: StrPath | ArrayLike | bytes | BinaryIO | tuple[ArrayLike, float],
        rate: float | None = None,
        *,
        nbest: int = 1,
    ) -> Result:
        """One utterance: a file (its path, its bytes, or opened), or samples with their rate in Hz.

        Samples are an array of integers or floats with one column a channel, or bytes of 16-bit
        mono PCM. The pair that `soundfile.read` returns will do too.
        """
        return self._pipeline.understand(given_utterance(audio, rate), nbest=nbest)

    def listen(
        self,
        audio: StrPath | bytes | Iterable[Chunk],
        rate: float | None = None,
        *,
        interim: bool = False,
        wake: str | None = None,
        wake_threshold: float | None = None,
    ) -> Iterator[Result]:
        """Each utterance in a file of any length, or in chunks of samples as they arrive.

        With `interim`, the words so far also come while someone speaks, as results with the status
        `interim` and no meaning. With a `wake` word or phrase, only what follows it is understood.
        `wake_threshold` says how clearly it must be heard, from 0 to 1.
        """
        chunks = given_stream(audio, rate)
        return self._pipeline.listen(
            chunks, interim=interim, wake=wake, wake_threshold=wake_threshold
        )

    def parse(self, text: str) -> Result:
        """A typed sentence."""
        return self._pipeline.parse(text)

    def parse_hypotheses(
        self,
        words: Iterable[Word | tuple[str, float, float] | tuple[str, float, float, float]],
        *,
        tolerance: float = 0.08,
    ) -> Result:
        """The best sentence among your own word hypotheses, found with this recogniser's strategy.

        Each is a `Word`, or (word, start, end, confidence) with times in seconds. A sentence is a
        chain of words from the earliest start to the latest end, in which neighbours meet within
        `tolerance` seconds. It scores the product of their confidences, and its rules' weights.
        """
        return self._pipeline.parse_hypotheses(words, tolerance)
