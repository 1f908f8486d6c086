"""The batch jobs of the phonetic typewriter."""

import math
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

import numpy as np

from hybrid._errors import InputError
from hybrid._manifest import Utterance
from hybrid.acoustic._model import load_model, model_path
from hybrid.acoustic._scores import FrameScores
from hybrid.audio._reading import SAMPLE_RATE
from hybrid.audio._utterances import sample_utterances, samples_of
from hybrid.batch._job import Outcome, Work
from hybrid.evaluation._phone_measures import phone_verdicts
from hybrid.language.lexicon._lexicon import pronouncer
from hybrid.language.text._words import spoken_words
from hybrid.pipeline._results import make_result
from hybrid.search._decoding import NO_SPEECH, Decoding, Hypothesis, TimedWord, Verdict
from hybrid.search.typewriter._typewriter import Typewriter
from hybrid.spotting._alignment import Transcript
from hybrid.spotting._confidence import phone_means, posterior_sums
from hybrid.spotting._phone_references import canonical_phones, spoken_phones

TOP = 10


@dataclass(frozen=True)
class Typing:
    """Each outcome is a `Result` as JSON, whose words are phones, with the key `phones`."""

    model: str | Path
    nbest: int = 1

    def prepare(self) -> Work:
        model = load_model(self.model)
        typewriter = Typewriter.of(model)

        def type_out(utterance: Utterance) -> Outcome:
            scores = model.score(samples_of(utterance))
            verdict = _verdict(typewriter.decode(scores, nbest=self.nbest), scores)
            result = make_result(verdict, scores, nbest=self.nbest)
            return {**result.to_json(), "phones": result.text.split()}

        return type_out

    def files(self) -> Iterable[Path]:
        return [model_path(self.model)]


def _verdict(candidates: list[Hypothesis], scores: FrameScores) -> Verdict:
    """A phone's confidence is the geometric mean of its posteriors."""
    if not candidates or not candidates[0].words:
        return Verdict("rejected", 0, Decoding(), NO_SPEECH)
    sums, index = posterior_sums(scores), scores.topology.phone_index
    spans = [(index[phone.word], phone.start, phone.end) for phone in candidates[0].words]
    phones = [
        TimedWord(phone.word, phone.start, phone.end, math.exp(mean))
        for phone, mean in zip(candidates[0].words, phone_means(sums, np.array(spans)), strict=True)
    ]
    decoding = Decoding((Hypothesis(tuple(phones), candidates[0].score), *candidates[1:]))
    return Verdict("understood", fmean(phone.confidence or 0 for phone in phones), decoding)


@dataclass(frozen=True)
class PhoneExamination:
    """Each outcome has the fields of a `Trial`. Without `bigram`, the search is the paper's."""

    model: str | Path
    bigram: bool = True

    def prepare(self) -> Work:
        model = load_model(self.model)
        typewriter = Typewriter.of(model, bigram=self.bigram)
        typewriter.decode(model.score(sample_utterances()[0]))

        def examine(utterance: Utterance) -> Outcome:
            samples = samples_of(utterance)
            started = time.thread_time()
            scores = model.score(samples)
            found = [each.text.split() for each in typewriter.decode(scores, nbest=TOP)] or [[]]
            cpu_seconds = time.thread_time() - started
            words = _pronounced(utterance, model.language)
            said, canonical = spoken_phones(scores, words), canonical_phones(words)
            return {
                "cpu_seconds": cpu_seconds,
                "audio_seconds": len(samples) / SAMPLE_RATE,
                "said": said,
                "heard": found[0],
                "status": "understood" if found[0] else "rejected",
                "phones": phone_verdicts(said, canonical, found, model.language),
            }

        return examine

    def files(self) -> Iterable[Path]:
        return [model_path(self.model)]


def _pronounced(utterance: Utterance, language: str) -> Transcript:
    pronounce = pronouncer(language).pronounce
    words = spoken_words(utterance.text, language)
    if mute := [word for word in words if not pronounce(word)]:
        raise InputError(f"no pronunciation for {mute[0]!r} in its transcript", utterance.path)
    return [pronounce(word) for word in words]
